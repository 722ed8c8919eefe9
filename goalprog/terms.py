"""The user's terms: their nouns for people and places, and their spelling of our keys.

Every message is a template with one slot for each noun and one for each piece of the user's data.
No finished text is ever rewritten, so a name always comes out as it went in.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from goalprog.words import capitalised, plural


@dataclass(frozen=True)
class Terms:
    person: str = "person"
    people: str = "people"
    place: str = "place"
    places: str = "places"
    keys: Mapping[str, str] = field(default_factory=dict, hash=False)
    """Maps a neutral key of files and results to the user's spelling, where the two differ."""

    def key(self, neutral: str) -> str:
        return self.keys.get(neutral, neutral)

    @property
    def is_neutral(self) -> bool:
        return not self.keys

    @property
    def a_person(self) -> str:
        return _with_article(self.person)

    @property
    def a_place(self) -> str:
        return _with_article(self.place)

    def count_people(self, count: float) -> str:
        return plural(count, self.person, self.people)

    def count_places(self, count: float) -> str:
        return plural(count, self.place, self.places)

    def fill(self, template: str, **data: object) -> str:
        """Fill in a template. Slots such as `{people}` or `{A_place}` take nouns, others `data`."""
        slots = "person", "people", "a_person", "place", "places", "a_place"
        nouns = {slot: getattr(self, slot) for slot in slots}
        capitals = {capitalised(slot): capitalised(noun) for slot, noun in nouns.items()}
        return template.format_map(nouns | capitals | data)


def with_plural(noun: str) -> tuple[str, str]:
    if re.search(r"[^aeiou]y$", noun):
        return noun, f"{noun[:-1]}ies"
    if noun in ("person", "child"):
        return noun, {"person": "people", "child": "children"}[noun]
    return noun, noun + ("es" if re.search(r"(s|x|z|ch|sh)$", noun) else "s")


def _with_article(noun: str) -> str:
    return f"an {noun}" if re.match(r"(?i)[aeio]|u(?!ni|s)", noun) else f"a {noun}"
