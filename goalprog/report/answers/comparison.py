"""Several assignments side by side, as tables, sentences and a page."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from goalprog.analysis.comparison import Comparison
from goalprog.methods.assignment import Assignment
from goalprog.methods.two_sided import envious
from goalprog.priorities.schema import FORMAT_VERSION
from goalprog.report.answers.analysis import Analysis
from goalprog.report.files.headings import headed, in_the_users_words
from goalprog.report.files.summary import to_json
from goalprog.report.files.workbook import workbook
from goalprog.report.pages import charts
from goalprog.report.pages.rendering import render
from goalprog.report.wording import verdict
from goalprog.report.wording.differences import differences, gains_and_losses
from goalprog.report.wording.figures import side_by_side
from goalprog.report.wording.notes import warnings
from goalprog.report.wording.phrases import title
from goalprog.tables.view import View
from goalprog.words import listing, percent


def present(comparison: Comparison, excel: bool, inputs: Iterable[str]) -> Analysis:
    tables = {
        "overview": overview(comparison),
        "levels": by_level(comparison),
        "goals": by_goal(comparison),
        "movers": _movers(comparison),
    }
    summary = _summary(comparison)

    def files() -> dict[str, bytes]:
        return {
            "report.html": _page(comparison, tables),
            "movers.csv": tables["movers"].csv(),
            "comparison.json": to_json(summary).encode(),
            **({"comparison.xlsx": workbook(_sheets(comparison, tables))} if excel else {}),
        }

    shown = [_in_figures(comparison)]
    return Analysis(
        summary=summary,
        sentences=summary["sentences"],
        tables=tables,
        shown=shown,
        files=files,
        inputs=inputs,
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
        ["status", *(given.status for given in comparison.as_given.values())],
        ["value of all goals", *(entry.objective for entry in entries)],
        ["first choice", *(percent(entry.share_within(1), 1) for entry in entries)],
        ["top three", *(percent(entry.share_within(3), 1) for entry in entries)],
        *(["not placed", *unplaced],) * any(unplaced),
        *([f"envious {comparison.problem.terms.people}", *envy],) * (None not in envy),
        *([f"differ from {a}", *(comparison.differ(a, b) for b in labels)] for a in labels),
    ]
    return View("Overview", ["", *labels], rows)


def _in_figures(comparison: Comparison) -> View:
    table, base = side_by_side(comparison.entries), comparison.reference
    moved = [
        comparison.problem.terms.fill("{People} placed otherwise than in {base}", base=base),
        *(comparison.differ(base, label) for label in comparison.entries),
    ]
    status = ["Status", *(given.status for given in comparison.as_given.values())]
    return replace(table, rows=[*table.rows, moved, status])


def _envy(entry: Assignment) -> int | None:
    return None if (people := envious(entry)) is None else len(people)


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
    return [
        comparison.problem.titles.short_name(level.goals) for level in comparison.problem.levels
    ]


def _movers(comparison: Comparison) -> View:
    ids, entries = comparison.problem.instance.people.ids, comparison.entries

    def placed(person: int) -> list[str | int | None]:
        pairs = (
            (it.place_names[person], int(it.best_rank[person]) or None) for it in entries.values()
        )
        return [cell for pair in pairs for cell in pair]

    header = [
        comparison.problem.terms.key("person"),
        *(name for label in entries for name in (label, f"{label} choice")),
    ]
    return View(
        "Who moves", header, [[ids[person], *placed(person)] for person in comparison.movers]
    )


def _sheets(comparison: Comparison, tables: dict[str, View]) -> dict[str, View]:
    instance = comparison.problem.instance
    return (
        tables | {"movers": in_the_users_words(tables["movers"], instance)}
        if instance.terms.is_neutral
        else tables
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
    sides = [listing(side, len(side)) for side in (gains, losses) if side]
    changes = f" It has {', but '.join(sides)}." if sides else " Every goal does as well in both."
    return f"Against {base}, {label} moves {comparison.problem.terms.count_people(moved)}.{changes}"


def _summary(comparison: Comparison) -> dict[str, Any]:
    entries = [
        {
            "name": label,
            "method": comparison.as_given[label].method_name,
            "status": comparison.as_given[label].status,
            "objective": entry.objective,
            "top_1": entry.share_within(1),
            "top_3": entry.share_within(3),
            **(
                {}
                if _envy(entry) is None
                else {comparison.problem.terms.key("envious_people"): _envy(entry)}
            ),
            "shortfall": {
                goal.name: entry.shortfall(goal.name) for goal in comparison.problem.goals
            },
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
        "inputs": dict(comparison.problem.instance.hashes),
    }


def _values(comparison: Comparison) -> View:
    problem, table = comparison.problem, by_level(comparison)
    levels = enumerate(zip(problem.levels, table.rows, strict=True), 1)
    rows = [
        [f"{k}. {title(problem, level.goals)}", *row[1:]]
        for k, (level, row) in levels
        if problem.without_rules(level.goals)
    ]
    return replace(table, rows=rows)


def _page(comparison: Comparison, tables: dict[str, View]) -> bytes:
    problem, entries = comparison.problem, comparison.entries
    places, terms, given = problem.instance.places, problem.terms, comparison.as_given.items()
    counts = [entry.totals().tolist() for entry in entries.values()]
    targets = places.target.tolist() if "target" in places.columns else [None] * len(places)
    rows = list(zip(places.ids, targets, *counts, strict=True))
    if len(rows) > charts.MOST_PLACES_SHOWN:
        differs = np.ptp(counts, axis=0) > 0
        rows = [
            rows[k]
            for k in charts.places_that_matter(
                entries[comparison.reference], differs, np.arange(len(rows))
            )
        ]
    heading = "{People} by {place}" + ": where they differ, or the most wanted" * (
        len(rows) < len(places)
    )
    return render(
        "comparison.html",
        problem,
        title=f"{problem.priorities.name or 'Assignments'}: {listing(list(entries))}",
        sentences=_sentences(comparison),
        alarms=[f"{label}: {line}" for label, entry in given for line in verdict.alarms(entry)],
        figures=_in_figures(comparison),
        levels=_values(comparison),
        movers=headed(tables["movers"], terms),
        choices=charts.choices_compared(entries),
        counts=View(
            terms.fill(heading), [terms.fill("{Place}"), "Target", *entries], rows
        ).filled(),
    )
