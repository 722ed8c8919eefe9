"""The greedy study of the thesis's section 4.2.1: each run favours one goal, its focus."""

import string
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import Objective
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.ordered import solve_in_order
from goalprog.methods.problem import Problem
from goalprog.parallel import Send, in_parallel
from goalprog.priorities.schema import Level

TABLE_1 = {
    "target": (0.057, 0.007),
    "overclass": (0.046, 0.008),
    "mandatory": (0.123, 0.009),
    "desired_min": (0.175, 0.007),
    "desired_max": (1.0, 1.0),
    "permitted": (0.046, 0.062),
    "preference": (0.091, 0.014),
    "usafa_min": (0.670, 0.026),
    "usafa_max": (0.173, 0.081),
    "percentile_min": (0.575, 0.028),
    "percentile_max": (0.747, 0.033),
    "preference_order": (0.0, 7e-5),
}
"""The thesis's normalised penalties and rewards. Table 2 raises some of them for each run."""
_OTHER_GOALS = (0.046, 0.0)
_TARGET_PENALTY, _FOCUS_PENALTY, _FOCUS_ORDER_REWARD = 100, 50, 0.05
_FOCUSES = (
    "target",
    "overclass",
    "mandatory",
    "desired",
    "permitted",
    "preference",
    "usafa",
    "percentile",
)


class Run(NamedTuple):
    letter: str
    focus: str
    assignment: Assignment
    hard: bool | None
    """Whether the focus can be met as a hard rule. None if time ran out first."""
    hard_with_targets: bool | None
    """Like `hard`, but with the total shortfall from the targets held at its minimum."""


def greedy_study(
    problem: Problem,
    clock: Clock,
    weights: Mapping[str, tuple[float, float]] = TABLE_1,
    announce: Callable[[Run], None] = lambda run: None,
) -> list[Run]:
    """Solve once for each focus: the thesis's runs (a) to (h), and one run for each other goal.

    The penalties and rewards come from `weights`, and not from the priorities.
    """
    if "target" not in problem.measures:
        raise refuse("goals", "the greedy study needs the goal target, which is in every run")
    families = [goal.family for goal in problem.goals if goal.form != "objective"]
    focuses = list(dict.fromkeys([*_FOCUSES, *families]))
    lettered = [
        (a, focus)
        for a, focus in zip(string.ascii_letters, focuses, strict=False)
        if focus in families
    ]

    formulation = Formulation(problem)
    least_short = Objective((formulation.rows(problem.measures["target"].plain()),))
    free, with_targets = formulation.solve([least_short], clock.part(0.5))

    def study(letter: str, focus: str, share: Clock, _: Send) -> Run | None:
        if clock.interrupted:
            return None
        hard = [
            _possible(formulation, start, focus, share.part(0.25)) for start in (free, with_targets)
        ]
        assignment = solve_in_order(_focused(problem, focus, weights), share).assignment
        return Run(letter, focus, assignment, *hard)

    runs, tasks = [], [partial(study, *run) for run in lettered]
    for run in filter(None, in_parallel(tasks, clock, shared=[problem.instance])):
        announce(run)
        runs.append(run)
    return runs


def _focused(problem: Problem, focus: str, weights: Mapping[str, tuple[float, float]]) -> Problem:
    measures = dict(problem.measures)
    for goal in problem.goals:
        penalty, reward = weights.get(goal.name, _OTHER_GOALS)
        if goal.family in (focus, "target"):
            penalty = _TARGET_PENALTY if goal.family == "target" else _FOCUS_PENALTY
        if (focus, goal.name) == ("preference", "preference_order"):
            reward = _FOCUS_ORDER_REWARD
        measures[goal.name] = replace(goal.plain(penalty, reward), hard=goal.hard)
    return replace(
        problem, measures=measures, levels=(Level.of(tuple(g.name for g in problem.goals)),)
    )


def _possible(formulation: Formulation, start: SolveState, focus: str, clock: Clock) -> bool | None:
    rules = [formulation.rows(goal) for goal in formulation.problem.goals if goal.family == focus]
    status = start.subject_to(rules).then(Objective(()), clock).status
    return None if status == "unknown" else status != "infeasible"
