"""Gather the cadets from one table, from one for each source, or from one for each topic."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from goalprog.cohort.cohort import Afscs
from goalprog.cohort.commissions import source_in_title
from goalprog.cohort.degrees import tier_columns
from goalprog.cohort.joining import adds_to, is_about, joined
from goalprog.cohort.long_form import widened
from goalprog.cohort.wishes import numbered, ranked_columns
from goalprog.errors import Findings, InputError
from goalprog.tables.combining import stacked
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import Layout, find_header
from goalprog.tables.sources import choose, fitting, take
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import key


def gather(
    books: Sequence[Sequence[Sheet]],
    layout: Layout,
    afscs: Afscs,
    by_degree: bool,
    reading: Reading,
) -> list[Table]:
    """Tables of different cadets. One that says more of the same cadets is joined to them.

    A workbook's other sheets are joined too if they have a topic that the cadets' own lack.
    """

    def read(sheet: Sheet) -> Table:
        table = widened(take(sheet, layout, reading), afscs, reading)
        for afsc, own in tier_columns(table, afscs, spelt_otherwise=not by_degree).items():
            if own not in table.roles.values():  # another sheet may have ranks under that header
                table.rename(own, f"qual_{key(afscs.codes[afsc])}")
        return table

    tables = [read(sheet) for book in books for sheet in own_sheets(book, layout)]
    parts, additions = list[Table](), defaultdict(list)
    for table in sorted(tables, key=lambda table: not topics(table, afscs) & {"source", "merit"}):
        if adds_to(parts, table):
            additions[topics(table, afscs) or table].append(table)
        else:
            parts.append(table)

    present = frozenset.intersection(*(topics(part, afscs) for part in parts)).union(
        *(topics(table, afscs) for alike in additions.values() for table in alike),
        ["tiers" if by_degree else "degrees"],
    )
    for sheet in (sheet for book in books for sheet in book if sheet not in reading.taken):
        other = None if sheet.hidden else glance(sheet, layout, afscs)
        if other and is_about(parts, other) and (new := topics(other, afscs) - present):
            additions[new].append(read(sheet))
    for alike in additions.values():
        parts = joined(parts, stacked(alike), reading)
    return parts


def own_sheets(sheets: Sequence[Sheet], layout: Layout) -> list[Sheet]:
    """A sheet for each source, if that is how a workbook is laid out, or else the one that fits."""
    shown = [sheet for sheet in sheets if not sheet.hidden]
    if len(shown) > 1:
        titled = {
            own: find_header(own.head, layout).fit[0] for own in shown if source_in_title(own.title)
        }
        by_source = [sheet for sheet, fit in titled.items() if fit == max(titled.values()) > 0]
        sources = {source_in_title(sheet.title) for sheet in by_source}
        if 1 < len(sources) == len(by_source) and set(fitting(shown, layout)) <= set(by_source):
            return by_source
    return [choose(sheets, layout)]


def glance(sheet: Sheet, layout: Layout, afscs: Afscs) -> Table | None:
    """A sheet as a table of cadets, if it can be read as one. Nothing is said of its faults."""
    if "cadet" in layout.claims(find_header(sheet.head, layout).names):
        with suppress(InputError):
            return widened(Table.of(sheet, layout, Findings()), afscs, Findings())
    return None


def topics(table: Table, afscs: Afscs) -> frozenset[str]:
    roles = table.roles.keys()
    has = {
        "source": roles & {"source", "usafa"} or source_in_title(table.title),
        "merit": roles & {"percentile", "class_rank"},
        "choices": numbered(table, "pref") or "prefs" in roles or ranked_columns(table, afscs),
        "weights": numbered(table, "weight"),
        "tiers": tier_columns(table, afscs, spelt_otherwise=True),
        "degrees": roles & {"cip", "cip_1", "cip_2"},
    }
    return frozenset(topic for topic, columns in has.items() if columns)
