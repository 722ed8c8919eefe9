"""The tiered method of the thesis's section 5.2.

Pass 1 meets target, overclass and mandatory, and parks the cadets who are left over in a dummy
AFSC. Pass 2 keeps everyone else in place, makes those goals elastic again and empties the dummy.
"""

from dataclasses import replace

import numpy as np

from goalprog.arrays import Ints
from goalprog.clock import Clock
from goalprog.cohort.model import NOWHERE
from goalprog.engine.levels import Observer
from goalprog.goals.builtin import Overclass
from goalprog.goals.measure import Measure
from goalprog.methods.formulation import Formulation
from goalprog.methods.outcome import Outcome, outcomes_of
from goalprog.methods.problem import Plan, Problem


def solve_tiered(problem: Problem, clock: Clock, observe: Observer | None = None) -> Outcome:
    first = _first_pass(problem, clock.part(0.7), observe)
    placed, cohort = first.assignment != NOWHERE, problem.cohort
    kept = first.assignment[:, None] == np.arange(len(cohort.afscs))
    formulation = Formulation(problem, np.where(placed[:, None], kept, problem.allowed))
    end = formulation.descend(
        [formulation.level(problem.plans[0])],
        clock,
        observe,
        hint=_fallback(formulation),
        context=" once the first tier is fixed",
    )[-1]
    levels = (*first.levels, *outcomes_of(end))
    return Outcome(problem, formulation.assignment(end), levels, True, placed, first.relaxed)


def _first_pass(problem: Problem, clock: Clock, observe: Observer | None) -> Outcome:
    """Least relaxation first. Where that is none, holding it is the same as a hard rule."""
    held = _held_goals(problem)
    others = Plan(tuple(goal.name for goal in problem.goals if goal.name not in held))
    plans, rules = [Plan((name,)) for name in held], problem.rules
    if not problem.priorities.tiered_relax:
        plans, rules = [], [*held.values(), *(rule for rule in rules if rule.name not in held)]
    problem = replace(problem, measures={**problem.measures, **held}, plans=(*plans, others))
    formulation = Formulation(problem, dummy=True)
    levels = [formulation.level(plan) for plan in problem.plans]
    end = formulation.descend(levels, clock, observe, rules=rules, context=" in the first tier")[-1]

    *relaxations, main = outcomes_of(end)
    needed = [level for level in relaxations if level.value < 0]
    outcome = Outcome(problem, formulation.assignment(end), (*needed, main))
    return replace(
        outcome, relaxed=tuple(m for goal in held.values() for m in outcome.misses(goal))
    )


def _held_goals(problem: Problem) -> dict[str, Measure]:
    """In the order in which they give way least. An AFSC without a limit stops at its target."""
    cohort, measures = problem.cohort, problem.measures
    limit = np.ceil(cohort.afscs.target)
    if stated := measures.get("overclass"):
        limit[stated.row_of != NOWHERE] = stated.bound
    capped = replace(cohort, afscs=replace(cohort.afscs, limit=limit))
    (overclass,) = Overclass().measures(capped, problem.priorities.conventions)
    held = {name: measures[name].plain() for name in ("target", "mandatory") if name in measures}
    return held | {"overclass": overclass}


def _fallback(formulation: Formulation) -> Ints:
    """Somewhere to put each cadet if time runs out: their best choice within the USAFA limit."""
    cohort, (cadet, afsc) = formulation.problem.cohort, formulation.pairs
    against_limit = cohort.cadets.usafa[cadet] & cohort.afscs.usafa_limited[afsc]
    order = np.lexsort((-cohort.cadets.weight[cadet, afsc], against_limit, cadet))
    return afsc[order[np.unique(cadet[order], return_index=True)[1]]]
