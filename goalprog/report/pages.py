"""The HTML reports: single files that fetch nothing."""

import math
from functools import cache
from html import escape
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from goalprog import __version__
from goalprog.analysis.causes import distinct_causes
from goalprog.analysis.comparison import Comparison
from goalprog.analysis.frontier import Frontier
from goalprog.analysis.replan import changes
from goalprog.cohort.model import NOWHERE
from goalprog.goals.measure import AT_LEAST
from goalprog.methods.outcome import Outcome
from goalprog.report import charts, verdict, views
from goalprog.tables.view import View, shown
from goalprog.words import listing, number


def outcome_page(outcome: Outcome) -> bytes:
    problem = outcome.problem
    levels = [
        [k, problem.title(level.goals), level.value, verdict.proof(level), f"{level.seconds:.2f}"]
        for k, level in enumerate(outcome.levels, 1)
    ]
    return _render(
        "outcome.html",
        title=problem.priorities.name or "Assignment",
        status=outcome.status,
        alarms=verdict.alarms(outcome),
        sentences=verdict.sentences(outcome),
        levels=View("Levels", ["level", "goals", "value", "proof", "seconds"], levels),
        charts=charts.thesis_charts(outcome),
        choices=charts.choices_chart({"": outcome}),
        grid=_miss_grid(outcome),
        causes=distinct_causes(outcome),
        changes=None if problem.cohort.published is None else changes(outcome),
        cadets=views.assignments(outcome),
        notes=[*problem.cohort.notes, *problem.notes],
        inputs=problem.cohort.hashes,
    )


def comparison_page(comparison: Comparison) -> bytes:
    problem, entries = comparison.problem, comparison.entries
    afscs = problem.cohort.afscs
    counts = [
        np.bincount(e.assignment + 1, minlength=len(afscs) + 1)[1:].tolist()
        for e in entries.values()
    ]
    rows = list(zip(afscs.codes, afscs.target.tolist(), *counts, strict=True))
    return _render(
        "comparison.html",
        title=f"{problem.priorities.name or 'Assignments'}: {listing(list(entries))}",
        status=None,
        alarms=[
            f"{label}: {line}"
            for label, own in comparison.own.items()
            for line in verdict.alarms(own)
        ],
        sentences=comparison.sentences(),
        comparison=comparison,
        trades={
            label: comparison.trade(label) for label in entries if label != comparison.reference
        },
        choices=charts.choices_chart(entries),
        counts=View("Cadets by AFSC", ["afsc", "target", *entries], rows),
        notes=problem.cohort.notes,
        inputs=problem.cohort.hashes,
    )


def frontier_page(frontier: Frontier) -> bytes:
    firsts, seconds = np.array([(p.first, p.second) for p in frontier.points], float).T.tolist()
    return _render(
        "frontier.html",
        title=" against ".join(frontier.titles),
        status=None,
        alarms=[],
        sentences=frontier.sentences(),
        frontier=frontier,
        across=charts.ticks(min(firsts), max(firsts)),
        up=charts.ticks(min(seconds), max(seconds)),
        notes=[],
        inputs=frontier.points[0].outcome.problem.cohort.hashes,
    )


def _miss_grid(outcome: Outcome) -> View:
    """None where an AFSC has no row, nothing where it meets it, and else the signed miss."""
    afscs, columns = outcome.problem.cohort.afscs, {}
    for name, measure in outcome.problem.measures.items():
        if measure.form != "objective" and measure.labels:
            sign = "\u2212" if measure.sense == AT_LEAST else "+"
            sizes = {
                miss.row: sign
                + number(math.ceil(miss.shortfall) if measure.counts_cadets else miss.shortfall, 3)
                for miss in outcome.misses(measure)
            }
            columns[name] = [
                None if row == NOWHERE else sizes.get(row, "") for row in measure.row_of
            ]
    return View(
        "Misses", ["AFSC", *columns], list(zip(afscs.codes, *columns.values(), strict=True))
    )


def _table_rows(view: View) -> Markup:
    """Outside the template, and once for each different cell: a class may have 100,000 rows."""
    columns = []
    for numeric, column in zip(view.numeric, zip(*view.rows, strict=True), strict=False):
        opening = '<td class="n">' if numeric else "<td>"
        cells = {cell: f"{opening}{escape(shown(cell))}</td>" for cell in set(column)}
        columns.append(map(cells.__getitem__, column))
    return Markup("\n".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True)))


@cache
def _templates() -> Environment:
    loader = PackageLoader("goalprog.report")
    environment = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"table_rows": _table_rows, "number": number}
    return environment


def _render(template: str, **content: Any) -> bytes:
    return _templates().get_template(template).render(version=__version__, **content).encode()
