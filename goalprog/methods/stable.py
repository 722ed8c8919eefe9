"""Stable matching by Gale and Shapley's deferred acceptance, with the people proposing.

A blocking pair is a person and a place who would both rather be together: the person prefers the
place to their own, and the place has room or holds someone whom it ranks lower. A matching is
stable if it has no blocking pair.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.clock import Clock
from goalprog.engine.reuse import ProvenLevels
from goalprog.goals.builtin.sizes import Cap, SizeLimit
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import lottery
from goalprog.methods.method import Method
from goalprog.methods.problem import Problem
from goalprog.methods.watching import Watcher
from goalprog.words import key


class Stable(Method):
    name = "stable"
    uses_levels, optimises, seeks_the_goals = True, False, False

    def is_worth_comparing(self, problem: Problem) -> bool:
        return problem.instance.is_two_sided

    def solve(
        self, problem: Problem, clock: Clock, watch: Watcher | None, proven: ProvenLevels | None
    ) -> Assignment:
        chosen = deferred_acceptance(problem)
        return Assignment(problem, chosen, Assignment.scored(problem, chosen).levels)

    def remarks(self, assignment: Assignment) -> Iterator[str]:
        yield "It is a baseline: its goals are scored, and were not sought."


def deferred_acceptance(problem: Problem) -> Pairs:
    """The pairs that person-proposing deferred acceptance matches.

    A person who is rejected by every choice stays unplaced. Pinned people are seated first.
    """
    instance, seed = problem.instance, problem.priorities.seed
    person_ticket = np.argsort(lottery(instance.people.ids, seed)).tolist()
    place_ticket = np.argsort(lottery(list(map(key, instance.places.ids)), seed))
    rank = instance.pairs["rank"].at(problem.allowed)
    listed, rank = problem.allowed[rank > 0], rank[rank > 0]
    worst_first = listed[np.lexsort((place_ticket[listed.place], rank))[::-1]]
    proposals = [list[tuple[int, float]]() for _ in instance.people.ids]
    columns = worst_first.person, worst_first.place, instance.merit(worst_first)
    for person, place, merit in zip(*(column.tolist() for column in columns), strict=True):
        proposals[person].append((place, merit))

    place_of = instance.people.pinned.copy()
    pinned = np.bincount(place_of[place_of != NOWHERE], minlength=len(instance.places))
    room, held = (
        np.floor(capacities(problem)) - pinned,
        [list[tuple[float, int, int]]() for _ in pinned],
    )
    proposing = np.flatnonzero(place_of == NOWHERE).tolist()
    while proposing:
        if proposals[person := proposing.pop()]:
            place, merit = proposals[person].pop()
            heapq.heappush(held[place], (merit, -person_ticket[person], person))
            if len(held[place]) > room[place]:
                proposing.append(heapq.heappop(held[place])[-1])
    for place, holders in enumerate(held):
        place_of[[person for *_, person in holders]] = place
    return Pairs.one_each(place_of)


def capacities(problem: Problem) -> Floats:
    """The capacity of each place: its cap, or else its other size limit, or else infinity.

    For each kind of limit, a goal's bound takes precedence over the column of the table.
    """
    places, capacity = problem.instance.places, np.full(len(problem.instance.places), np.inf)
    limits = [it for it in problem.measures.values() if isinstance(it.goal, SizeLimit)]
    for column, is_cap in [("limit", False), ("cap", True)]:
        by_goals = (it.bound_by_owner for it in limits if isinstance(it.goal, Cap) == is_cap)
        for stated in (places.numbers(column), *by_goals):
            capacity = np.where(np.isnan(stated), capacity, stated)
    return capacity


def envious(assignment: Assignment) -> Ints | None:
    """The people who prefer a place that holds someone whom it ranks lower. Pins do not count.

    None if the places have no view of the people.
    """
    instance, chosen = assignment.problem.instance, assignment.chosen
    if not instance.is_two_sided:
        return None
    is_free, weakest = instance.people.pinned == NOWHERE, np.full(len(instance.places), np.inf)
    holders = chosen[is_free[chosen.person]]
    np.minimum.at(weakest, holders.place, instance.merit(holders))
    ranks, got = (
        instance.pairs["rank"],
        np.where(assignment.best_rank > 0, assignment.best_rank, np.inf),
    )
    better = ranks.pairs[(ranks.values < got[ranks.pairs.person]) & is_free[ranks.pairs.person]]
    better = better[better.is_in(assignment.problem.eligible)]
    return np.unique(better.person[instance.merit(better) > weakest[better.place]])


def standing_with_places(assignment: Assignment) -> Floats:
    """For each chosen pair, the share of the place's other eligible people that it ranks lower.

    A tie counts half.
    """
    instance, eligible, chosen = (
        assignment.problem.instance,
        assignment.problem.eligible,
        assignment.chosen,
    )
    merits = np.append(instance.merit(eligible), instance.merit(chosen))
    grade = np.unique(merits, return_inverse=True)[1]
    keys = np.append(eligible.place, chosen.place) * len(merits) + grade
    field, wanted = np.sort(keys[: len(eligible)]), keys[len(eligible) :]
    start = np.searchsorted(field, chosen.place * len(merits))
    below, up_to = (
        np.searchsorted(field, wanted) - start,
        np.searchsorted(field, wanted, "right") - start,
    )
    others = np.bincount(eligible.place, minlength=len(instance.places))[chosen.place] - 1
    return np.clip(np.where(others > 0, (below + up_to - 1) / 2 / np.maximum(others, 1), 1), 0, 1)
