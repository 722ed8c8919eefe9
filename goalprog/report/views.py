"""The tables of one assignment, shared by the CSV files, the workbook, the report and pandas."""

import re
from typing import Any

import numpy as np

from goalprog.analysis import replan
from goalprog.analysis.causes import evident_causes
from goalprog.cohort.assignments import UNMATCHED
from goalprog.cohort.cohort import NOWHERE, Tier, totals
from goalprog.goals.base import WHOLE_CLASS
from goalprog.goals.measure import AT_LEAST
from goalprog.methods.assignment import Assignment
from goalprog.report import phrases
from goalprog.tables.table import Table
from goalprog.tables.view import View
from goalprog.words import key

_FROM = {"source": ["usafa"], "tiers": ["mandatory", "desired", "permitted"]}
"""The columns of the AFSCs' sheet that rest on each part of the cadet table."""
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,8})(\.\d+)?")
"""With leading zeros or ten digits it is an id, and stays text."""


def saved(assignment: Assignment) -> dict[str, View]:
    """Those that a run writes as CSV files."""
    tables = {"assignments": assignments(assignment), "goals": goals(assignment)}
    if assignment.problem.cohort.published is not None:
        tables["changes"] = changes(assignment)
    return tables


def sheets(assignment: Assignment) -> dict[str, View]:
    """Those of the workbook, in which a carried column of numbers holds numbers."""
    more = {own.__name__: own(assignment) for own in (afscs, levels, misses, choices)}
    return saved(assignment) | {"assignments": assignments(assignment, typed=True)} | more


def top_shares(assignment: Assignment) -> list[float]:
    """The columns `top_1` and `top_3`."""
    shares = (assignment.share_within(choices) for choices in (1, 3))
    return [share if round(share, 4) in (0, 1) else round(share, 4) for share in shares]


def changes(assignment: Assignment) -> View:
    rows = [] if assignment.problem.cohort.published is None else replan.changes(assignment)
    return View("Changes since the published assignment", ["cadet", "change", "from", "to"], rows)


def assignments(assignment: Assignment, typed: bool = False) -> View:
    cohort, cadets = assignment.problem.cohort, assignment.problem.cohort.cadets
    letters = {} if "tiers" in cadets.absent else {tier.value: tier.name[0] for tier in Tier}
    tiers = np.where(assignment.afsc_of == NOWHERE, NOWHERE, assignment.received(cadets.tier))
    columns: dict[str, Any] = {
        "cadet": cadets.ids,
        "afsc": [cohort.code(afsc) for afsc in assignment.afsc_of.tolist()],
        "choice": [rank or None for rank in assignment.rank.tolist()],
        "weight": assignment.received(cadets.weight).tolist(),
        "tier": [letters.get(tier) for tier in tiers.astype(int).tolist()],
        "source": cadets.source,
        "percentile": [None if own != own else own for own in cadets.percentile.tolist()],
    }
    if assignment.first_tier is not None:
        columns["pass"] = np.where(assignment.first_tier, 1, 2).tolist()
    if cadets.afsc_score is not None:
        columns["afsc_score"] = assignment.received(cadets.afsc_score).tolist()
    return _with_theirs("Cadets", columns, cadets.table, typed)


def afscs(assignment: Assignment) -> View:
    cohort, afsc_of = assignment.problem.cohort, assignment.afsc_of
    fields, cadets = cohort.afscs, cohort.cadets

    def total(amounts: Any) -> Any:
        return totals(fields, afsc_of, amounts)

    def numbers(values: Any) -> list[float | None]:
        return [None if own != own else round(own, 6) for own in values.tolist()]

    count, tier, rank = total(None), assignment.received(cadets.tier), assignment.rank
    missed = [list[str]() for _ in fields.codes]
    for miss in (miss for miss in assignment.all_misses() if miss.where != WHOLE_CLASS):
        for afsc in np.flatnonzero(miss.measure.row_of == miss.row):
            missed[afsc].append(f"{miss.measure.name}: {phrases.size(miss)}")
    counted = {
        "usafa": cadets.usafa,
        **{own.name.lower(): tier == own for own in (Tier.MANDATORY, Tier.DESIRED, Tier.PERMITTED)},
        "first_choice": rank == 1,
        "top_three": (rank > 0) & (rank <= 3),
        "listed": rank > 0,
    }
    columns: dict[str, Any] = {
        "afsc": fields.codes,
        "assigned": count.tolist(),
        "target": numbers(fields.target),
        "limit": numbers(fields.limit),
        "cap": numbers(fields.cap),
        **{name: total(flags).astype(int).tolist() for name, flags in counted.items()},
        "percentile": numbers(total(cadets.percentile) / np.where(count, count, np.nan)),
        "misses": [assignment.problem.priorities.vocabulary("; ".join(own)) for own in missed],
    }
    if cadets.afsc_score is not None:
        columns["afsc_score"] = numbers(total(assignment.received(cadets.afsc_score)))
    absent = cadets.absent | ({"target"} - fields.table.roles.keys())
    for name in (name for need in absent for name in _FROM.get(need, [need])):
        del columns[name]
    return _with_theirs("AFSCs", columns, fields.table, typed=True)


