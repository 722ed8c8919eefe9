"""Gale and Shapley's deferred acceptance under nested limits, with the people proposing."""

import heapq
from typing import NamedTuple

import numpy as np

from goalprog.goals.limits import Limit
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.methods.lottery import person_tickets, place_tickets
from goalprog.methods.problem import Problem


def nested_limits(problem: Problem) -> list[Limit]:
    """The capacities, and each further hard limit that nests with all those before it."""
    kept = list[Limit]()
    for limit in problem.limits:
        if all(limit.nests_with(other, problem.allowed) for other in kept):
            kept.append(limit)
    return kept


class _Proposals(NamedTuple):
    """The pairs that people may propose, each person's in order, and the best first."""

    pairs: Pairs
    strength: list[int]
    """The higher this is, the longer a limit holds on to the pair. No two are equal."""


def deferred_acceptance(problem: Problem, favoured: Pairs | None = None) -> Pairs:
    """The pairs that deferred acceptance matches. Pinned people are seated first.

    A person who is rejected by every choice stays unplaced. Ties on either side go to the pairs in
    `favoured`, and then by the lottery.
    """
    people, pins = problem.instance.people, Pairs.one_each(problem.instance.people.pinned)
    pairs, strength = _proposals(problem, pins, favoured)
    room, sets_of = _sets(nested_limits(problem), pairs, pins)
    ends = np.cumsum(pairs.count_by_person(len(people))).tolist()
    upcoming, person_of = [0, *ends[:-1]], pairs.person.tolist()

    is_held, weakest_first = [False] * len(pairs), [list[tuple[int, int]]() for _ in room]
    vacancies = np.minimum(people.most - (people.pinned != NOWHERE), np.diff([0, *ends]))
    proposing = np.repeat(np.arange(len(people)), np.maximum(vacancies, 0)).tolist()
    while proposing:
        if (pair := upcoming[person := proposing.pop()]) == ends[person]:
            continue
        upcoming[person], is_held[pair] = pair + 1, True
        for each in sets_of[pair]:
            room[each] -= 1
            heapq.heappush(weakest_first[each], (strength[pair], pair))
        if (overfull := next((each for each in sets_of[pair] if room[each] < 0), None)) is not None:
            while not is_held[rejected := heapq.heappop(weakest_first[overfull])[1]]:
                pass  # another limit has rejected it already
            is_held[rejected] = False
            for each in sets_of[rejected]:
                room[each] += 1
            proposing.append(person_of[rejected])
    held = pairs[np.array(is_held, bool)]
    return Pairs.set_of(np.append(held.person, pins.person), np.append(held.place, pins.place))


def _proposals(problem: Problem, pins: Pairs, favoured: Pairs | None) -> _Proposals:
    instance = problem.instance
    pairs = problem.allowed[
        (instance.pairs["rank"].at(problem.allowed) > 0) & ~problem.allowed.is_in(pins)
    ]
    is_favoured = pairs.is_in(pins if favoured is None else favoured)
    rank, place_ticket = instance.pairs["rank"].at(pairs), place_tickets(problem)[pairs.place]
    order = np.lexsort((place_ticket, ~is_favoured, rank, pairs.person))
    pairs, earlier = pairs[order], -np.arange(len(order))
    person_ticket = person_tickets(problem)[pairs.person]
    weakest_first = np.lexsort((earlier, -person_ticket, is_favoured[order], instance.merit(pairs)))
    return _Proposals(pairs, np.argsort(weakest_first).tolist())


def _sets(limits: list[Limit], pairs: Pairs, pins: Pairs) -> tuple[list[float], list[list[int]]]:
    """The free seats in each set of every limit, and each pair's sets, the innermost first."""
    room, columns = list[float](), []
    for limit in limits:
        sets, taken = limit.sets(pairs), limit.sets(pins)
        columns.append(np.where(sets == NOWHERE, NOWHERE, len(room) + sets))
        seated = np.bincount(taken[taken != NOWHERE], minlength=len(limit.seats))
        room += np.maximum(limit.seats - seated, 0).tolist()
    numbers = np.column_stack(columns)
    sizes = np.bincount(numbers[numbers != NOWHERE], minlength=len(room) + 1)
    ordered = np.take_along_axis(numbers, np.argsort(sizes[numbers], axis=1, kind="stable"), axis=1)
    return room, [[each for each in row if each != NOWHERE] for row in ordered.tolist()]
