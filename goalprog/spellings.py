"""The Air Force's spellings of our keys, such as `cadets` for `people`. They always stay valid.

They are called the released spellings, since they were released first. Keys are converted to the
neutral spelling on input. If a file says `data.cadets`, its results use the released spellings.
"""

from collections.abc import Container, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from goalprog.terms import Terms

T = TypeVar("T")

RELEASED = {
    "person": "cadet",
    "people": "cadets",
    "place": "afsc",
    "places": "afscs",
    "place_rank": "afsc_rank",
    "place_score": "afsc_score",
    "place_preference": "afsc_preference",
    "whole_people": "whole_cadets",
    "envious_people": "envious_cadets",
}
RELEASED_TERMS = Terms("cadet", "cadets", "AFSC", "AFSCs", RELEASED | {"seats": "places"})
_NEUTRAL = {released: neutral for neutral, released in RELEASED.items()}


def neutral(key: str) -> str:
    return _NEUTRAL.get(key, key)


def with_neutral_keys(given: Mapping[str, T], kept: Container[str] = ()) -> dict[str, T]:
    """Copy a mapping with its keys in the neutral spelling, except for the keys in `kept`.

    Raises ValueError if a key is spelt both ways.
    """
    renamed = {key if key in kept else neutral(key): value for key, value in given.items()}
    if twice := [key for key in given if key not in renamed and neutral(key) in given]:
        raise ValueError(f"{neutral(twice[0])} and {twice[0]} are the same key; give one")
    return renamed


def terms_of(data: Mapping[str, Any]) -> Terms:
    """The terms that match the keys of a priorities file's `data`, as the user wrote them."""
    return Terms() if "people" in data or "places" in data else RELEASED_TERMS


def as_slot(subject: str) -> str:
    """Turn the first `cadets` in a goal's subject into the slot `{people}`, if it has no such slot.

    This lets the author of a goal write the released noun in place of the slot.
    """
    slot = "{people}"
    return subject if slot in subject else subject.replace(RELEASED_TERMS.people, slot, 1)


class ReleasedAttributes:
    """A mixin that lets an attribute such as `people` be read by its released name too."""

    if not TYPE_CHECKING:  # or a type checker would accept any attribute

        def __getattr__(self, name: str) -> Any:
            inherited = getattr(super(), "__getattr__", self.__getattribute__)
            return getattr(self, _NEUTRAL[name]) if name in _NEUTRAL else inherited(name)