def _with_theirs(title: str, ours: dict[str, Any], table: Table, typed: bool) -> View:
    """Our columns, and then those of the user's that we did not read."""
    columns, taken = dict(ours), {*map(key, ours), "pass"}
    for own in table.unused:
        header, cells = " ".join(table.headers[own].split()), table.columns[own]
        while key(header) in taken:
            header += " (input)"
        taken.add(key(header))
        numeric = typed and all(_PLAIN_NUMBER.fullmatch(cell) for cell in set(cells) - {""})
        columns[header] = [float(cell) if cell else None for cell in cells] if numeric else cells
    return View(title, list(columns), list(zip(*columns.values(), strict=True)))


def goals(assignment: Assignment) -> View:
    rows, said = [], assignment.problem.priorities.vocabulary
    for name, measure in assignment.problem.measures.items():
        standing, sense = assignment.standings[name], ">=" if measure.sense == AT_LEAST else "<="
        figures = np.column_stack(standing[1:-1]).tolist()
        misses = {miss.row: said(phrases.size(miss)) for miss in assignment.misses(measure)}
        for row, (achieved, required, *rest) in enumerate(figures):
            bound = [None, None] if measure.form == "objective" else [sense, required]
            rows.append([name, measure.labels[row], achieved, *bound, *rest, misses.get(row)])
    header = [
        "goal",
        "afsc",
        "achieved",
        "sense",
        "required",
        "shortfall",
        "surplus",
        "value",
        "miss",
    ]
    return View("Goals", header, rows)


def levels(assignment: Assignment) -> View:
    rows = [
        [
            k,
            phrases.short_name(assignment.problem, level.goals),
            level.value,
            level.best,
            level.bound,
            level.status,
            level.seconds,
        ]
        for k, level in enumerate(assignment.levels, 1)
    ]
    return View("Levels", ["level", "goals", "value", "best", "bound", "status", "seconds"], rows)


def misses(assignment: Assignment) -> View:
    causes = {m: phrases.evident_cause(m, why) for m, why in evident_causes(assignment).items()}
    rows = [
        [miss.measure.name, miss.where, miss.shortfall, phrases.size(miss), causes.get(miss)]
        for miss in assignment.all_misses()
    ]
    said = assignment.problem.priorities.vocabulary
    rows = [[*row[:3], *(cell and said(str(cell)) for cell in row[3:])] for row in rows]
    return View("Misses", ["goal", "afsc", "shortfall", "miss", "cause"], rows)


def choices(assignment: Assignment) -> View:
    deepest = int(assignment.problem.cohort.cadets.rank.max())
    unlisted, *ranked = np.bincount(assignment.rank, minlength=deepest + 1).tolist()
    return View(
        "Choices received", ["choice", "cadets"], [*enumerate(ranked, 1), ("none", unlisted)]
    )


def afccp_solution(assignment: Assignment) -> View:
    """As afccp's Solutions file has it."""
    cohort = assignment.problem.cohort
    codes = (UNMATCHED if afsc == NOWHERE else cohort.code(afsc) for afsc in assignment.afsc_of)
    return View(
        "Solutions", ["Cadet", "goalprog"], list(zip(cohort.cadets.ids, codes, strict=True))
    )
