"""Helpers that format numbers, plurals and lists, and `key`, by which names are compared."""

import math
import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile

_SPACING = re.compile(r"[\s_-]+")
_USUAL_PLACES, _LEAST_DIGITS, _MOST_DIGITS = 5, 3, 10
"""The default decimal places in `number`, and the range of significant digits that it aims for."""
_MOST_PLACES = 9
"""The most decimal places in a percentage. Any closer to 0% or 100% is rounding error."""


@lru_cache(maxsize=2**16)
def key(name: str) -> str:
    """Normalise a name for comparison: case-folded, with `_` for each run of spaces or hyphens."""
    return _SPACING.sub("_", name.strip().casefold())


def nearest(word: str, known: Iterable[str], closeness: float = 0.5) -> str | None:
    by_key = {key(name): name for name in known}
    matches = get_close_matches(key(word[:100]), by_key, n=1, cutoff=closeness)
    return by_key[matches[0]] if matches else None


def number(value: float | Fraction, places: int = _USUAL_PLACES) -> str:
    """Format a number with thousands separators and no trailing zeros. Only 0 is written as 0.

    By default a small number gets more decimal places than usual, and a large number fewer.
    """
    if value and not round(value, places):
        return f"{float(value):.2g}"
    if value and places == _USUAL_PLACES:
        before_the_point = math.floor(math.log10(abs(float(value)))) + 1
        places = max(
            min(places, _MOST_DIGITS - before_the_point), _LEAST_DIGITS - before_the_point, 2
        )
    return f"{round(float(value), places) + 0.0:,.{places}f}".rstrip("0").rstrip(".")


def percent(share: float, places: int = 0) -> str:
    """Format a share as a percentage, adding decimals so that it does not round to 0% or 100%."""
    while 0 < share < 1 and round(100 * share, places) in (0, 100) and places < _MOST_PLACES:
        places += 1
    return f"{100 * share:.{places}f}%"


def plural(count: float, noun: str, nouns: str = "") -> str:
    """`1 goal` or `2 goals`. `nouns` is the plural, if adding an s does not make it."""
    return f"{number(count, 2)} {noun if count == 1 else nouns or noun + 's'}"


def capitalised(text: str) -> str:
    """The text with its first letter in upper case, and the rest unchanged."""
    return text[:1].upper() + text[1:]


def ordinal(place: int) -> str:
    suffix = "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{suffix}"


def listing(items: Sequence[str], most: int = 6, noun: str = "", nouns: str = "") -> str:
    """Join items as `a, b and c`.

    After `most` items the list ends with `2 more` or, given a noun, with `2 other goals`.
    """
    rest = len(items) - most
    others = plural(rest, f"other {noun}", nouns and f"other {nouns}") if noun else f"{rest:,} more"
    shown = [*items[:most], others] if rest > 0 else list(items)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:40] + "...")


def shortened(names: Sequence[str], most: int) -> list[str]:
    """Cut each name to `most` characters. Names that start alike keep the part that differs."""
    ordered, short = sorted(set(names)), {}
    for place, name in enumerate(ordered):
        neighbours = ordered[max(place - 1, 0) : place] + ordered[place + 1 : place + 2]
        shared = max((_shared_start(name, other) for other in neighbours), default=0)
        if len(name) <= most:
            short[name] = name
        elif shared < most - 2:
            short[name] = name[: most - 1] + "…"
        else:
            head = name[: most // 3] + "…"
            room = most - len(head)
            word = max(name.rfind(" ", 0, shared + 1) + 1, shared - room // 2)
            tail = name[word:]
            short[name] = head + (tail if len(tail) <= room else tail[: room - 1] + "…")
    return [short[name] for name in names]


def _shared_start(one: str, other: str) -> int:
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))))
