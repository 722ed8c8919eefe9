"""Assignments from which to start the search. They save time, and change no optimum."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import Objective, Rows
from goalprog.goals.builtin.placement import FewestMoves
from goalprog.goals.builtin.preferences import Choices
from goalprog.goals.builtin.stability import Stability
from goalprog.methods.deferred_acceptance import deferred_acceptance
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.priorities.schema import Level

_SHARE_FOR_RELAXING, _SHARE_FOR_A_GENEROUS_START = 0.3, 0.1
"""Shares of the time limit."""
_FEWEST_PAIRS_TO_RELAX = 20_000
"""A smaller model is quick enough as a whole, unless it has stability."""
_COST_RATIO, _DEEPEST_PRICED, _GENEROUS_GAP = 4.0, 8, 0.3
"""A generous start prices each rank at this multiple of the one before, down to this rank, and is
solved to this gap. It need only avoid the low choices, with prices small enough for any solver."""


def first_state(formulation: Formulation, clock: Clock | None = None) -> SolveState:
    """The state before any level, with a warm start if one is known or, given a clock, found."""
    problem = formulation.problem
    if problem.has_goal(FewestMoves):
        return formulation.start(problem.instance.published_pairs())
    if problem.has_goal(Stability):
        return formulation.start(deferred_acceptance(problem))
    start = formulation.start()
    if clock is None or not _wants_a_generous_start(problem):
        return start
    rank = problem.instance.pairs["rank"].at(formulation.pairs)
    cost = _COST_RATIO ** np.where(rank > 0, np.minimum(rank, _DEEPEST_PRICED), _DEEPEST_PRICED + 1)
    level = Objective((Rows.linear("ranks", formulation.over_pairs(-cost)),), gap=_GENEROUS_GAP)
    return replace(start, point=start.then(level, clock.part(_SHARE_FOR_A_GENEROUS_START)).point)


def _wants_a_generous_start(problem: Problem) -> bool:
    """Whether `worst_first` would otherwise need branch and bound to rule out each low choice."""
    goals, measures = problem.priorities.goals, problem.measures.values()
    is_generous = any(isinstance(it, Choices) and it.order == "worst_first" for it in goals)
    return is_generous and any(measure.variables for measure in measures)


def start_by_relaxing(
    formulation: Formulation, start: SolveState, clock: Clock
) -> list[SolveState]:
    """Solve without the goals that have variables first, since those make every level much harder.

    An optimum that happens to meet them is an optimum with them too. Failing that, it tells
    deferred acceptance how to break ties. Returns the start, and a state for each level proven.
    """
    problem = formulation.problem
    left_out = [measure for measure in problem.measures.values() if measure.variables]
    is_small = len(formulation.pairs) < _FEWEST_PAIRS_TO_RELAX and not problem.has_goal(Stability)
    if is_small or not left_out or any(measure.reward.any() for measure in left_out):
        return [start]
    relaxed = Formulation(_without(problem, {measure.name for measure in left_out}))
    _, *ends = relaxed.start().through(relaxed.objectives, clock.part(_SHARE_FOR_RELAXING))
    if ends[-1].failed:
        return [start]

    def is_exact(end: SolveState) -> bool:
        """A tolerance is measured from the level's optimum, which the other goals could lower."""
        return end.status == "optimal" and not any(
            it.objective.has_tolerance for it in end.passes[:-1]
        )

    for end in reversed(list(takewhile(is_exact, ends))):
        chosen, sought = (
            relaxed.chosen(end),
            {name for it in problem.levels[: len(end.passes)] for name in it.goals},
        )
        if not any(
            it.attainment(chosen).shortfall.any() for it in left_out if it.hard or it.name in sought
        ):
            return _held(
                formulation,
                start.starting_from(formulation.point(chosen).x),
                ends[: len(end.passes)],
            )
    if problem.has_goal(Stability) and not problem.has_goal(FewestMoves):
        stable = deferred_acceptance(problem, favoured=relaxed.chosen(ends[-1]))
        return [start.starting_from(formulation.point(stable).x)]
    return [start]


def _without(problem: Problem, names: set[str]) -> Problem:
    return replace(
        problem,
        measures={name: it for name, it in problem.measures.items() if name not in names},
        levels=tuple(
            Level.of((name for name in level.goals if name not in names), level.tolerance)
            for level in problem.levels
        ),
    )


def _held(
    formulation: Formulation, start: SolveState, relaxed: list[SolveState]
) -> list[SolveState]:
    """Hold each level that the relaxation solved at its value in `start`, with the same proof."""
    assert start.point is not None
    states = [start]
    for level, end, done in zip(
        formulation.problem.levels, relaxed, relaxed[-1].passes, strict=False
    ):
        objective, before = formulation.objective(level), states[-1]
        best = objective.value(start.point)
        done = replace(done, objective=objective, holds=before.region.holds, best=best)
        held = before.holding(objective, best - objective.tolerance(best))
        states.append(
            replace(
                held,
                encoding=held.encoding.narrowed_like(end.encoding),
                passes=(*before.passes, done),
            )
        )
    return states
