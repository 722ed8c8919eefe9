"""afccp's accessions groups: a cadet who is bound to one may go only to its AFSCs."""

import numpy as np

from goalprog.errors import Findings
from goalprog.instance.instance import Requirement
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.tables.cells import NOTHING
from goalprog.tables.table import Table
from goalprog.words import key, listing

ACCESSIONS_GROUP = "accessions_group"


def accessions_groups(cadets: Table, afscs: Table, findings: Findings) -> Requirement | None:
    """The requirement that keeps cadets in their group's AFSCs. None if no cadet has a group."""
    cells = [] if ACCESSIONS_GROUP in cadets.ignored else cadets.columns.get(ACCESSIONS_GROUP, [])
    of_afscs = list(map(key, afscs.columns.get(ACCESSIONS_GROUP, [])))
    numbers = {group: number for number, group in enumerate(dict.fromkeys(of_afscs))}
    named = {
        cell: numbers.get(key(cell), NOWHERE) for cell in cells if cell.casefold() not in NOTHING
    }
    terms, bound_to = (
        findings.terms,
        np.array([named.get(cell, NOWHERE) for cell in cells], np.intp),
    )
    if unknown := [cell for cell, number in named.items() if number == NOWHERE]:
        cause = f"no {terms.place} has the Accessions Group {listing(unknown)}, so it binds nobody"
        findings.warn(f"{cadets.source}: {cause}.")
    if not (count := int((bound_to != NOWHERE).sum())):
        return None
    kept = f"{terms.count_people(count)} within the {terms.places} of a group"
    findings.note(f"{cadets.source}: Accessions Group keeps {kept}.")
    open_to = Pairs.set_of([numbers[group] for group in of_afscs], np.arange(len(afscs)))
    return Requirement(bound_to, open_to, bound_to == NOWHERE, np.zeros(len(afscs), bool))
