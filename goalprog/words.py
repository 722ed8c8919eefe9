"""Small pieces of English, and the one rule for when two names are the same."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A name without its case, and with `_` for each run of spaces or hyphens."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def nearest(word: str, known: Iterable[str], closeness: float = 0.5) -> str | None:
    by_key = {key(name): name for name in known}
    matches = get_close_matches(key(word[:100]), by_key, n=1, cutoff=closeness)
    return by_key[matches[0]] if matches else None


def number(value: float | Fraction, places: int = 5) -> str:
    """With thousands separators and without trailing zeros. Only 0 is written as 0."""
    if value and not round(value, places):
        return f"{float(value):.2g}"
    return f"{round(float(value), places) + 0.0:,.{places}f}".rstrip("0").rstrip(".")


def plural(count: float, noun: str) -> str:
    return f"{number(count, 2)} {noun}{'' if count == 1 else 's'}"


def ordinal(place: int) -> str:
    suffix = "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{suffix}"


def listing(items: Sequence[str], most: int = 6, noun: str = "") -> str:
    """`a, b and c`, cut short after `most` items by `2 more`, or with a noun `2 other AFSCs`."""
    rest = len(items) - most
    others = plural(rest, f"other {noun}") if noun else f"{rest:,} more"
    shown = [*items[:most], others] if rest > 0 else list(items)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:40] + "...")
