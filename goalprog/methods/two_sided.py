"""How an assignment looks to places that rank the people, and to those whom they passed over."""

from functools import lru_cache

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.goals.blocking import IsBlocking
from goalprog.goals.builtin.stability import Stability
from goalprog.instance.pairs import Pairs
from goalprog.methods.assignment import Assignment


@lru_cache(maxsize=4)  # the terminal, the report and the summary all ask in turn
def blocking(assignment: Assignment) -> Ints | None:
    """The people in a blocking pair. None unless the places rank people, or stability is a goal."""
    problem = assignment.problem
    if not (problem.instance.is_two_sided or problem.has_goal(Stability)):
        return None
    everyone = IsBlocking.of(problem.instance, problem.eligible, problem.measures.values())
    return np.flatnonzero(everyone.totals(assignment.chosen))


def envious(assignment: Assignment) -> Ints | None:
    """The people who prefer a place that holds someone whom it ranks lower. Pins do not count.

    None if the places have no view of the people.
    """
    instance, chosen = assignment.problem.instance, assignment.chosen
    if not instance.is_two_sided:
        return None
    pins, weakest = Pairs.one_each(instance.people.pinned), np.full(len(instance.places), np.inf)
    holders = chosen[~chosen.is_in(pins)]
    np.minimum.at(weakest, holders.place, instance.merit(holders))
    ranks, can_move = instance.pairs["rank"], instance.people.have_a_choice
    is_wanted = ranks.values < assignment.rank_to_beat(instance.people.most)[ranks.pairs.person]
    better = ranks.pairs[is_wanted & can_move[ranks.pairs.person] & ~ranks.pairs.is_in(chosen)]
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
