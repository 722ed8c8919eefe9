"""Each cadet's source of commission."""

import re
import unicodedata

from goalprog.tables.cells import Cells
from goalprog.words import nearest

KNOWN = ("USAFA", "ROTC", "OTS", "AFROTC")
_ACADEMY = r"USAFA|AFA|(?:(?:US|UNITED STATES) ?)?(?:AF|AIR FORCE) ACADEMY"
_IS_ACADEMY = re.compile(
    rf"(?:THE )?(?:{_ACADEMY}|ACADEMY)"
    r"(?: ?(?:CLASS OF |CO |FY)?\d\d(?:\d\d)?| GRAD(?:UATE)?| CADET)?"
)
_IN_A_TITLE = {
    "USAFA": re.compile(rf"\b(?:{_ACADEMY})\b|^ACADEMY\b"),
    "ROTC": re.compile(r"\b(?:AF)?ROTC\b"),
    "OTS": re.compile(r"\bOTS\b"),
}


def source_name(cell: str) -> str:
    """In capitals, and `USAFA` for any of the Academy's usual names."""
    name = unicodedata.normalize("NFKC", cell).upper()
    return "USAFA" if _IS_ACADEMY.fullmatch(_plain(name)) else name


def source_in_title(title: str) -> str | None:
    """The one source that the name of a sheet or a file speaks of."""
    words = _plain(re.sub(r"\d+", " ", title).upper())
    named = [source for source, pattern in _IN_A_TITLE.items() if pattern.search(words)]
    return named[0] if len(named) == 1 and not re.search(r"\bNO[NT]\b", words) else None


def read_sources(cells: Cells) -> list[str]:
    def source(cell: str) -> str:
        if not cell:
            raise ValueError("is empty; give USAFA, ROTC, OTS or another source")
        name = source_name(cell)
        if name != "USAFA" and nearest(name, ["USAFA"], closeness=0.8):
            raise ValueError("would not count as USAFA; is it a slip?")
        return name

    table = cells.table
    if column := table.use("source"):
        return cells.read(column, source, "ROTC")
    if column := table.use("usafa"):
        return ["USAFA" if usafa else "ROTC" for usafa in cells.answers(column)]
    named = source_in_title(table.title) or ""
    if named:
        cells.findings.note(f"{table.source} has no column source, so by its name all are {named}.")
    return [named] * len(table)


def _plain(name: str) -> str:
    return " ".join(re.findall(r"[A-Z0-9]+", name.replace(".", "")))
