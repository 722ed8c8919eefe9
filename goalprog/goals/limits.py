"""The limits that decide whether a place has room for someone."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.goals.builtin.sizes import Cap, SizeLimit
from goalprog.goals.measure import AT_MOST, Measure
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE, Pairs


@dataclass(frozen=True, eq=False)
class Limit:
    """Upper limits on the number of pairs in disjoint sets, such as each supervisor's projects."""

    seats: Floats
    """The limit of each set, which is a whole number or infinite."""
    measure: Measure | None = None
    """The hard goal whose rows are the sets. None if they are the places."""

    def sets(self, pairs: Pairs) -> Ints:
        """The set that each pair is in, or NOWHERE if it has no limit."""
        found = pairs.place
        if self.measure:
            (pair, row, amount), found = self.measure.entries(pairs), np.full(len(pairs), NOWHERE)
            found[pair[amount > 0]] = row[amount > 0]
        return np.where(np.isfinite(np.append(self.seats, np.inf)[found]), found, NOWHERE)

    def nests_with(self, other: "Limit", pairs: Pairs) -> bool:
        """Whether the two limits' sets of these pairs are always nested or disjoint."""
        ours, theirs = self.sets(pairs), other.sets(pairs)
        in_both = (ours != NOWHERE) & (theirs != NOWHERE)
        (our, their), shared = np.unique(
            [ours[in_both], theirs[in_both]], axis=1, return_counts=True
        )
        our_size, their_size = (np.bincount(sets[sets != NOWHERE]) for sets in (ours, theirs))
        return bool((shared == np.minimum(our_size[our], their_size[their])).all())


def is_limit(measure: Measure) -> bool:
    """Whether a measure is a hard upper limit on how many people some places get."""
    is_a_plain_count = measure.form == "count" and not (measure.variables or measure.per_person)
    return measure.hard and measure.sense == AT_MOST and is_a_plain_count


def limits_of(instance: Instance, measures: Iterable[Measure]) -> list[Limit]:
    """The places' capacities, and then every other hard limit."""
    measures = list(measures)
    capacity = Limit(np.floor(capacities(instance, measures)))
    others = (
        Limit(np.floor(measure.bound), measure)
        for measure in filter(is_limit, measures)
        if not (
            isinstance(measure.goal, SizeLimit)
            and not (measure.bound_by_owner < capacity.seats).any()
        )
    )
    return [capacity, *others]


def capacities(instance: Instance, measures: Iterable[Measure]) -> Floats:
    """The capacity of each place: its cap, or else its other size limit, or else infinity.

    For each kind of limit, a goal's bound takes precedence over the column of the table.
    """
    places, capacity = instance.places, np.full(len(instance.places), np.inf)
    limits = [it for it in measures if isinstance(it.goal, SizeLimit)]
    for column, is_cap in [("limit", False), ("cap", True)]:
        by_goals = (it.bound_by_owner for it in limits if isinstance(it.goal, Cap) == is_cap)
        for stated in (places.numbers(column), *by_goals):
            capacity = np.where(np.isnan(stated), capacity, stated)
    return capacity


def most_in_each_place(rules: Iterable[Measure], places: int) -> Floats:
    """The most people that these hard rules let into each place. Infinite if they set no limit."""
    room = np.full(places, np.inf)
    for rule in filter(is_limit, rules):
        if rule.counts_everyone:
            room = np.fmin(room, np.floor(rule.bound_by_owner))
    return room
