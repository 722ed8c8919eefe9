"""Decide which cells of a column hold the same value, and find values that only look alike."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable

from goalprog.tables.cells import ANSWERS
from goalprog.words import key

_NUMBER = re.compile(r"-?\d+(\.\d*)?")
_WORD = re.compile(r"(?:^-)?\d+(?:\.\d+)?|[^\W\d_]+[+#]*|-$")
"""Matches a word or a number. It keeps a sign, a decimal point, and the marks of `C++` and `A-`."""


def meanings(cells: Iterable[str], sought: Iterable[str] = ()) -> dict[str, Hashable]:
    """Map each cell and each sought value to a canonical form. Equal forms mean the same value.

    Text is compared as text, without case or spacing. Only in a column of yes and no does `yes`
    match `TRUE`, and only in a column of numbers does `14.09` match `14.0900`.
    """
    filled = set(cells) - {""}
    every = {"", *filled, *sought}
    found: dict[str, Hashable] = {text: key(text) for text in every}
    spellings = {text.casefold() for text in every}
    mixes_letters = bool(spellings & {"t", "f"} and spellings & {"y", "n"})  # as in F, M and N
    if not mixes_letters and all(cell.casefold() in ANSWERS for cell in filled):
        answers = (text for text in every if text and text.casefold() in ANSWERS)
        return found | {text: ANSWERS[text.casefold()] for text in answers}
    if all(map(_NUMBER.fullmatch, filled)):
        return found | {text: _plain_number(text) for text in every if _NUMBER.fullmatch(text)}
    return found


def look_alikes(cells: Iterable[str]) -> list[list[str]]:
    """Sets of different values that differ only in punctuation, accents, word order or zeros."""
    cells = list(dict.fromkeys(filter(None, cells)))
    meaning = meanings(cells)
    values = {meaning[cell]: cell for cell in reversed(cells)}.values()
    alike = defaultdict[tuple[bool, str], list[str]](list)
    for value in reversed(values):
        words = [_plain_number(w) if _NUMBER.fullmatch(w) else w for w in _words(value)]
        alike[False, "".join(f" {w} " if _NUMBER.fullmatch(w) else w for w in words)].append(value)
        if not any(map(_NUMBER.fullmatch, words)):
            alike[True, " ".join(sorted(words))].append(value)
    sets = [group for (_, form), group in alike.items() if form and len(group) > 1]
    distinct = dict.fromkeys(map(tuple, sets))
    return [[*group] for group in distinct if not any({*group} < {*other} for other in distinct)]


PLAIN_LETTERS = dict(zip("łøđðħıŧßæœþ", [*"loddhit", "ss", "ae", "oe", "th"], strict=True))
"""Letters whose stroke or ligature Unicode does not treat as an accent."""


def without_accents(text: str) -> str:
    """The text in lower case and without accents, for searching."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFKD", text.casefold())
    return "".join(
        PLAIN_LETTERS.get(part, part) for part in parts if not unicodedata.combining(part)
    )


def _words(text: str) -> list[str]:
    return _WORD.findall(without_accents(text))


def _plain_number(text: str) -> str:
    """A number without needless zeros. It stays text, since floats would merge long ids."""
    whole, _, decimals = text.removeprefix("-").partition(".")
    digits = f"{whole.lstrip('0') or 0}.{decimals.rstrip('0')}".removesuffix(".")
    return "-" * (text.startswith("-") and digits != "0") + digits
