"""Find the cadet or the AFSC that a cell means, where it is not written quite as ours."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from goalprog.errors import Findings
from goalprog.tables.table import Table
from goalprog.words import key, listing, plural, quoted

_DASH = r"\s*[:\u2013\u2014]\s*|\s+-\s*|\s*-\s+"
_CODE_AND_TITLE = tuple(
    re.compile(pattern, re.DOTALL)
    for pattern in (
        rf"(?P<code>.+?)(?:{_DASH})(?P<title>.+)",
        rf"(?P<title>.+)(?:{_DASH})(?P<code>.+)",
        r"(?P<code>.+?)\s*\((?P<title>.+)\)",
        r"(?P<title>.+)\((?P<code>.+)\)",
        r"(?P<code>\d\d[A-Za-z]\w*)[-\s](?P<title>.+)",
    )
)
_NAME_HEADER = re.compile(r"((first|given|fore|middle|last|family|sur|full|your|student)_?)?name")
_AIR_FORCE_CODE = re.compile(r"\d\d[A-Za-z]\w{0,4}")


@dataclass(frozen=True)
class CodeBook:
    """Reads `14n`, `14N - Intelligence`, `Intelligence (14N)` and, given titles, `Intelligence`."""

    codes: tuple[str, ...]
    aliases: tuple[tuple[str, ...], ...] = ()
    """Other names for them all, such as their titles."""

    @cached_property
    def _places(self) -> dict[str, int]:
        places = defaultdict(set)
        for names in (self.codes, *self.aliases):
            for place, name in enumerate(names):
                for part in (loosely(name), *_own_parts(name)):
                    places[key(part)].add(place)
        unique = {name: min(own) for name, own in places.items() if name and len(own) == 1}
        return unique | {key(code): place for place, code in enumerate(self.codes)}

    def find(self, text: str) -> int | None:
        places = self._places
        if (place := places.get(key(text), places.get(loosely(text)))) is not None:
            return place
        for code, title in _splits(text):
            named = {places.get(key(part)) for part in (title, *re.findall(r"\w*\d\w*", title))}
            if (place := places.get(key(code))) is not None and named <= {place, None}:
                return place
        return None


def _own_parts(code: str) -> tuple[str, ...]:
    return next((own for own in _splits(code) if _AIR_FORCE_CODE.fullmatch(own[0])), ())


def _splits(text: str) -> Iterable[tuple[str, str]]:
    """Each way to read a text as a code and a title in words."""
    matches = filter(None, (pattern.fullmatch(text[:200]) for pattern in _CODE_AND_TITLE))
    return ((m["code"], m["title"]) for m in matches if re.search(r"[^\W\d]{3}", m["title"]))


def without_titles(codes: Sequence[str]) -> tuple[str, ...]:
    """`14N` for `14N - Intelligence`, if that leaves them all different."""
    short = tuple((*_own_parts(code), code)[0] for code in codes)
    return short if len(set(map(key, short))) == len(codes) else tuple(codes)


def loosely(name: str) -> str:
    """What is left of `007` or `7.0` when a spreadsheet takes it for a number."""
    number = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", name)
    return number[1] if number else name.casefold()


def _alike(theirs: Sequence[str], ours: Iterable[str]) -> dict[str, list[str]]:
    """For each id that is not ours, those of ours that differ from it only in zeros or in case."""
    known, unclaimed = set(ours), defaultdict(list)
    if known.issuperset(theirs):
        return {}
    repeated = len(set(theirs)) < len(theirs)  # in long form, one cadet may be written both ways
    for cadet in sorted(known if repeated else known - set(theirs)):
        unclaimed[loosely(cadet)].append(cadet)
    strange = (cadet for cadet in theirs if cadet not in known)
    return {cadet: unclaimed[loosely(cadet)] for cadet in strange if loosely(cadet) in unclaimed}


def matched(theirs: Sequence[str], ours: Iterable[str]) -> list[str]:
    """Some ids, with ours in their place where that is unambiguous."""
    mended = {cadet: own[0] for cadet, own in _alike(theirs, ours).items() if len(own) == 1}
    return [mended.get(cadet, cadet) for cadet in theirs]


def matched_ids(table: Table, column: str, ours: Iterable[str], findings: Findings) -> list[str]:
    """The same for a table's ids, with a note. One that is ambiguous is a fault."""
    theirs = table.columns[column]
    alike = _alike(theirs, ours)
    for record, cadet in enumerate(theirs):
        if len(alike.get(cadet, ())) > 1:
            cause = f"{quoted(cadet)} could be cadet {' or '.join(alike[cadet])}"
            findings.fault(table.place(record, column), cause, "doubtful id")
    mended = {cadet: own[0] for cadet, own in alike.items()}
    if mended:
        examples = listing([f"{their} as {our}" for their, our in mended.items()], 3)
        ids = plural(len(mended), "id")
        findings.note(f"{table.source}: {ids} read as the cadet table has them: {examples}.")
    return [mended.get(cadet, cadet) for cadet in theirs]


def full_names(people: Table) -> list[str]:
    """Each person's name, from the columns that hold one beside the id. Empty if none does."""
    headers = (header for header in people.unused if _NAME_HEADER.fullmatch(header))
    columns = [[""] * len(people), *map(people.columns.__getitem__, headers)]
    return [" ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]
