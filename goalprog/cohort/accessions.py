"""afccp's accessions groups: a cadet who is bound to one may go only to its AFSCs."""

import numpy as np

from goalprog.arrays import Flags
from goalprog.errors import Findings
from goalprog.tables.cells import NOTHING
from goalprog.tables.table import Table
from goalprog.words import key, listing, plural

ACCESSIONS_GROUP = "accessions_group"


def outside_their_group(cadets: Table, afscs: Table, findings: Findings) -> Flags | None:
    """Cadets by AFSCs, or None if no cadet is bound to a group."""
    cells = [] if ACCESSIONS_GROUP in cadets.ignored else cadets.columns.get(ACCESSIONS_GROUP, [])
    bound_to = np.array(["" if cell.casefold() in NOTHING else key(cell) for cell in cells], str)
    if not (bound_to != "").any():
        return None
    groups = np.array([key(cell) for cell in afscs.columns.get(ACCESSIONS_GROUP, [""])], str)
    is_bound = (bound_to != "") & np.isin(bound_to, groups)
    if unknown := {cells[k]: None for k in np.flatnonzero((bound_to != "") & ~is_bound)}:
        cause = f"no AFSC has the Accessions Group {listing(list(unknown))}, so it binds nobody"
        findings.warn(f"{cadets.source}: {cause}.")
    if not is_bound.any():
        return None
    count = plural(int(is_bound.sum()), "cadet")
    findings.note(f"{cadets.source}: Accessions Group keeps {count} within the AFSCs of a group.")
    return np.asarray(is_bound[:, None] & (bound_to[:, None] != groups))
