"""Deferred acceptance with the cadets proposing, and the envy that it leaves none of."""

import heapq

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.cohort.cohort import NOWHERE, totals
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import lottery
from goalprog.methods.problem import Problem
from goalprog.words import key


def solve_stable(problem: Problem) -> Assignment:
    """A cadet whom every choice turns down stays unplaced. A pinned one takes a place first."""
    cadets, afscs, seed = problem.cohort.cadets, problem.cohort.afscs, problem.priorities.seed
    luck = np.argsort(lottery(cadets.ids, seed)).tolist()
    tickets = lottery([key(code) for code in afscs.codes], seed)
    wanted = np.where(problem.allowed & (cadets.rank > 0), cadets.rank, np.inf)[:, tickets]
    lists = [
        tickets[order[:count]].tolist()[::-1]
        for order, count in zip(
            np.argsort(wanted, kind="stable"), np.isfinite(wanted).sum(axis=1), strict=True
        )
    ]
    afsc_of, merit = cadets.pinned.copy(), cadets.standing
    room = np.floor(capacities(problem)) - totals(afscs, afsc_of)
    held = [list[tuple[float, int, int]]() for _ in afscs.codes]
    proposing = np.flatnonzero(afsc_of == NOWHERE).tolist()
    while proposing:
        if lists[cadet := proposing.pop()]:
            afsc = lists[cadet].pop()
            heapq.heappush(
                held[afsc], (0 if merit is None else merit[cadet, afsc], -luck[cadet], cadet)
            )
            if len(held[afsc]) > room[afsc]:
                proposing.append(heapq.heappop(held[afsc])[-1])
    for afsc, own in enumerate(held):
        afsc_of[[cadet for *_, cadet in own]] = afsc
    return Assignment(problem, afsc_of, Assignment.scored(problem, afsc_of).levels)


def capacities(problem: Problem) -> Floats:
    """Each AFSC's cap or else its overclass limit, from its goal or else from the table."""
    afscs, limit = problem.cohort.afscs, np.full(len(problem.cohort.afscs), np.inf)
    for name, stated in [("overclass", afscs.limit), ("cap", afscs.cap)]:
        for own in (
            stated,
            *([problem.measures[name].bound_by_afsc] if name in problem.measures else []),
        ):
            limit = np.where(np.isnan(own), limit, own)
    return limit


def envious(assignment: Assignment) -> Ints | None:
    """The cadets who prefer an AFSC that holds someone whom it ranks lower. Pins do not count."""
    cadets, afsc_of = assignment.problem.cohort.cadets, assignment.afsc_of
    if (merit := cadets.standing) is None:
        return None
    free, weakest = cadets.pinned == NOWHERE, np.full(merit.shape[1], np.inf)
    holders = np.flatnonzero(free & (afsc_of != NOWHERE))
    np.minimum.at(weakest, afsc_of[holders], merit[holders, afsc_of[holders]])
    got = np.where(assignment.rank > 0, assignment.rank, np.inf)
    preferred = (cadets.rank > 0) & (cadets.rank < got[:, None]) & assignment.problem.eligible
    return np.flatnonzero(free & (preferred & (merit > weakest)).any(axis=1))


def esteem(assignment: Assignment) -> Floats:
    """For each cadet, the share of its other eligible cadets that their AFSC ranks lower.

    A tie counts half. It is 0 for one who is not placed.
    """
    problem, afsc_of = assignment.problem, assignment.afsc_of
    merit, shares = problem.cohort.cadets.standing, np.zeros(len(afsc_of))
    assert merit is not None
    for afsc in np.unique(afsc_of[afsc_of != NOWHERE]).tolist():
        field, own = np.sort(merit[problem.eligible[:, afsc], afsc]), afsc_of == afsc
        below, up_to = (
            np.searchsorted(field, merit[own, afsc], side) for side in ("left", "right")
        )
        shares[own] = (below + up_to - 1) / 2 / (len(field) - 1) if len(field) > 1 else 1
    return np.clip(shares, 0, 1)
