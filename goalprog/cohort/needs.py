"""The columns that only some goals need, and who may go where."""

from collections.abc import Iterator, Set
from typing import Literal, TypeAlias

import numpy as np

from goalprog.arrays import Flags
from goalprog.cohort.cohort import NOWHERE, Cohort, Tier
from goalprog.cohort.commissions import source_in_title
from goalprog.cohort.layouts import AFSCS, CADETS
from goalprog.cohort.missing import missing_roles, refusal
from goalprog.errors import Fault
from goalprog.tables.layout import Layout
from goalprog.tables.table import Table
from goalprog.words import nearest

Eligible: TypeAlias = Literal["degree", "listed", "all"]
_A_SLIP = 0.85


def absent(table: Table, layout: Layout) -> list[str]:
    """The usual roles that a table has no column for. Its title may stand in for a source."""
    named = source_in_title(table.title)
    return [role for role in missing_roles(table, layout) if not (role == "source" and named)]


def lacking(table: Table, layout: Layout, needs: Set[str]) -> Iterator[Fault]:
    """One fault for its id, what is needed, and what seems to be there under a misspelt name."""
    others = [own for own in table.unused if own not in table.ignored]
    wanted = {layout.required[0][0], *needs}
    if roles := [r for r in absent(table, layout) if r in wanted or nearest(r, others, _A_SLIP)]:
        yield refusal(table, layout, roles)


def unmet(cohort: Cohort, needs: Set[str]) -> Iterator[Fault]:
    cadets, afscs = cohort.cadets, cohort.afscs
    yield from lacking(afscs.table, AFSCS, needs)
    for part in cadets.table.parts or [cadets.table]:
        yield from lacking(part, CADETS, needs)
    by_rank = cadets.afsc_rank is not None
    if "tiers" in cadets.absent and ("tiers" in needs or ("degrees" in needs and not by_rank)):
        yield no_tiers(cadets.table, afscs.codes[0], "tiers" not in needs)


def no_tiers(table: Table, code: str, optional: bool) -> Fault:
    cause = f"there are no columns such as qual_{code}, and no degree table is given"
    advice = "; without degrees, write `eligible: listed` or `eligible: all`"
    return Fault(table.header_place, cause + advice * optional)


def eligibility(cohort: Cohort, rule: Eligible) -> Flags:
    """Cadets by AFSCs. An AFSC that ranks the cadets takes only those whom it ranks."""
    cadets = cohort.cadets
    pinned = cadets.pinned[:, None] == np.arange(len(cohort.afscs))
    eligible = {
        "degree": cadets.tier > Tier.INELIGIBLE,
        "listed": (cadets.rank > 0) | pinned,
        "all": np.ones(pinned.shape, bool),
    }[rule] & unbarred(cohort)
    return np.asarray(eligible if cadets.afsc_rank is None else eligible & (cadets.afsc_rank > 0))


def unbarred(cohort: Cohort) -> Flags:
    barred = cohort.cadets.barred
    return np.ones((1, 1), bool) if barred is None else ~barred


def stranded(cohort: Cohort, eligible: Flags, may_stay: Flags | bool = False) -> Iterator[Fault]:
    """The cadets who must be placed and cannot be, and those pinned where they may not go."""
    cadets, table = cohort.cadets, cohort.cadets.table
    for cadet in np.flatnonzero(~eligible.any(axis=1) & np.logical_not(may_stay)).tolist():
        cause = f"cadet {cadets.ids[cadet]} is eligible for no AFSC"
        advice = "; with the goal placed they could stay unplaced"
        yield Fault(table.place(cadet), cause + advice, "eligible for nothing")
    for cadet in np.flatnonzero(cadets.pinned != NOWHERE).tolist():
        if not eligible[cadet, cadets.pinned[cadet]]:
            code = cohort.code(cadets.pinned[cadet])
            cause = f"cadet {cadets.ids[cadet]} is pinned to {code}, but is ineligible for it"
            yield Fault(table.place(cadet, table.roles["assigned"]), cause, "ineligible pin")
