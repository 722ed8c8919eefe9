"""The tiered method of the thesis's section 5.2.

Pass 1 meets target, overclass and mandatory, and parks the cadets who are left over in a dummy
AFSC. Pass 2 keeps everyone else in place, makes those goals elastic again and empties the dummy.
"""

from dataclasses import replace

import numpy as np

from goalprog.arrays import Ints
from goalprog.clock import Clock
from goalprog.cohort.cohort import NOWHERE
from goalprog.errors import refuse
from goalprog.goals.builtin import Overclass
from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment, LevelResult, Miss, level_results
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.methods.watching import Watcher
from goalprog.priorities.schema import Level

_HELD = ("target", "mandatory", "overclass")
"""In the order in which they give way least."""
_FIRST_TIER_SHARE = 0.7
"""Of the time limit. Pass 2 has few cadets left to place."""


def solve_tiered(problem: Problem, clock: Clock, watch: Watcher | None = None) -> Assignment:
    if not suits(problem):
        raise refuse("method", "tiered places everyone by targets, without placed or choices")
    one = first_tier(problem)
    end = one.solve(one.objectives, clock.part(_FIRST_TIER_SHARE), watch)[-1]
    first = Assignment(one.problem, one.afsc_of(end), level_results(end))

    two = second_tier(problem, first.afsc_of)
    end = two.solve(two.objectives, clock, watch, two.start(_fallback(two)))[-1]
    levels, placed = (*reported(first.levels), *level_results(end)), first.afsc_of != NOWHERE
    return Assignment(problem, two.afsc_of(end), levels, True, placed, relaxations(first))


def suits(problem: Problem) -> bool:
    has_targets = "target" in problem.cohort.afscs.table.roles
    return has_targets and not (problem.steps or problem.may_stay.any())


def first_tier(problem: Problem) -> Formulation:
    """Least relaxation first. Where that is none, holding it is the same as a hard rule."""
    held = _held_goals(problem)
    others = Level.of(tuple(goal.name for goal in problem.goals if goal.name not in held))
    levels, rules = [Level.of((name,)) for name in held], problem.rules
    if not problem.priorities.tiered_relax:
        levels, rules = [], [*held.values(), *(rule for rule in rules if rule.name not in held)]
    problem = replace(problem, measures={**problem.measures, **held}, levels=(*levels, others))
    return Formulation(problem, rules=rules, tier=1)


def second_tier(problem: Problem, first: Ints) -> Formulation:
    kept = first[:, None] == np.arange(len(problem.cohort.afscs))
    return Formulation(
        problem, np.where((first != NOWHERE)[:, None], kept, problem.allowed), tier=2
    )


def reported(levels: tuple[LevelResult, ...]) -> tuple[LevelResult, ...]:
    """Pass 1's levels without the relaxations that were not needed."""
    *relaxed, main = levels
    return (*(level for level in relaxed if level.value < 0), main)


def relaxations(first: Assignment) -> tuple[Miss, ...]:
    """The rows that pass 1 was to hold, and could not."""
    held = (first.problem.measures.get(name) for name in _HELD)
    return tuple(miss for goal in held if goal for miss in first.misses(goal))


def _held_goals(problem: Problem) -> dict[str, Measure]:
    """An AFSC without a limit stops at its target."""
    cohort, measures = problem.cohort, problem.measures
    limit = np.ceil(cohort.afscs.target)
    if stated := measures.get("overclass"):
        limit[stated.row_of != NOWHERE] = stated.bound
    capped = replace(cohort, afscs=replace(cohort.afscs, limit=limit))
    (overclass,) = Overclass().measures(capped, problem.priorities.conventions)
    held = {name: measures[name].plain() for name in _HELD if name in measures}
    return held | {"overclass": overclass}


def _fallback(formulation: Formulation) -> Ints:
    """Somewhere to put each cadet if time runs out: their best choice within the USAFA limit."""
    cohort, (cadet, afsc) = formulation.problem.cohort, formulation.pairs
    against_limit = cohort.cadets.usafa[cadet] & cohort.afscs.usafa_limited[afsc]
    order = np.lexsort((-cohort.cadets.weight[cadet, afsc], against_limit, cadet))
    return afsc[order[np.unique(cadet[order], return_index=True)[1]]]
