"""The greedy study of the thesis's section 4.2.1: how each goal does when it has the focus."""

import string
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from goalprog.clock import Clock
from goalprog.engine.levels import Descent
from goalprog.engine.model.rows import Level
from goalprog.errors import refuse
from goalprog.methods.formulation import Formulation
from goalprog.methods.ordered import solve_in_order
from goalprog.methods.outcome import Outcome
from goalprog.methods.problem import Plan, Problem
from goalprog.tables.view import View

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
    outcome: Outcome
    hard: bool | None
    """Whether the focus can be met as a hard rule. None if time ran out first."""
    hard_with_targets: bool | None
    """The same, with the targets met as far as they can be."""


@dataclass(frozen=True, eq=False)
class Study:
    problem: Problem
    runs: list[Run]

    def legend(self) -> str:
        return f"Focus: {', '.join(f'({run.letter}) {run.focus}' for run in self.runs)}."

    def view(self, brief: bool = False) -> View:
        def answer(possible: bool | None) -> str:
            return "unknown" if possible is None else "yes" if possible else "no"

        runs, goals = self.runs, [goal for goal in self.problem.goals if goal.form != "objective"]
        rows: list[list[Any]] = [
            [g.name, *(round(run.outcome.shortfall(g.name), 2) for run in runs)] for g in goals
        ]
        rows += [
            ["top three", *(f"{run.outcome.share_within(3):.1%}" for run in runs)],
            ["status", *(run.outcome.status for run in runs)],
            ["can be hard", *(answer(run.hard) for run in runs)],
            ["... with targets", *(answer(run.hard_with_targets) for run in runs)],
        ]
        header = [
            "goal",
            *(f"({run.letter})" if brief else f"({run.letter}) {run.focus}" for run in runs),
        ]
        return View("Total shortfall of each goal, by focus", header, rows)

    def summary(self) -> dict[str, Any]:
        runs = [
            {
                "run": run.letter,
                "focus": run.focus,
                "status": run.outcome.status,
                "objective": run.outcome.objective,
                "shortfall": {
                    goal.name: run.outcome.shortfall(goal.name) for goal in self.problem.goals
                },
                "top_3": run.outcome.share_within(3),
                "can_be_hard": run.hard,
                "can_be_hard_with_targets": run.hard_with_targets,
            }
            for run in self.runs
        ]
        return {"runs": runs}


def greedy_study(
    problem: Problem,
    clock: Clock,
    weights: Mapping[str, tuple[float, float]] = TABLE_1,
    announce: Callable[[Run], None] = lambda run: None,
) -> Study:
    """Runs (a) to (h), and one more for each other goal. The priorities' weights are not used."""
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
    least_short = Level((formulation.rows(problem.measures["target"].plain()),))
    free, with_targets = formulation.descend([least_short], clock.part(0.5))
    runs = []
    for done, (letter, focus) in enumerate(lettered):
        if clock.interrupted:
            break
        share = clock.part(1 / (len(lettered) - done))
        hard = [
            _possible(formulation, start, focus, share.part(0.25)) for start in (free, with_targets)
        ]
        outcome = solve_in_order(_focused(problem, focus, weights), share).outcome
        runs.append(Run(letter, focus, outcome, *hard))
        announce(runs[-1])
    return Study(problem, runs)


def _focused(problem: Problem, focus: str, weights: Mapping[str, tuple[float, float]]) -> Problem:
    measures = dict(problem.measures)
    for goal in problem.goals:
        penalty, reward = weights.get(goal.name, _OTHER_GOALS)
        if goal.family in (focus, "target"):
            penalty = _TARGET_PENALTY if goal.family == "target" else _FOCUS_PENALTY
        if (focus, goal.name) == ("preference", "preference_order"):
            reward = _FOCUS_ORDER_REWARD
        measures[goal.name] = replace(goal.plain(penalty, reward), hard=goal.hard)
    return replace(problem, measures=measures, plans=(Plan(tuple(g.name for g in problem.goals)),))


def _possible(formulation: Formulation, start: Descent, focus: str, clock: Clock) -> bool | None:
    rules = [formulation.rows(goal) for goal in formulation.problem.goals if goal.family == focus]
    status = start.subject_to(rules).then(Level(()), clock).status
    return None if status == "unknown" else status != "infeasible"
