"""The columns of each table: our names, afccp's, and the spellings that people use."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache, partial

from goalprog.tables.layout import OWN, USUAL, Claim, Layout
from goalprog.words import key

BOUNDS = (
    "mandatory_min",
    "desired_min",
    "desired_max",
    "permitted_max",
    "usafa_min",
    "usafa_max",
    "percentile_min",
    "percentile_max",
)
AFSC_COLUMNS = ("afsc", "target", "overclass", *BOUNDS, "usafa_limited", "cap")
OTHER_LIMITS = ("max", "overage", "overage_cadets")
"""Other ways to give the overclassification limit, which count only by the user's map."""
AFSC_ROLES = (*AFSC_COLUMNS, *OTHER_LIMITS, "title")
CADET_ROLES = (
    *("cadet", "source", "usafa", "percentile", "class_rank", "class_size", "assigned"),
    *("prefs", "choice", "weight", "cip", "cip_1", "cip_2"),
)
NUMBERED_ROLE = re.compile(r"(pref|weight)_[1-9]\d{0,2}|qual_.+")

_CADET_NAMES = {own: (OWN, own) for own in ("cadet", "source", "percentile", "assigned", "cip")} | {
    "encrypt_pii": (OWN + 1, "cadet"),
    "soc": (OWN + 1, "source"),
    "usafa": (OWN + 2, "usafa"),
    "merit": (OWN + 1, "percentile"),
    "class_rank": (OWN + 2, "class_rank"),
}
_NUMBERED_NAMES = {
    "pref": re.compile(r"(?:pref|preference|choice|nrat)_?(\d{1,3})"),
    "weight": re.compile(r"(?:weight|util|nrwgt)_?(\d{1,3})"),
    "cip": re.compile(r"cip_?([12])"),
}
_AFSC_NAMES = {own: (OWN, own) for own in AFSC_ROLES if own != "title"} | {
    "combined_target": (OWN + 1, "target"),
    "min": (OWN + 2, "target"),
    "over": (OWN + 1, "overclass"),
}

# Patterns for a header's words. Where two headers claim one role, the earlier pattern wins.
_WHO, _NUMBER = "(cadet|student|candidate|member|person|applicant)", "(no|num|number)"
_FIELD, _WISH = "(afscs?|career fields?|fields?|jobs?)", "(prefs?|preferences?|choices?|picks?)"
_WEIGHT, _MERIT = "(weights?|wt|wgt|utility|util)", "(class|merit|om|oml|order of merit|overall)"
_ACADEMY = "(usafa|academy|afa)"
_CADET_SPELLINGS = (
    ("cadet", f"{_WHO}( id)?( {_NUMBER})?"),
    ("cadet", f"(dod )?id( {_NUMBER})?|dodid|edipi|empl ?id|identifier"),
    ("cadet", f"({_WHO} |full )?name"),
    ("source", "(commission(ing)? |comm |accessions? )?(source|src)( of commission(ing)?)?|soc"),
    ("usafa", f"(is )?{_ACADEMY}( grad(uate)?| cadet| flag)?"),
    ("percentile", f"({_MERIT} )?(percentile|pctile|pctl|ile)( rank)?|{_MERIT} (pct|percent)"),
    ("class_rank", f"{_MERIT} (rank(ing)?|standing)|rank in class|order of merit( rank)?"),
    ("class_rank", "rank"),
    ("class_size", "class size|out of"),
    (
        "prefs",
        f"((ranked|cadet|{_FIELD}) )*(prefs|preferences|choices|preference list)( in order)?",
    ),
    ("cip", "(degree )?cip( code)?"),
    ("cip_1", "(primary|1) cip( code)?|cip( code)? 1"),
    ("cip_2", "(secondary|2) cip( code)?|cip( code)? 2"),
)
_FILLER = re.compile(rf"\b({_FIELD}|{_NUMBER}|{_WHO}|for|of)\b")
_NUMBERED_SPELLINGS = (
    ("weight", f"({_WISH} )?{_WEIGHT}( {_WISH})?"),
    ("pref", f"{_WISH}( {_WISH})?"),
)
_LOW, _HIGH = "(min|minimum|floor|lower bound|lb)", "(max|maximum|ceiling|upper bound|ub)"
_SHARE_WORDS = re.compile(r"\b(share|pct|percent(age)?|fraction|degrees?|tier|avg|average|mean)\b")
_KINDS = {"usafa": _ACADEMY, "percentile": "(percentile|pctile|pctl|merit)"}
_AFSC_SPELLINGS = (
    ("afsc", "afsc( code| id)?"),
    ("afsc", "(career field|field|specialty) (code|id)|code"),
    ("afsc", "career field|field|specialty"),
    ("afsc", "(project|centre|center|site|place)( id| code| no| number)?"),
    ("title", "((afsc|career field|field) )?(title|name|description)"),
    ("target", "((total|combined|afsc|accessions?|pgl|fy \\d+) )?(target|quota)s?( number)?"),
    ("target", "(total )?(requirements?|required|needed|need|demand)|pgl|total"),
    ("overclass", f"({_HIGH} )?over ?class(ification)?( factor| limit| rate| allowed| {_HIGH})?"),
    ("max", _HIGH),
    ("cap", "(hard )?cap(acity)?"),
    ("usafa_limited", f"{_ACADEMY} (limited|restricted)"),
    ("mandatory_min", "mandatory"),
    ("permitted_max", "permitted"),
    *(
        (bound, f"{kind} {side}|{side} {kind}")
        for bound in BOUNDS
        for kind in [_KINDS.get(bound[:-4], bound[:-4])]
        for side in [_LOW if bound.endswith("_min") else _HIGH]
    ),
)

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_PLACES = {word: str(place) for place, word in enumerate(_ORDINALS.split(), 1)}
_ASIDE = re.compile(r"[(\[](?!\W*\d+\W*[)\]])[^)\]]*[)\]]")
"""Such as `(0-100)`. A number alone in brackets is not one."""
_LOW_IS_GOOD = re.compile(r"\blow(er|est)?\b|\b[01](st)?\W*(is )?best|\btop\b", re.IGNORECASE)
_HIGH_IS_GOOD = re.compile(r"\bhigh|\b([2-9]|\d\d+|n)\W*(is )?(best|top)|\bworst\b", re.IGNORECASE)
_ONLY_A_UNIT = re.compile(
    r"(%|pct|percent|share|fraction|factor|of|quota|target|assigned|x|y|n|yes|no|[\d\W]|fy|hard"
    r"|optional|required)*",
    re.IGNORECASE,
)
"""An aside on a bound that leaves its meaning as it is, unlike `(max)` or `(+ cadets)`."""


