"""The tiered method of the thesis's section 5.2.

Pass 1 meets target, overclass and mandatory, and parks the cadets who are left over in a dummy
AFSC. Pass 2 keeps everyone else in place, makes those goals elastic again and empties the dummy.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from goalprog.airforce.goals import Overclass, from_usafa, usafa_limited
from goalprog.airforce.reading.reader import CadetReader
from goalprog.clock import Clock
from goalprog.engine.reuse import ProvenLevels
from goalprog.goals.measure import Measure
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.methods.assignment import Assignment, LevelResult, Miss
from goalprog.methods.formulation import Formulation
from goalprog.methods.method import Method
from goalprog.methods.problem import Problem
from goalprog.methods.replay import Round
from goalprog.methods.watching import Watcher
from goalprog.priorities.schema import Level
from goalprog.report.wording import phrases
from goalprog.words import listing

if TYPE_CHECKING:
    from goalprog.airforce.priorities import Priorities

_HELD = ("target", "mandatory", "overclass")
"""The goals that pass 1 must meet, most important first. The last is the first to be relaxed."""
_FIRST_PASS_SHARE = 0.7
"""The share of the time limit for pass 1. Pass 2 has few cadets left to place."""


class Tiered(Method):
    name = "tiered"
    needs = frozenset(["target"])
    has_rounds = True

    def refusal(self, problem: Problem) -> str | None:
        unfit = [it.name for it in problem.measures.values() if it.variables or it.per_person]
        if unfit := unfit + ["places_each"] * bool(problem.priorities.places_each):
            return (
                "tiered fixes some people before it sees the rest, "
                f"so it cannot take {listing(unfit)}"
            )
        has_steps = any(measure.goal.in_steps for measure in problem.measures.values())
        if "target" in problem.instance.places.columns and problem.required.all() and not has_steps:
            return None
        return "tiered places everyone by targets, without placed or choices"

    def is_worth_comparing(self, problem: Problem) -> bool:
        return isinstance(problem.instance.reader, CadetReader) and super().is_worth_comparing(
            problem
        )

    def solve(
        self, problem: Problem, clock: Clock, watch: Watcher | None, proven: ProvenLevels | None
    ) -> Assignment:
        one = _first_pass(problem)
        first = one.assignment(one.solve(one.objectives, clock.part(_FIRST_PASS_SHARE), watch)[-1])
        two = _second_pass(problem, first.chosen)
        start = two.start(_best_choices(two))
        second = two.assignment(two.solve(two.objectives, clock, watch, start)[-1])
        return _after(first, second)

    def rounds(self, assignment: Assignment) -> list[Round]:
        problem, first = assignment.problem, _placed_in_first_pass(assignment)
        return [
            Round.of(_first_pass(problem), first),
            Round.of(_second_pass(problem, first), assignment.chosen),
        ]

    def rescored(self, assignment: Assignment) -> Assignment:
        first = Assignment.scored(
            _first_pass(assignment.problem).problem, _placed_in_first_pass(assignment)
        )
        return _after(first, super().rescored(assignment))

    def remarks(self, assignment: Assignment) -> Iterator[str]:
        if (is_early := assignment.in_first_round) is not None:
            early = assignment.problem.terms.count_people(int(is_early.sum()))
            yield f"Pass 1 placed {early}, and pass 2 the other {int((~is_early).sum()):,}."
        if relaxed := [phrases.missed(assignment.problem, miss) for miss in assignment.relaxed]:
            yield f"Pass 1 had to relax {listing(relaxed, len(relaxed))}."


def _first_pass(problem: Problem) -> Formulation:
    """Formulate pass 1, in which any cadet who is not pinned may stay unplaced.

    With `tiered_relax`, the first levels minimise the misses of the `_HELD` goals, and a level with
    no miss then acts as a hard rule. Without it, those goals are hard rules.
    """
    held = _held_goals(problem)
    others = Level.of(goal.name for goal in problem.goals if goal.name not in held)
    levels, rules = [Level.of([name]) for name in held], problem.rules
    if not cast("Priorities", problem.priorities).tiered_relax:
        levels, rules = [], [*held.values(), *(rule for rule in rules if rule.name not in held)]
    with_dummy = replace(
        problem,
        measures={**problem.measures, **held},
        levels=(*levels, others),
        required=(problem.instance.people.pinned != NOWHERE).astype(np.intp),
    )
    return Formulation(with_dummy, rules=rules, stage=" in the first tier")


def _second_pass(problem: Problem, first: Pairs) -> Formulation:
    allowed, is_parked = problem.allowed, first.count_by_person(len(problem.instance.people)) == 0
    return Formulation(
        problem, allowed[is_parked[allowed.person]] | first, stage=" once the first tier is fixed"
    )


def _placed_in_first_pass(assignment: Assignment) -> Pairs:
    assert assignment.in_first_round is not None
    return assignment.chosen[assignment.in_first_round[assignment.chosen.person]]


def _after(first: Assignment, second: Assignment) -> Assignment:
    """The assignment of pass 2, with the levels of pass 1 and the goals that pass 1 relaxed."""
    *relaxations, main = first.levels
    needed: list[LevelResult] = [level for level in relaxations if level.value < 0]
    held = filter(None, map(first.problem.measures.get, _HELD))
    relaxed: tuple[Miss, ...] = tuple(miss for goal in held for miss in first.misses(goal))
    return replace(
        second,
        levels=(*needed, main, *second.levels),
        in_first_round=first.is_placed,
        relaxed=relaxed,
    )


def _held_goals(problem: Problem) -> dict[str, Measure]:
    """The measures that pass 1 must meet. An AFSC with no overclass limit is held to its target."""
    instance, measures, places = problem.instance, problem.measures, problem.instance.places
    limit = np.ceil(places.target)
    if stated := measures.get("overclass"):
        limit = np.where(stated.row_of == NOWHERE, limit, stated.bound_by_owner)
    limited = replace(instance, places=replace(places, columns={**places.columns, "limit": limit}))
    (overclass,) = Overclass().measures(limited, problem.priorities.conventions)
    held = {name: measures[name].plain() for name in _HELD if name in measures}
    return held | {"overclass": overclass}


def _best_choices(formulation: Formulation) -> Pairs:
    """A fallback for when time runs out: each cadet in their allowed AFSC of highest weight.

    A USAFA cadet goes to a `usafa_limited` AFSC only if no other is allowed.
    """
    instance, pairs = formulation.problem.instance, formulation.pairs
    against_limit = from_usafa(instance)[pairs.person] & usafa_limited(instance)[pairs.place]
    ordered = pairs[np.lexsort((-instance.pairs["weight"].at(pairs), against_limit, pairs.person))]
    return ordered[np.unique(ordered.person, return_index=True)[1]]
