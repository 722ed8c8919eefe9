"""The Air Force's spellings of our keys, which were released first and always stay valid.

Keys are made neutral as they come in. A file that says `data.cadets` gets them back in its results.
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
    """The keys in `kept` stay as they are. Raises ValueError if a key is spelt both ways."""
    renamed = {key if key in kept else neutral(key): value for key, value in given.items()}
    if twice := [key for key in given if key not in renamed and neutral(key) in given]:
        raise ValueError(f"{neutral(twice[0])} and {twice[0]} are the same key; give one")
    return renamed


def terms_of(data: Mapping[str, Any]) -> Terms:
    """For the `data` of a priorities file, as it was written."""
    return Terms() if "people" in data or "places" in data else RELEASED_TERMS


def as_slot(subject: str) -> str:
    """An author of a goal may write the released noun where the slot `{people}` belongs."""
    slot = "{people}"
    return subject if slot in subject else subject.replace(RELEASED_TERMS.people, slot, 1)


class ReleasedAttributes:
    """Lets an attribute be read by its released name too."""

    if not TYPE_CHECKING:  # or a type checker would accept any attribute

        def __getattr__(self, name: str) -> Any:
            inherited = getattr(super(), "__getattr__", self.__getattribute__)
            return getattr(self, _NEUTRAL[name]) if name in _NEUTRAL else inherited(name)