def words_of(header: str) -> str:
    """`1st AFSC choice (required)` is `1 afsc choice`."""
    text = _ASIDE.sub(" ", unicodedata.normalize("NFKC", header)).replace("'s", "")
    text = re.sub(r"(?<=\d)(st|nd|rd|th)", "", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    return " ".join(_PLACES.get(word, word) for word in re.findall(r"[^\W\d_]+|\d+", text))


@lru_cache(maxsize=4096)
def _cadet_column(header: str) -> Claim | None:
    name = key(header)
    if name in _CADET_NAMES:
        return Claim(*_CADET_NAMES[name])
    if name.startswith("qual_"):
        return Claim(OWN, name)
    for role, pattern in _NUMBERED_NAMES.items():
        if match := pattern.fullmatch(name):
            return Claim(OWN, f"{role}_{int(match[1])}")
    words = words_of(header)
    claim = _spelt(header, words, _CADET_SPELLINGS) or _numbered(header, words)
    return None if claim and is_reversed(header, claim.role) else claim


def is_reversed(header: str, role: str) -> bool:
    """Whether a header says that its column runs the other way from ours."""
    saying = {"percentile": _LOW_IS_GOOD, "class_rank": _HIGH_IS_GOOD}.get(role)
    return bool(saying and saying.search(header))


def _numbered(header: str, words: str) -> Claim | None:
    """`Pref #1`, `First Choice`, `AFSC 1`, `1st` and `Weight of choice 1`."""
    numbers = re.findall(r"\d+", words)
    if len(numbers) != 1 or not 0 < int(numbers[0]) < 100:
        return None
    rest = " ".join(_FILLER.sub("", words.replace(numbers[0], "")).split())
    implied = rest in ("", "p") and re.fullmatch(rf"({_FIELD}|p) \d+|\d+( {_FIELD})?", words)
    if implied and not re.fullmatch(r"\W*\d+\W*", header):
        return Claim(USUAL + len(_CADET_SPELLINGS), f"pref_{int(numbers[0])}")
    claim = _spelt(header, rest, _NUMBERED_SPELLINGS)
    return claim and claim._replace(role=f"{claim.role}_{int(numbers[0])}")


@lru_cache(maxsize=4096)
def _afsc_column(header: str) -> Claim | None:
    if key(header) in _AFSC_NAMES:
        return Claim(*_AFSC_NAMES[key(header)])
    words = " ".join(_SHARE_WORDS.sub("", words_of(header)).split())
    claim = _spelt(header, words, _AFSC_SPELLINGS)
    if claim and claim.role in ("target", "cap", "max"):
        return None if words != words_of(header) or "%" in header else claim
    if claim and claim.role in (*BOUNDS, "overclass"):
        plain = all(map(_ONLY_A_UNIT.fullmatch, _ASIDE.findall(header)))
        return claim if plain and not re.search("[#+]", header) else None
    return claim


def _spelt(header: str, words: str, spellings: Iterable[tuple[str, str]]) -> Claim | None:
    """`Quota` wins over `Quota (last year)`."""
    for place, (role, pattern) in enumerate(spellings):
        if re.fullmatch(pattern, words):
            return Claim(USUAL + 2 * place + bool(_ASIDE.search(header)), role)
    return None


def _assignment_column(header: str) -> Claim | None:
    if key(header) == "afsc":
        return Claim(OWN, "afsc")
    spellings = [
        (
            "afsc",
            f"((assigned|final|published) )?{_FIELD}( assigned| code)?|assignment"
            "|(project|centre|center)( id)?",
        )
    ]
    claim = _spelt(header, words_of(header), spellings) or _cadet_column(header)
    return claim if claim and claim.role in ("cadet", "afsc") else None


def _named(roles: dict[str, str], header: str) -> Claim | None:
    return (
        Claim(OWN + list(roles).index(key(header)), roles[key(header)])
        if key(header) in roles
        else None
    )


CADETS = Layout(
    "cadet table",
    (("cadet",), ("source", "usafa"), ("percentile", "class_rank")),
    _cadet_column,
    ("cadet", "student"),
)
AFSCS = Layout("AFSC table", (("afsc",), ("target",)), _afsc_column, ("afsc",))
DEGREES = Layout(
    "degree table",
    (("cip",),),
    partial(_named, {"cip": "cip", "cip_code": "cip"}),
    ("qual", "degree"),
)
ASSIGNMENT = Layout("assignment", (("cadet",),), _assignment_column, ("assignment", "solution"))


def of_result(name: str, first_column: str) -> Layout:
    """One of the tables that a run writes."""
    return Layout(name, ((first_column,),), partial(_named, {first_column: first_column}))
