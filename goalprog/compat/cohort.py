"""An instance that can also be read as arrays of cadets by AFSCs, built only when asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from goalprog.airforce.goals import from_usafa, usafa_limited
from goalprog.airforce.reading.headers import BOUNDS
from goalprog.airforce.tiers import TIER_TABLE, Tier
from goalprog.arrays import Flags, Floats, Ints
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE
from goalprog.spellings import RELEASED_TERMS, neutral


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


class Cadets:
    """The people's data as arrays, with a row for each person and, in 2-D, a column per place."""

    def __init__(self, instance: Instance) -> None:
        people, self._instance = instance.people, instance
        self.ids, self.table, self.pinned = people.ids, people.table, people.pinned
        self.source = tuple(people.columns.get("source", np.full(len(people), "")).tolist())
        self.usafa: Flags = _read_only(from_usafa(instance))
        self.percentile: Floats = _read_only(people.numbers("percentile"))

    def __len__(self) -> int:
        return len(self.ids)

    def index(self, cadet: str) -> int:
        return self._instance.people.index(cadet, self._instance.terms)

    @cached_property
    def rank(self) -> Ints:
        """Each person's rank of each place: 1 for a first choice, and 0 if it was not listed."""
        return self._matrix("rank")

    @cached_property
    def weight(self) -> Floats:
        return self._matrix("weight")

    @cached_property
    def tier(self) -> NDArray[np.int8]:
        if TIER_TABLE in self._instance.pairs:
            return self._matrix(TIER_TABLE)
        return _read_only(np.full((len(self), len(self._instance.places)), Tier.PERMITTED, np.int8))

    @cached_property
    def afsc_score(self) -> Floats | None:
        return self._matrix("place_score") if self._instance.is_two_sided else None

    @cached_property
    def afsc_rank(self) -> Ints | None:
        return self._matrix("place_rank") if "place_rank" in self._instance.pairs else None

    @cached_property
    def pairs(self) -> Mapping[str, Floats]:
        """Each table under `data.pairs`, with 0 where it is empty."""
        return {
            RELEASED_TERMS.key(name): self._matrix(name) for name in self._instance.given_tables
        }

    def _matrix(self, name: str) -> NDArray[Any]:
        return _read_only(
            self._instance.pairs[name].to_matrix(len(self), len(self._instance.places))
        )


class Afscs:
    """The places' data as arrays, with an entry for each place. NaN means that no bound is set."""

    def __init__(self, instance: Instance) -> None:
        places, self._instance = instance.places, instance
        self.codes, self.table, self.target = places.ids, places.table, _read_only(places.target)
        self.limit, self.cap = (_read_only(places.numbers(name)) for name in ("limit", "cap"))
        self.bounds = {name: _read_only(places.numbers(name)) for name in BOUNDS}
        self.usafa_limited = _read_only(usafa_limited(instance))

    def __len__(self) -> int:
        return len(self.codes)

    def __contains__(self, code: str) -> bool:
        return code in self._instance.places

    def index(self, code: str) -> int:
        return self._instance.places.index(code, self._instance.terms)


class _InEitherSpelling(dict[str, Any]):
    def __missing__(self, key: str) -> Any:
        if neutral(key) == key:
            raise KeyError(key)
        return self[neutral(key)]


@dataclass(frozen=True, eq=False, repr=False)
class Cohort(Instance):
    """People, and the places that they can go to. Made by `read_cohort` or `load`."""

    @cached_property
    def cadets(self) -> Cadets:
        return Cadets(self)

    @cached_property
    def afscs(self) -> Afscs:
        return Afscs(self)

    def published_places(self) -> Ints:
        """Each person's published place, or -1 if the person is new or the place is gone."""
        places, published = np.full(len(self.people), NOWHERE), self.published_pairs()
        places[published.person] = published.place
        return places

    def code(self, afsc: int) -> str:
        """A place's id.

        Args:
            afsc: Its position in the table, or -1 for none, which gives an empty id.
        """
        return self.places.id_at(afsc)


def as_cohort(instance: Instance) -> Cohort:
    parts = {field.name: getattr(instance, field.name) for field in fields(instance)}
    return replace(Cohort(**parts), data=_InEitherSpelling(instance.data))
