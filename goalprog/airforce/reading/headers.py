"""The headers of the cadets' and the AFSCs' columns: ours, afccp's, and those that people use."""

import re
from functools import lru_cache, partial

from goalprog.reading import headers
from goalprog.reading.column_map import Roles
from goalprog.reading.headers import (
    ASIDE,
    HIGH,
    HeaderNouns,
    by_name,
    by_number,
    by_spelling,
    words_of,
)
from goalprog.tables.layout import OWN, Layout, RoleClaim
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
AFSC_COLUMNS = ("place", "target", "overclass", *BOUNDS, "usafa_limited", "cap")
OTHER_LIMITS = ("max", "overage", "overage_cadets")
"""Other roles that give the overclassification limit, if `data.columns` maps them.

In afccp's tables, `max` is read without the map.
"""
DEGREE_ROLES = ("cip", "cip_1", "cip_2")
ROLES = Roles(
    of_people=(
        *("person", "source", "usafa", "percentile", "class_rank", "class_size", "assigned"),
        *("prefs", "choice", "weight", *DEGREE_ROLES),
    ),
    of_places=(*AFSC_COLUMNS, *OTHER_LIMITS, "min_size", "title"),
    numbered={
        "pref_1": r"pref_[1-9]\d{0,2}",
        "weight_1": r"weight_[1-9]\d{0,2}",
        "qual_14N": "qual_.+",
    },
    synonyms={"rank": "class_rank", "preferences": "prefs", "id": "person"},
)
NOUNS = HeaderNouns(
    "cadet|student|candidate|member|person|applicant", "afscs?|career fields?|fields?|jobs?"
)
DEGREES = Layout(
    "degree table",
    (("cip",),),
    partial(by_name, {"cip": "cip", "cip_code": "cip"}),
    ("qual", "degree"),
)

_CADET_NAMES = {role: RoleClaim(OWN, role) for role in ("source", "percentile", "cip")} | {
    "cadet": RoleClaim(OWN, "person"),
    "encrypt_pii": RoleClaim(OWN + 1, "person"),
    "soc": RoleClaim(OWN + 1, "source"),
    "usafa": RoleClaim(OWN + 2, "usafa"),
    "merit": RoleClaim(OWN + 1, "percentile"),
    "class_rank": RoleClaim(OWN + 2, "class_rank"),
}
_NUMBERED_NAMES = {
    "pref": re.compile(r"nrat_?(\d{1,3})"),
    "weight": re.compile(r"nrwgt_?(\d{1,3})"),
    "cip": re.compile(r"cip_?([12])"),
}
_AFSC_NAMES = {role: RoleClaim(OWN, role) for role in (*AFSC_COLUMNS[1:], *OTHER_LIMITS)} | {
    "afsc": RoleClaim(OWN, "place"),
    "combined_target": RoleClaim(OWN + 1, "target"),
    "min": RoleClaim(OWN + 2, "target"),
    "over": RoleClaim(OWN + 1, "overclass"),
}

_MERIT, _ACADEMY = "(class|merit|om|oml|order of merit|overall)", "(usafa|academy|afa)"
_CADET_SPELLINGS = (
    ("source", "(commission(ing)? |comm |accessions? )?(source|src)( of commission(ing)?)?|soc"),
    ("person", "dod id( no| num| number)?|dodid|edipi"),
    ("usafa", f"(is )?{_ACADEMY}( grad(uate)?| cadet| flag)?"),
    ("percentile", f"({_MERIT} )?(percentile|pctile|pctl|ile)( rank)?|{_MERIT} (pct|percent)"),
    ("class_rank", f"{_MERIT} (rank(ing)?|standing)|rank in class|order of merit( rank)?"),
    ("class_rank", "rank"),
    ("class_size", "class size|out of"),
    ("cip", "(degree )?cip( code)?"),
    ("cip_1", "(primary|1) cip( code)?|cip( code)? 1"),
    ("cip_2", "(secondary|2) cip( code)?|cip( code)? 2"),
)
_LOW = "(min|minimum|floor|lower bound|lb)"
_KINDS = {"usafa": _ACADEMY, "percentile": "(percentile|pctile|pctl|merit)"}
_AFSC_SPELLINGS = (
    ("place", "afsc( code| id)?"),
    ("place", "(career field|field|specialty) (code|id)|code"),
    ("place", "career field|field|specialty"),
    ("title", "(afsc|career field) (title|name|description)"),
    ("target", r"((total|combined|afsc|accessions?|pgl|fy \d+) )?(target|quota)s?( number)?"),
    *headers.PLACE_SPELLINGS,
    ("target", "pgl"),
    ("overclass", f"({HIGH} )?over ?class(ification)?( factor| limit| rate| allowed| {HIGH})?"),
    ("usafa_limited", f"{_ACADEMY} (limited|restricted)"),
    ("mandatory_min", "mandatory"),
    ("permitted_max", "permitted"),
    *(
        (bound, f"{kind} {side}|{side} {kind}")
        for bound in BOUNDS
        for kind in [_KINDS.get(bound[:-4], bound[:-4])]
        for side in [_LOW if bound.endswith("_min") else HIGH]
    ),
)

_LOW_IS_GOOD = re.compile(r"\blow(er|est)?\b|\b[01](st)?\W*(is )?best|\btop\b", re.IGNORECASE)
_HIGH_IS_GOOD = re.compile(r"\bhigh|\b([2-9]|\d\d+|n)\W*(is )?(best|top)|\bworst\b", re.IGNORECASE)
_ONLY_A_UNIT = re.compile(
    r"(%|pct|percent|share|fraction|factor|of|quota|target|assigned|x|y|n|yes|no|[\d\W]|fy|hard"
    r"|optional|required)*",
    re.IGNORECASE,
)
"""Matches a bracketed remark that leaves a bound's meaning unchanged, unlike `(+ cadets)`."""
_ONLY_AIR_FORCE = re.compile(
    r"(?<![a-z])(cadet|afsc|usafa|over ?class\w*|encrypt pii|deg tier)(?![a-z])|^qual \d"
)


@lru_cache(maxsize=4096)
def cadet_column(header: str) -> RoleClaim | None:
    if key(header).startswith("qual_"):
        return RoleClaim(OWN, key(header))
    claim = _CADET_NAMES.get(key(header)) or by_number(header, _NUMBERED_NAMES)
    if claim is None:
        claim = by_spelling(header, words_of(header), _CADET_SPELLINGS)
        claim = None if claim and is_reversed(header, claim.role) else claim
    return claim or headers.person_column(header, NOUNS)


@lru_cache(maxsize=4096)
def afsc_column(header: str) -> RoleClaim | None:
    if key(header) in _AFSC_NAMES:
        return _AFSC_NAMES[key(header)]
    claim = headers.place_column(header, _AFSC_SPELLINGS)
    if claim and claim.role in (*BOUNDS, "overclass"):
        is_plain = all(map(_ONLY_A_UNIT.fullmatch, ASIDE.findall(header)))
        return claim if is_plain and not re.search("[#+]", header) else None
    return claim


def is_reversed(header: str, role: str) -> bool:
    """Whether a header says that a low percentile or a high rank number is best, unlike ours."""
    saying = {"percentile": _LOW_IS_GOOD, "class_rank": _HIGH_IS_GOOD}.get(role)
    return bool(saying and saying.search(header))


def is_air_force_header(header: str) -> bool:
    """Whether a header has a word that only Air Force tables use, such as `AFSC` or `USAFA`."""
    return bool(_ONLY_AIR_FORCE.search(words_of(header)))
