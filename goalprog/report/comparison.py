"""Several assignments side by side, as tables, sentences and a page."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from goalprog.analysis.comparison import Comparison
from goalprog.cohort.cohort import totals
from goalprog.methods.assignment import Assignment
from goalprog.methods.stable import envious
from goalprog.priorities.schema import FORMAT_VERSION
from goalprog.report import charts, verdict
from goalprog.report.analysis import Analysis
from goalprog.report.figures import differences, gains_and_losses, side_by_side
from goalprog.report.notes import warnings
from goalprog.report.pages import render
from goalprog.report.phrases import short_name, title
from goalprog.report.summary import to_json
from goalprog.report.workbook import workbook
from goalprog.tables.view import View
from goalprog.words import listing, percent, plural


def present(comparison: Comparison, excel: bool, inputs: Iterable[str]) -> Analysis:
    tables = {
        "overview": overview(comparison),
        "levels": by_level(comparison),
        "goals": by_goal(comparison),
        "movers": _movers(comparison),
    }
    summary = comparison.problem.priorities.vocabulary.within(_summary(comparison))

    def files() -> dict[str, bytes]:
        return {
            "report.html": _page(comparison, tables),
            "movers.csv": tables["movers"].csv(),
            "comparison.json": to_json(summary).encode(),
            **({"comparison.xlsx": workbook(tables)} if excel else {}),
        }

    shown = [_in_figures(comparison)]
    return Analysis(
        summary=summary,
        sentences=summary["sentences"],
        tables=tables,
        shown=shown,
        files=files,
        inputs=inputs,
        said=comparison.problem.priorities.vocabulary,
    )


def in_one_table(comparison: Comparison) -> View:
    shortfalls = ([f"shortfall of {goal}", *rest] for goal, *rest in by_goal(comparison).rows)
    rows = [*overview(comparison).rows, *by_level(comparison).rows, *shortfalls]
    return View("", ["", *comparison.entries], rows)


def overview(comparison: Comparison) -> View:
    labels, entries = list(comparison.entries), list(comparison.entries.values())
    unplaced = [entry.unplaced for entry in entries]
    envy = list(map(_envy, entries))
    rows: list[list[Any]] = [
        ["status", *(own.status for own in comparison.own.values())],
        ["value of all goals", *(entry.objective for entry in entries)],
        ["first choice", *(percent(entry.share_within(1), 1) for entry in entries)],
        ["top three", *(percent(entry.share_within(3), 1) for entry in entries)],
        *(["not placed", *unplaced],) * any(unplaced),
        *(["envious cadets", *envy],) * (None not in envy),
        *([f"differ from {a}", *(comparison.differ(a, b) for b in labels)] for a in labels),
    ]
    return View("Overview", ["", *labels], rows)


def _in_figures(comparison: Comparison) -> View:
    table, base = side_by_side(comparison.entries), comparison.reference
    moved = [
        f"Cadets placed otherwise than in {base}",
        *(comparison.differ(base, own) for own in comparison.entries),
    ]
    status = ["Status", *(own.status for own in comparison.own.values())]
    return replace(table, rows=[*table.rows, moved, status])


def _envy(entry: Assignment) -> int | None:
    return None if (cadets := envious(entry)) is None else len(cadets)


def by_goal(comparison: Comparison) -> View:
    rows = [
        [goal.name, *(entry.shortfall(goal.name) for entry in comparison.entries.values())]
        for goal in comparison.problem.goals
        if goal.form != "objective"
    ]
    return View("Total shortfall by goal (lower is better)", ["goal", *comparison.entries], rows)


def by_level(comparison: Comparison) -> View:
    rows = [
        [f"{k + 1}. {name}", *(entry.levels[k].value for entry in comparison.entries.values())]
        for k, name in enumerate(_titles(comparison))
    ]
    return View("Value by level (higher is better)", ["level", *comparison.entries], rows)


def _titles(comparison: Comparison) -> list[str]:
    return [short_name(comparison.problem, level.goals) for level in comparison.problem.levels]


def _movers(comparison: Comparison) -> View:
    cohort, entries = comparison.problem.cohort, comparison.entries

    def placed(cadet: int) -> list[str | int | None]:
        pairs = (
            (cohort.code(e.afsc_of[cadet]), int(e.rank[cadet]) or None) for e in entries.values()
        )
        return [cell for pair in pairs for cell in pair]

    header = ["cadet", *(name for label in entries for name in (label, f"{label} choice"))]
    return View(
        "Who moves", header, [[cohort.cadets.ids[c], *placed(c)] for c in comparison.movers]
    )


def _sentences(comparison: Comparison) -> list[str]:
    others = (label for label in comparison.entries if label != comparison.reference)
    failures = (f"{label} has no assignment: {why}" for label, why in comparison.failures.items())
    return [*(_against_reference(comparison, label) for label in others), *failures]


def _against_reference(comparison: Comparison, label: str) -> str:
    base, entries = comparison.reference, comparison.entries
    if not (moved := comparison.differ(label, base)):
        return f"{label} gives the same assignment as {base}."
    gains, losses = gains_and_losses(differences(entries[base], entries[label]))
    sides = [listing(own, len(own)) for own in (gains, losses) if own]
    changes = f" It has {', but '.join(sides)}." if sides else " Every goal does as well in both."
    return f"Against {base}, {label} moves {plural(moved, 'cadet')}.{changes}"


def _summary(comparison: Comparison) -> dict[str, Any]:
    entries = [
        {
            "name": label,
            "method": comparison.own[label].method,
            "status": comparison.own[label].status,
            "objective": entry.objective,
            "top_1": entry.share_within(1),
            "top_3": entry.share_within(3),
            **({} if _envy(entry) is None else {"envious_cadets": _envy(entry)}),
            "shortfall": {own.name: entry.shortfall(own.name) for own in comparison.problem.goals},
            "levels": [
                {"goals": list(level.goals), "value": level.value, "change": change}
                for level, change in zip(entry.levels, comparison.trade(label), strict=True)
            ],
            "differ": {other: comparison.differ(label, other) for other in comparison.entries},
        }
        for label, entry in comparison.entries.items()
    ]
    return {
        "version": FORMAT_VERSION,
        "reference": comparison.reference,
        "entries": entries,
        "failures": {label: str(why) for label, why in comparison.failures.items()},
        "sentences": _sentences(comparison),
        "warnings": warnings(comparison.problem),
        "inputs": dict(comparison.problem.cohort.hashes),
    }


def _values(comparison: Comparison) -> View:
    problem, table = comparison.problem, by_level(comparison)
    names = (f"{k}. {title(problem, level.goals)}" for k, level in enumerate(problem.levels, 1))
    return replace(
        table, rows=[[name, *row[1:]] for name, row in zip(names, table.rows, strict=True)]
    )


def _page(comparison: Comparison, tables: dict[str, View]) -> bytes:
    problem, entries = comparison.problem, comparison.entries
    afscs, own = problem.cohort.afscs, comparison.own.items()
    counts = [totals(afscs, entry.afsc_of).tolist() for entry in entries.values()]
    targets = afscs.target.tolist() if "target" in afscs.table.roles else [None] * len(afscs)
    rows = list(zip(afscs.codes, targets, *counts, strict=True))
    return render(
        "comparison.html",
        problem,
        title=f"{problem.priorities.name or 'Assignments'}: {listing(list(entries))}",
        sentences=_sentences(comparison),
        alarms=[f"{label}: {line}" for label, entry in own for line in verdict.alarms(entry)],
        figures=_in_figures(comparison),
        levels=_values(comparison),
        movers=tables["movers"].headed(),
        choices=charts.choices_chart(entries),
        counts=View("Cadets by AFSC", ["AFSC", "Target", *entries], rows).filled(),
    )
