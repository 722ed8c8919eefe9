"""The page and its parts as HTML, from the same macros as the report."""

from typing import Any, NamedTuple

import numpy as np

from goalprog import Analysis, ConflictError, Priorities, Result
from goalprog.cohort.names import full_names
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.report import charts, verdict
from goalprog.report.figures import differences, gains_and_losses, side_by_side
from goalprog.report.notes import warnings
from goalprog.report.pages import fill, miss_grid
from goalprog.report.progress import level_outcome
from goalprog.report.result import assignment_of, brief_of
from goalprog.serve.form import Card, cards, typed
from goalprog.serve.workspace import FILE, Workspace
from goalprog.tables.values import without_accents
from goalprog.words import ordinal

NOW, AS_IN_THE_FILE = "Now", "As in the file"
_MOST_CADETS = 200
"""In one list. The search finds the others."""
_MOST_REMOVED = 5
"""The latest that are offered back. The others are still in the folder."""


class Column(NamedTuple):
    number: int
    name: str
    status: str


class Placing(NamedTuple):
    cadet: str
    name: str
    now: str
    before: str | None


def _html(workspace: Workspace, template: str, **content: Any) -> str:
    return fill(template, workspace.priorities.vocabulary, content, __package__)


def page(workspace: Workspace, token: str) -> str:
    """With the last result, which stays if the form as it stands has none."""
    last = workspace.last_shown
    return _html(
        workspace,
        "serve.html",
        title=workspace.priorities.name or "Priorities",
        token=token,
        blank=Card([]),
        last_shown=last or FILE,
        last_outcome="" if last is None else outcome(workspace, last),
        **_form(workspace, *workspace.draft),
    )


def form(workspace: Workspace, number: int) -> str:
    return _html(
        workspace, "form.html", **_form(workspace, number, workspace.priorities_of(number))
    )


def _form(workspace: Workspace, origin: int, priorities: Priorities) -> dict[str, Any]:
    afscs, problem = workspace.cohort.afscs, Problem.of(workspace.cohort, priorities)
    given = {afscs.codes[afscs.index(code)]: own for code, own in priorities.targets.items()}
    targets = [
        (code, typed(given.get(code, own)), typed(own))
        for code, own in zip(afscs.codes, afscs.target.tolist(), strict=True)
    ]
    return {
        "origin": origin,
        "method": priorities.method,
        "methods": dict.fromkeys(
            ["lexicographic", "weighted", workspace.priorities.method, priorities.method]
        ),
        "cards": cards(priorities, problem),
        "targets": targets * ("target" in afscs.table.roles),
        "codes": afscs.codes,
        "pins": {
            cadet: code and afscs.codes[afscs.index(code)]
            for cadet, code in priorities.pins.items()
        },
    }


def outcome(workspace: Workspace, number: int) -> str:
    result, scenarios = workspace.result(number), workspace.scenarios
    first = {k: own for k, own in scenarios.items() if k == workspace.baseline}
    now, baseline = assignment_of(result), next(map(assignment_of, first.values()), None)
    gains, losses = gains_and_losses(differences(baseline, now) if baseline else [])
    columns = first | {number: result} | scenarios
    return _html(
        workspace,
        "outcome.html",
        number=number,
        status=result.status,
        warnings=[*warnings(now.problem), *workspace.store.troubles],
        alarms=verdict.alarms(now),
        sentences=verdict.sentences(now),
        brief=brief_of(result),
        baseline=baseline and _column(workspace.baseline, scenarios[workspace.baseline]),
        moved=len(_movers(now, baseline)),
        gains=gains,
        losses=losses,
        columns=[_column(k, own) for k, own in columns.items()],
        figures=side_by_side(
            {str(k): assignment_of(own) for k, own in columns.items()}, minor=False
        ),
        next_name=f"Scenario {workspace.store.next_number}",
        outdated={k: kept.name for k, kept in workspace.store.outdated.items()},
        removed=dict(list(workspace.store.removed.items())[-_MOST_REMOVED:]),
        other_targets=any(
            _targets(assignment_of(kept)) != _targets(now) for kept in columns.values()
        ),
        panels=charts.panels(now),
        grid=miss_grid(now),
        **_cadets(now, baseline, ""),
    )


def _targets(assignment: Assignment) -> list[float]:
    return list(assignment.problem.cohort.afscs.target)


def levels(workspace: Workspace, number: int) -> list[dict[str, Any]]:
    """What each level came to in the end, which a later one may have changed within a tie."""
    now, said = assignment_of(workspace.result(number)), workspace.priorities.vocabulary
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


def _baseline(workspace: Workspace) -> Assignment | None:
    result = workspace.scenarios.get(workspace.baseline)
    return assignment_of(result) if result else None


def _movers(now: Assignment, baseline: Assignment | None) -> list[int]:
    return [] if baseline is None else np.flatnonzero(now.afsc_of != baseline.afsc_of).tolist()


def cadets(workspace: Workspace, number: int, sought: str) -> str:
    now = assignment_of(workspace.result(number))
    return _html(workspace, "cadets.html", **_cadets(now, _baseline(workspace), sought))


def _cadets(now: Assignment, baseline: Assignment | None, sought: str) -> dict[str, Any]:
    """Those whose id, name or AFSC has each word sought. With none, the movers, or else all."""
    cohort, movers, words = (
        now.problem.cohort,
        _movers(now, baseline),
        without_accents(sought).split(),
    )
    ids, names, chosen = cohort.cadets.ids, full_names(cohort.cadets.table), movers
    if words or not movers:
        codes = map(cohort.code, now.afsc_of.tolist())
        texts = (without_accents(" ".join(cells)) for cells in zip(ids, names, codes, strict=True))
        chosen = [k for k, text in enumerate(texts) if all(word in text for word in words)]
    placings = (
        Placing(ids[k], names[k], _placing(now, k), _placing(baseline, k) if baseline else None)
        for k in chosen[:_MOST_CADETS]
    )
    return {
        "placings": list(placings),
        "found": len(chosen),
        "only_movers": bool(movers) and not words,
        "can_explain": now.method != "tiered",
    }


def _placing(assignment: Assignment, cadet: int) -> str:
    code, rank = assignment.problem.cohort.code(assignment.afsc_of[cadet]), assignment.rank[cadet]
    return (
        f"{code}, {f'{ordinal(rank)} choice' if rank else 'not listed'}" if code else "not placed"
    )


def explanation(answer: Analysis) -> list[str]:
    return [line for line in answer.summary()["sentences"] if line]


def conflict(workspace: Workspace, error: ConflictError) -> list[str]:
    """Its rules by their titles."""
    heading, said = str(error).splitlines()[0], workspace.priorities.vocabulary
    rules = (rule.partition(": ") for rule in error.rules)
    named = [f"{said(workspace.priorities.title(name))}: {rule}" for name, _, rule in rules]
    return [heading[0].upper() + heading[1:], *named]
