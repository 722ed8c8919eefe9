"""The tables of one outcome, shared by the CSV files, the workbook, the report and pandas."""

from typing import Any

import numpy as np

from goalprog.analysis.causes import evident_causes
from goalprog.cohort.assignments import UNMATCHED
from goalprog.cohort.model import NOWHERE, Tier
from goalprog.goals.measure import AT_LEAST
from goalprog.methods.outcome import Outcome
from goalprog.tables.view import View


def assignments(outcome: Outcome) -> View:
    cohort, cadets = outcome.problem.cohort, outcome.problem.cohort.cadets
    letters = {tier.value: tier.name[0] for tier in Tier}
    columns: dict[str, Any] = {
        "cadet": cadets.ids,
        "afsc": [cohort.code(afsc) for afsc in outcome.assignment.tolist()],
        "choice": [rank or None for rank in outcome.rank.tolist()],
        "weight": outcome.received(cadets.weight).tolist(),
        "tier": [letters[tier] for tier in outcome.received(cadets.tier).astype(int).tolist()],
        "source": cadets.source,
        "percentile": cadets.percentile.tolist(),
    }
    if outcome.first_tier is not None:
        columns["pass"] = np.where(outcome.first_tier, 1, 2).tolist()
    return View("Cadets", list(columns), list(zip(*columns.values(), strict=True)))


def goals(outcome: Outcome) -> View:
    rows = []
    for name, measure in outcome.problem.measures.items():
        standing, sense = outcome.standings[name], ">=" if measure.sense == AT_LEAST else "<="
        figures = np.column_stack(standing[1:-1]).tolist()
        misses = {miss.row: miss.size for miss in outcome.misses(measure)}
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


def levels(outcome: Outcome) -> View:
    rows = [
        [
            k,
            outcome.problem.title(level.goals),
            level.value,
            level.best,
            level.bound,
            level.status,
            level.seconds,
        ]
        for k, level in enumerate(outcome.levels, 1)
    ]
    return View("Levels", ["level", "goals", "value", "best", "bound", "status", "seconds"], rows)


def misses(outcome: Outcome) -> View:
    causes = evident_causes(outcome)
    rows = [
        [
            miss.measure.name,
            miss.where,
            miss.shortfall,
            miss.size,
            causes.get((miss.measure.name, miss.row)),
        ]
        for miss in outcome.all_misses()
    ]
    return View("Misses", ["goal", "afsc", "shortfall", "miss", "cause"], rows)


def choices(outcome: Outcome) -> View:
    deepest = int(outcome.problem.cohort.cadets.rank.max())
    unlisted, *ranked = np.bincount(outcome.rank, minlength=deepest + 1).tolist()
    return View(
        "Choices received", ["choice", "cadets"], [*enumerate(ranked, 1), ("none", unlisted)]
    )


def afccp_solution(outcome: Outcome) -> View:
    """As afccp's Solutions file has it."""
    cohort = outcome.problem.cohort
    codes = (UNMATCHED if afsc == NOWHERE else cohort.code(afsc) for afsc in outcome.assignment)
    return View(
        "Solutions", ["Cadet", "goalprog"], list(zip(cohort.cadets.ids, codes, strict=True))
    )
