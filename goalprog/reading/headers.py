"""Recognise a column by its header: by our own name for it, or by a spelling that people use."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import NamedTuple, TypeAlias

from goalprog.tables.layout import OWN, USUAL, Layout, RoleClaim
from goalprog.words import key

Spellings: TypeAlias = tuple[tuple[str, str], ...]
"""Roles, each with a pattern for a header's words. For one role, an earlier pattern wins."""


class HeaderNouns(NamedTuple):
    """Patterns for what a header may call a person and a place."""

    person: str = "student|candidate|member|person|applicant"
    place: str = "fields?|jobs?"


_NUMBER, _CHOICE = "(no|num|number)", "(prefs?|preferences?|choices?|picks?)"
_WEIGHT = "(weights?|wt|wgt|utility|util)"
_NUMBERED_NAMES = {
    "pref": re.compile(r"(?:pref|preference|choice)_?(\d{1,3})"),
    "weight": re.compile(r"(?:weight|util)_?(\d{1,3})"),
}
_NUMBERED_SPELLINGS = (
    ("weight", f"({_CHOICE} )?{_WEIGHT}( {_CHOICE})?"),
    ("pref", f"{_CHOICE}( {_CHOICE})?"),
)
_IMPLIED_CHOICE = USUAL + 14
"""The standing of a header such as `1st` or `Job 1`. Any header that says "choice" outranks it."""
HIGH = "(max|maximum|ceiling|upper bound|ub)"
PLACE_SPELLINGS = (
    ("place", "(field|specialty) (code|id)|code"),
    ("place", "field|specialty"),
    ("place", "(project|centre|center|site|place)( id| code| no| number)?"),
    ("title", "(field )?(title|name|description)"),
    ("target", r"((total|combined|fy \d+) )?(target|quota)s?( number)?"),
    ("target", "(total )?(requirements?|required|needed|need|demand)|total"),
    ("max", HIGH),
    ("cap", "(hard )?cap(acity)?"),
)
_SHARE_WORDS = re.compile(r"\b(share|pct|percent(age)?|fraction|degrees?|tier|avg|average|mean)\b")
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_DIGITS = {word: str(value) for value, word in enumerate(_ORDINALS.split(), 1)}
ASIDE = re.compile(r"[(\[](?!\W*\d+\W*[)\]])[^)\]]*[)\]]")
"""Matches a bracketed remark in a header, such as `(0-100)`, but not a lone number in brackets."""


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    """A header as normalised words: `1st project choice (required)` becomes `1 project choice`."""
    text = ASIDE.sub(" ", unicodedata.normalize("NFKC", header)).replace("'s", "")
    text = re.sub(r"(?<=\d)(st|nd|rd|th)", "", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    return " ".join(_DIGITS.get(word, word) for word in re.findall(r"[^\W\d_]+|\d+", text))


def by_name(roles: Mapping[str, str], header: str) -> RoleClaim | None:
    """Match a header to a role by exact name. `roles` maps names to roles, best name first."""
    name = key(header)
    return RoleClaim(OWN + list(roles).index(name), roles[name]) if name in roles else None


def by_noun(header: str, noun: str, role: str) -> RoleClaim | None:
    """A column of ids that is headed by the user's word for a person or a place."""
    return RoleClaim(USUAL, role) if key(header) in (key(noun), f"{key(noun)}_id") else None


def by_spelling(header: str, words: str, spellings: Spellings) -> RoleClaim | None:
    """Match a header's words to a role by the first pattern in `spellings` that fits.

    A header with a bracketed remark ranks lower, so `Quota` wins over `Quota (last year)`.
    """
    for position, (role, pattern) in enumerate(spellings):
        if re.fullmatch(pattern, words):
            return RoleClaim(USUAL + 2 * position + bool(ASIDE.search(header)), role)
    return None


def by_number(header: str, names: Mapping[str, re.Pattern[str]]) -> RoleClaim | None:
    """Match a header to a numbered role, such as `pref_3`, by the patterns in `names`."""
    matches = ((role, pattern.fullmatch(key(header))) for role, pattern in names.items())
    return next(
        (RoleClaim(OWN, f"{role}_{int(match[1])}") for role, match in matches if match), None
    )


@lru_cache(maxsize=4096)
def person_column(header: str, nouns: HeaderNouns) -> RoleClaim | None:
    """Match a header of the people's table to a role: the id, a pin, choices or their weights."""
    who, listed = f"({nouns.person})", "(prefs|preferences|choices|preference list)"
    spellings = (
        ("person", f"{who}( id)?( {_NUMBER})?"),
        ("person", f"id( {_NUMBER})?|empl ?id|identifier"),
        ("person", f"({who} |full )?name"),
        ("prefs", f"((ranked|{nouns.person}|{nouns.place}) )*{listed}( in order)?"),
    )
    return (
        by_name({"assigned": "assigned"}, header)
        or by_number(header, _NUMBERED_NAMES)
        or by_spelling(header, words_of(header), spellings)
        or _numbered_in_words(header, nouns)
    )


def _numbered_in_words(header: str, nouns: HeaderNouns) -> RoleClaim | None:
    """Match a header such as `Pref #1`, `First Choice`, `1st` or `Weight of choice 1` to a role."""
    words = words_of(header)
    numbers = re.findall(r"\d+", words)
    if len(numbers) != 1 or not 0 < int(numbers[0]) < 100:
        return None
    filler = rf"\b({nouns.place}|{_NUMBER}|{nouns.person}|for|of)\b"
    rest = " ".join(re.sub(filler, "", words.replace(numbers[0], "")).split())
    is_bare = re.fullmatch(rf"({nouns.place}|p) \d+|\d+( ({nouns.place}))?", words)
    if rest in ("", "p") and is_bare and not re.fullmatch(r"\W*\d+\W*", header):
        return RoleClaim(_IMPLIED_CHOICE, f"pref_{int(numbers[0])}")
    claim = by_spelling(header, rest, _NUMBERED_SPELLINGS)
    return claim and claim._replace(role=f"{claim.role}_{int(numbers[0])}")


@lru_cache(maxsize=4096)
def place_column(header: str, spellings: Spellings) -> RoleClaim | None:
    """Match a header of the places' table to a role.

    A header that mentions a share or a percentage is never taken for a target, a cap or a maximum.
    """
    words = " ".join(_SHARE_WORDS.sub("", words_of(header)).split())
    claim = by_spelling(header, words, spellings)
    if claim and claim.role in ("target", "cap", "max"):
        return None if words != words_of(header) or "%" in header else claim
    return claim


def assigned_place_column(header: str, nouns: HeaderNouns) -> RoleClaim | None:
    """Match the header of the column of places in an assignment table."""
    pattern = f"((assigned|final|published) )?({nouns.place})( assigned| code)?|assignment"
    spellings = (("place", f"{pattern}|(project|centre|center)( id)?"),)
    return by_spelling(header, words_of(header), spellings)


def layout_of_result(name: str, first_column: str) -> Layout:
    """The layout for reading back a table that a run wrote, recognised by its first column."""
    return Layout(name, ((first_column,),), partial(by_name, {first_column: first_column}))
