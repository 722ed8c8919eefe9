"""Lowered targets as a list of changes, and as a new AFSC table."""

from dataclasses import replace

import numpy as np

from goalprog.analysis.targets import Attainable
from goalprog.cohort.layouts import AFSC_COLUMNS, BOUNDS
from goalprog.report.analysis import Analysis
from goalprog.tables.view import View
from goalprog.words import plural


def present(found: Attainable) -> Analysis:
    afscs, table = found.cohort.afscs, _afsc_table(found)
    lowered = np.flatnonzero(found.target < afscs.target)
    rows = [[afscs.codes[a], float(afscs.target[a]), float(found.target[a])] for a in lowered]
    changes = View("Lowered targets", ["afsc", "target", "attainable"], rows)
    return Analysis(
        summary={"status": found.status, "lowered": changes.records()},
        sentences=_sentences(found),
        tables={"lowered": changes, "afscs": table},
        shown=[replace(changes, header=["AFSC", "Target", "Attainable"])],
        files=lambda: {"afscs.csv": table.csv()},
        inputs=found.cohort.hashes,
    )


def _afsc_table(found: Attainable) -> View:
    """Factors and shares stay as they were."""
    afscs = found.cohort.afscs
    factor = np.where(np.isnan(afscs.limit), np.nan, 1.0)
    np.divide(afscs.limit, afscs.target, out=factor, where=afscs.target > 0)
    columns = [found.target, factor, *(afscs.bounds[name] for name in BOUNDS)]
    numbers = np.column_stack([*columns, afscs.usafa_limited, afscs.cap]).tolist()
    rows = [[code, *row] for code, row in zip(afscs.codes, numbers, strict=True)]
    return View("AFSCs", AFSC_COLUMNS, rows)


def _sentences(found: Attainable) -> list[str]:
    afscs, lines = found.cohort.afscs, ["Every target is attainable."]
    if cut := float((afscs.target - found.target).sum()):
        proven = (
            "No smaller cut will do." if found.status == "optimal" else "A smaller cut may exist."
        )
        lines = [f"The targets fall by {plural(cut, 'cadet')}. {proven}"]
    if afscs.degree_shares_of == "assigned":
        lines.append(
            "The degree shares are of those assigned: use `share_of: assigned` with this table."
        )
    return lines
