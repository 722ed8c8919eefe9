"""Read the table of places: their ids, targets and caps."""

from collections.abc import Iterable

import numpy as np

from goalprog.arrays import Floats
from goalprog.errors import Findings, refuse
from goalprog.instance.instance import Places
from goalprog.tables import limits
from goalprog.tables.cells import Cells
from goalprog.tables.layout import Layout
from goalprog.tables.table import Table
from goalprog.words import listing, nearest, number


def read_places(table: Table, layout: Layout, findings: Findings) -> Places:
    terms, cells = findings.terms, Cells(table, findings)
    if len(table) > limits.PLACES:
        count = terms.count_places(len(table))
        raise refuse(table.source, f"there are {count}, and the limit is {limits.PLACES:,}")
    ids = table.labels(table.use("place") or "", findings, fold=True)
    if not all(ids):
        findings.raise_faults()
    columns = {"cap": cells.numbers(table.use("cap"))}
    if odd := [ids[place] for place in np.flatnonzero(columns["cap"] % 1 > 0)]:
        looks = f"is a number of {terms.people}, and looks like a factor for {listing(odd)}"
        findings.warn(f"{table.source}: {table.headers[table.roles['cap']]} {looks}.")
    if "target" in table.roles:
        target = cells.numbers(table.use("target"), required=True)
        _check_targets(table, target, findings)
        columns["target"] = np.nan_to_num(target)
    titles = (table.columns[column] for column in table.unused if _is_title(table, column, layout))
    return Places(ids, table, columns, aliases=tuple(map(tuple, titles)))


def refuse_misspelt(table: Table, roles: Iterable[str], findings: Findings) -> None:
    """Report a fault for each unread column whose name is close to a role that the table lacks.

    Otherwise a misspelt column would silently drop a goal's rows.
    """
    absent = [role for role in roles if role not in table.roles]
    for column in table.unused:
        is_unknown = column not in table.ignored and column not in table.roles.values()
        if is_unknown and (meant := nearest(column, absent, closeness=0.8)):
            is_opposite = {"max", "min"} in ({a, b} for a in _sides(column) for b in _sides(meant))
            if not is_opposite:
                cause = f"the column {table.headers[column]} is unknown; did you mean {meant}?"
                findings.fault(table.header_place, cause)


def _sides(name: str) -> list[str]:
    return [side for side in ("min", "max") if side in name]


def _is_title(table: Table, column: str, layout: Layout) -> bool:
    claim = layout.recognise(table.headers[column])
    return column == table.roles.get("title") or bool(claim and claim.role == "place")


def _check_targets(table: Table, target: Floats, findings: Findings) -> None:
    column = table.roles["target"]
    header, total = table.headers[column], table.totals.get(column, "").replace(",", "")
    if total.isdecimal() and int(total) != round(np.nansum(target)):
        sums = f"adds up to {number(np.nansum(target))}, and its row of totals says {total}"
        findings.warn(f"{table.source}: {header} {sums}.")
    if 0 < target.max() < 1:
        looks = f"is a number of {findings.terms.people}, and looks like a share"
        findings.warn(f"{table.source}: {header} {looks}.")
