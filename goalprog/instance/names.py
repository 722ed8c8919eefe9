"""Match a cell to a person's or a place's id, when the two are not spelt exactly alike."""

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
_SHORT_CODE = re.compile(r"\d\d[A-Za-z]\w{0,4}")


@dataclass(frozen=True)
class PlaceNames:
    """Finds a place by its code, by its code and title, or by an alias.

    It accepts `14n`, `14N - Intelligence`, `Intelligence (14N)` and, given titles, `Intelligence`.
    """

    codes: tuple[str, ...]
    aliases: tuple[tuple[str, ...], ...] = ()
    """Alternative names, such as titles. Each inner tuple has one name for every place."""

    @cached_property
    def _positions(self) -> dict[str, int]:
        candidates = defaultdict(set)
        for names in (self.codes, *self.aliases):
            for position, name in enumerate(names):
                for part in (loosely(name), *_code_and_title(name)):
                    candidates[key(part)].add(position)
        unique = {
            name: min(found) for name, found in candidates.items() if name and len(found) == 1
        }
        return unique | {key(code): position for position, code in enumerate(self.codes)}

    @cached_property
    def _by_id(self) -> dict[str, int]:
        return {code: position for position, code in enumerate(self.codes)}

    def find(self, text: str) -> int | None:
        if text in self._by_id:
            return self._by_id[text]
        positions = self._positions
        if (position := positions.get(key(text), positions.get(loosely(text)))) is not None:
            return position
        for code, title in _splits(text):
            named = {positions.get(key(part)) for part in (title, *re.findall(r"\w*\d\w*", title))}
            if (position := positions.get(key(code))) is not None and named <= {position, None}:
                return position
        return None


def _code_and_title(name: str) -> tuple[str, ...]:
    """Split an id such as `14N - Intelligence` into its code and title. Empty for any other id."""
    if name.isalnum():
        return ()
    return next((parts for parts in _splits(name) if _SHORT_CODE.fullmatch(parts[0])), ())


def _splits(text: str) -> Iterable[tuple[str, str]]:
    """Each way to read a text as a code and a title in words."""
    matches = filter(None, (pattern.fullmatch(text[:200]) for pattern in _CODE_AND_TITLE))
    return ((m["code"], m["title"]) for m in matches if re.search(r"[^\W\d]{3}", m["title"]))


def without_titles(codes: Sequence[str]) -> tuple[str, ...]:
    """Shorten ids such as `14N - Intelligence` to `14N`, unless two ids would become the same."""
    short = tuple((*_code_and_title(code), code)[0] for code in codes)
    return short if len(set(map(key, short))) == len(codes) else tuple(codes)


def loosely(name: str) -> str:
    """A form of an id for loose comparison: `007` and `7.0` become `7`, and text is case-folded.

    Spreadsheets add or drop such zeros when they take an id for a number.
    """
    number = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", name)
    return number[1] if number else name.casefold()


def _alike(written: Sequence[str], ids: Iterable[str]) -> dict[str, list[str]]:
    """Map each unknown id in `written` to the known ids that differ only in zeros or case."""
    known, unclaimed = set(ids), defaultdict(list)
    if known.issuperset(written):
        return {}
    has_repeats = len(set(written)) < len(
        written
    )  # in a list of pairs, the same id may be spelt in two ways
    for name in sorted(known if has_repeats else known - set(written)):
        unclaimed[loosely(name)].append(name)
    unknown = set(written) - known
    return {
        name: unclaimed[loosely(name)]
        for name in written
        if name in unknown and loosely(name) in unclaimed
    }


def matched(written: Sequence[str], ids: Iterable[str]) -> list[str]:
    """Written ids, each replaced by the known id that it stands for, if that is unambiguous."""
    mended = {name: found[0] for name, found in _alike(written, ids).items() if len(found) == 1}
    return [mended.get(name, name) for name in written]


def matched_ids(table: Table, column: str, ids: Iterable[str], findings: Findings) -> list[str]:
    """A table's column of ids, corrected as by `matched`.

    Corrections are reported in a note, and an ambiguous id is a fault.
    """
    written, person = table.columns[column], findings.terms.person
    alike = _alike(written, ids)
    for record, name in enumerate(written):
        if len(alike.get(name, ())) > 1:
            cause = f"{quoted(name)} could be {person} {' or '.join(alike[name])}"
            findings.fault(table.place(record, column), cause, "doubtful id")
    mended = {name: found[0] for name, found in alike.items()}
    if mended:
        examples = listing([f"{name} as {known}" for name, known in mended.items()], 3)
        count = plural(len(mended), "id")
        findings.note(f"{table.source}: {count} read as the {person} table has them: {examples}.")
    return [mended.get(name, name) for name in written]


def full_names(people: Table) -> list[str]:
    """Each person's name, joined from unread columns such as `First name`, or an empty string."""
    headers = (header for header in people.unused if _NAME_HEADER.fullmatch(header))
    columns = [[""] * len(people), *map(people.columns.__getitem__, headers)]
    return [" ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]
