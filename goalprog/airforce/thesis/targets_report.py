"""Lowered targets as a list of changes, and as a new AFSC table."""

from dataclasses import replace

import numpy as np

from goalprog.airforce.reading.afsc_table import degree_shares_of
from goalprog.airforce.reading.headers import AFSC_COLUMNS, BOUNDS
from goalprog.airforce.thesis.targets import Attainable
from goalprog.report.answers.analysis import Analysis
from goalprog.tables.view import View


def present(found: Attainable) -> Analysis:
    afscs, table = found.instance.places, _afsc_table(found)
    terms = found.instance.terms
    lowered = np.flatnonzero(found.target < afscs.target)
    rows = [[afscs.ids[a], float(afscs.target[a]), float(found.target[a])] for a in lowered]
    changes = View("Lowered targets", [terms.key("place"), "target", "attainable"], rows)
    return Analysis(
        summary={"status": found.status, "lowered": changes.records()},
        sentences=_sentences(found),
        tables={"lowered": changes, terms.key("places"): table},
        shown=[replace(changes, header=[terms.fill("{Place}"), "Target", "Attainable"])]
        * bool(rows),
        files=lambda: {f"{terms.key('places')}.csv": table.csv()},
        inputs=found.instance.hashes,
    )


def _afsc_table(found: Attainable) -> View:
    """The AFSC table with the lowered targets. Overclass factors and shares are unchanged."""
    afscs, terms = found.instance.places, found.instance.terms
    limit = afscs.numbers("limit")
    factor = np.where(np.isnan(limit), np.nan, 1.0)
    np.divide(limit, afscs.target, out=factor, where=afscs.target > 0)
    columns = [found.target, factor, *map(afscs.numbers, (*BOUNDS, "usafa_limited", "cap"))]
    numbers = np.column_stack(columns).tolist()
    rows = [
        [code, *(None if cell != cell else cell for cell in row)]
        for code, row in zip(afscs.ids, numbers, strict=True)
    ]
    table = View(terms.fill("{Places}"), list(map(terms.key, AFSC_COLUMNS)), rows)
    return table.filled() if terms.is_neutral else table


def _sentences(found: Attainable) -> list[str]:
    afscs, lines = found.instance.places, ["Every target is attainable."]
    if cut := float((afscs.target - found.target).sum()):
        proven = (
            "No smaller cut will do." if found.status == "optimal" else "A smaller cut may exist."
        )
        lines = [f"The targets fall by {found.instance.terms.count_people(cut)}. {proven}"]
    if degree_shares_of(afscs) == "assigned":
        lines.append(
            "The degree shares are of those assigned: use `share_of: assigned` with this table."
        )
    return lines
