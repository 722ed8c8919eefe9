"""The page and its parts as HTML, from the same macros as the report."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from goalprog import Analysis, ConflictError, Priorities, Result
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.report import charts, verdict
from goalprog.report.figures import differences, gains_and_losses, side_by_side
from goalprog.report.notes import warnings
from goalprog.report.pages import fill, miss_grid
from goalprog.report.progress import level_outcome
from goalprog.report.result import assignment_of, brief_of
from goalprog.serve.desk import FILE, Desk
from goalprog.serve.form import Card, cards, typed
from goalprog.words import ordinal

NOW, AS_IN_THE_FILE = "Now", "As in the file"
_MOST_CADETS = 200
"""In one list. The search finds the others."""


class Column(NamedTuple):
    number: int
    name: str
    status: str


class Placing(NamedTuple):
    cadet: str
    now: str
    before: str | None


def _html(desk: Desk, template: str, **content: Any) -> str:
    return fill(template, desk.priorities.vocabulary, content, __package__)


def page(desk: Desk, token: str) -> str:
    name = desk.priorities.name or "Priorities"
    return _html(
        desk, "serve.html", title=name, token=token, blank=Card([]), **_form(desk, *desk.draft)
    )


def form(desk: Desk, number: int) -> str:
    return _html(desk, "form.html", **_form(desk, number, desk.priorities_of(number)))


def _form(desk: Desk, origin: int, priorities: Priorities) -> dict[str, Any]:
    afscs = desk.cohort.afscs
    given = {afscs.codes[afscs.index(code)]: own for code, own in priorities.targets.items()}
    targets = [
        (code, typed(given.get(code, own)), typed(own))
        for code, own in zip(afscs.codes, afscs.target.tolist(), strict=True)
    ]
    return {
        "origin": origin,
        "method": priorities.method,
        "methods": dict.fromkeys(
            ["lexicographic", "weighted", desk.priorities.method, priorities.method]
        ),
        "cards": cards(priorities, Problem.of(desk.cohort, priorities)),
        "targets": targets * ("target" in afscs.table.roles),
        "codes": afscs.codes,
        "pins": {
            cadet: code and afscs.codes[afscs.index(code)]
            for cadet, code in priorities.pins.items()
        },
    }


def outcome(desk: Desk, number: int) -> str:
    result, scenarios = desk.result(number), desk.scenarios
    first = {k: own for k, own in scenarios.items() if k == desk.baseline}
    now, baseline = assignment_of(result), next(map(assignment_of, first.values()), None)
    gains, losses = gains_and_losses(differences(baseline, now) if baseline else [])
    columns = first | {number: result} | scenarios
    return _html(
        desk,
        "outcome.html",
        number=number,
        status=result.status,
        warnings=[*warnings(now.problem), *desk.shelf.troubles],
        alarms=verdict.alarms(now),
        sentences=verdict.sentences(now),
        brief=brief_of(result),
        baseline=baseline and _column(desk.baseline, scenarios[desk.baseline]),
        moved=len(_movers(now, baseline)),
        gains=gains,
        losses=losses,
        columns=[_column(k, own) for k, own in columns.items()],
        figures=side_by_side(
            {str(k): assignment_of(own) for k, own in columns.items()}, minor=False
        ),
        next_name=f"Scenario {max(scenarios, default=0) + 1}",
        panels=charts.panels(now),
        grid=miss_grid(now),
        **_cadets(now, baseline, ""),
    )


def levels(desk: Desk, number: int) -> list[dict[str, Any]]:
    """What each level came to in the end, which a later one may have changed within a tie."""
    now, said = assignment_of(desk.result(number)), desk.priorities.vocabulary
    return [
        {"goals": own.goals, "status": own.status, "outcome": said(level_outcome(now, own.goals))}
        for own in now.levels
        if now.method == "lexicographic"
    ]


def _column(number: int, result: Result) -> Column:
    name = assignment_of(result).problem.priorities.name
    return Column(
        number,
        AS_IN_THE_FILE if number == FILE else NOW if number < FILE else name,
        result.status,
    )


def _baseline(desk: Desk) -> Assignment | None:
    result = desk.scenarios.get(desk.baseline)
    return assignment_of(result) if result else None


def _movers(now: Assignment, baseline: Assignment | None) -> list[int]:
    return [] if baseline is None else np.flatnonzero(now.afsc_of != baseline.afsc_of).tolist()


def cadets(desk: Desk, number: int, sought: str) -> str:
    now = assignment_of(desk.result(number))
    return _html(desk, "cadets.html", **_cadets(now, _baseline(desk), sought))


def _cadets(now: Assignment, baseline: Assignment | None, sought: str) -> dict[str, Any]:
    """Those whose id or AFSC has the text sought. With none, the movers, or failing that all."""
    cohort, movers, sought = now.problem.cohort, _movers(now, baseline), sought.strip().casefold()
    chosen: Iterable[int] = movers
    if sought or not movers:
        texts = (
            f"{cadet}\n{cohort.code(afsc)}"
            for cadet, afsc in zip(cohort.cadets.ids, now.afsc_of.tolist(), strict=True)
        )
        chosen = (k for k, text in enumerate(texts) if sought in text.casefold())
    chosen = list(chosen)
    placings = (
        Placing(cohort.cadets.ids[k], _placing(now, k), _placing(baseline, k) if baseline else None)
        for k in islice(chosen, _MOST_CADETS)
    )
    return {
        "placings": list(placings),
        "found": len(chosen),
        "only_movers": bool(movers) and not sought,
    }


def _placing(assignment: Assignment, cadet: int) -> str:
    code, rank = assignment.problem.cohort.code(assignment.afsc_of[cadet]), assignment.rank[cadet]
    return (
        f"{code}, {f'{ordinal(rank)} choice' if rank else 'not listed'}" if code else "not placed"
    )


def explanation(answer: Analysis) -> list[str]:
    return [line for line in answer.summary()["sentences"] if line]


def conflict(desk: Desk, error: ConflictError) -> list[str]:
    """Its rules by their titles."""
    heading, said = str(error).splitlines()[0], desk.priorities.vocabulary
    rules = (rule.partition(": ") for rule in error.rules)
    named = [f"{said(desk.priorities.title(name))}: {rule}" for name, _, rule in rules]
    return [heading[0].upper() + heading[1:], *named]
