"""Each cadet's source of commission."""

import re
import unicodedata
from collections.abc import Sequence

from goalprog.tables.cells import Cells
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import Layout, find_header
from goalprog.tables.sources import fitting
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
    """A source's name in upper case, with `USAFA` for any of the Academy's usual names."""
    name = unicodedata.normalize("NFKC", cell).upper()
    return "USAFA" if _IS_ACADEMY.fullmatch(_plain(name)) else name


def source_in_title(title: str) -> str | None:
    """The source that a sheet's or a file's name mentions, or None unless there is exactly one."""
    words = _plain(re.sub(r"\d+", " ", title).upper())
    named = [source for source, pattern in _IN_A_TITLE.items() if pattern.search(words)]
    return named[0] if len(named) == 1 and not re.search(r"\bNO[NT]\b", words) else None


def sheet_for_each_source(sheets: Sequence[Sheet], layout: Layout) -> list[Sheet]:
    """The sheets of a workbook that has one sheet of cadets for each source. Otherwise empty."""
    shown = [sheet for sheet in sheets if not sheet.hidden]
    fits = {
        sheet: find_header(sheet.head, layout).fit[0]
        for sheet in shown
        if source_in_title(sheet.title)
    }
    by_source = [sheet for sheet, fit in fits.items() if fit == max(fits.values()) > 0]
    sources = {source_in_title(sheet.title) for sheet in by_source}
    is_laid_out_so = 1 < len(sources) == len(by_source) and set(fitting(shown, layout)) <= set(
        by_source
    )
    return by_source if is_laid_out_so else []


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
