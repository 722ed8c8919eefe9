"""The page and its parts as HTML, from the same macros as the report."""

from typing import Any, NamedTuple

from goalprog import Analysis, ConflictError, Priorities, Result
from goalprog.api.result import assignment_of, brief_of
from goalprog.instance.names import full_names
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.priorities.titles import Titles
from goalprog.report.pages import charts
from goalprog.report.pages.assignment import miss_grid
from goalprog.report.pages.rendering import fill
from goalprog.report.wording import verdict
from goalprog.report.wording.differences import differences, gains_and_losses
from goalprog.report.wording.figures import side_by_side
from goalprog.report.wording.notes import warnings
from goalprog.report.wording.progress import level_outcome
from goalprog.serve.form import Card, cards, typed
from goalprog.serve.workspace import FILE, Workspace
from goalprog.tables.values import without_accents
from goalprog.words import ordinal

NOW, AS_IN_THE_FILE = "Now", "As in the file"
_MOST_PEOPLE = 200
"""The most people shown in one list. The search box finds the others."""
_MOST_REMOVED = 5
"""How many of the last removed scenarios the page offers to restore. The rest stay on disk."""


class Column(NamedTuple):
    number: int
    name: str
    status: str


class Placing(NamedTuple):
    person: str
    name: str
    now: str
    before: str | None


def _html(workspace: Workspace, template: str, **content: Any) -> str:
    return fill(template, workspace.terms, content, __package__)


def page(workspace: Workspace, token: str) -> str:
    """The whole page as HTML, with the current form and the last result that was shown.

    That result stays on view if the current form cannot be solved.
    """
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
    places, problem = workspace.cohort.places, Problem.of(workspace.cohort, priorities)
    given = {places.find(name): target for name, target in priorities.targets.items()}
    targets = [
        (place, typed(given.get(position, usual)), typed(usual))
        for position, (place, usual) in enumerate(
            zip(places.ids, places.target.tolist(), strict=True)
        )
    ]
    return {
        "origin": origin,
        "method": priorities.method,
        "methods": dict.fromkeys(
            ["lexicographic", "weighted", workspace.priorities.method, priorities.method]
        ),
        "cards": cards(problem),
        "targets": targets * ("target" in places.columns),
        "places": places.ids,
        "pins": {
            person: name and places.ids[places.find(name)]
            for person, name in priorities.pins.items()
        },
    }


def outcome(workspace: Workspace, number: int) -> str:
    result, scenarios = workspace.result(number), workspace.scenarios
    first = {k: kept for k, kept in scenarios.items() if k == workspace.baseline}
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
        columns=[_column(k, kept) for k, kept in columns.items()],
        figures=side_by_side(
            {str(k): assignment_of(kept) for k, kept in columns.items()}, minor=False
        ),
        next_name=f"Scenario {workspace.store.next_number}",
        outdated={k: kept.name for k, kept in workspace.store.outdated.items()},
        removed=dict(list(workspace.store.removed.items())[-_MOST_REMOVED:]),
        other_targets=any(
            _targets(assignment_of(kept)) != _targets(now) for kept in columns.values()
        ),
        panels=charts.panels(now),
        grid=miss_grid(now),
        **_people(now, baseline, ""),
    )


def _targets(assignment: Assignment) -> list[float]:
    return list(assignment.problem.instance.places.target)


def levels(workspace: Workspace, number: int) -> list[dict[str, Any]]:
    """The status and outcome of each level in the final assignment.

    An outcome may differ from the one sent during the solve, since later levels break its ties.
    """
    now = assignment_of(workspace.result(number))
    return [
        {"goals": level.goals, "status": level.status, "outcome": level_outcome(now, level.goals)}
        for level in now.levels
        if now.problem.method.is_ordered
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
    return [] if baseline is None else now.placed_otherwise(baseline).tolist()


def people(workspace: Workspace, number: int, sought: str) -> str:
    now = assignment_of(workspace.result(number))
    return _html(workspace, "people.html", **_people(now, _baseline(workspace), sought))


def _people(now: Assignment, baseline: Assignment | None, sought: str) -> dict[str, Any]:
    """The template values for the list of people.

    It lists those whose id, name or place contains every word of `sought`. Without a search it
    lists those who moved from the baseline, or everyone if nobody did.
    """
    people, movers, words = (
        now.problem.instance.people,
        _movers(now, baseline),
        without_accents(sought).split(),
    )
    ids, names, chosen = people.ids, full_names(people.table), movers
    if words or not movers:
        texts = (
            without_accents(" ".join(cells))
            for cells in zip(ids, names, now.place_names, strict=True)
        )
        chosen = [k for k, text in enumerate(texts) if all(word in text for word in words)]
    placings = (
        Placing(ids[k], names[k], _placing(now, k), _placing(baseline, k) if baseline else None)
        for k in chosen[:_MOST_PEOPLE]
    )
    return {
        "placings": list(placings),
        "found": len(chosen),
        "only_movers": bool(movers) and not words,
        "can_explain": not now.problem.method.has_rounds,
    }


def _placing(assignment: Assignment, person: int) -> str:
    theirs, ids = assignment.chosen.of_person(person), assignment.problem.instance.places.ids
    pairs = zip(
        assignment.chosen.place[theirs].tolist(), assignment.rank[theirs].tolist(), strict=True
    )
    texts = (
        f"{ids[place]}, {f'{ordinal(rank)} choice' if rank else 'not listed'}"
        for place, rank in pairs
    )
    return "; ".join(texts) or "not placed"


def explanation(answer: Analysis) -> list[str]:
    return [line for line in answer.summary()["sentences"] if line]


def conflict(workspace: Workspace, error: ConflictError) -> list[str]:
    """The lines of a conflict's message, with each rule named by its title."""
    heading, titles = str(error).splitlines()[0], Titles(workspace.priorities, workspace.terms)
    rules = (rule.partition(": ") for rule in error.rules)
    named = [f"{titles.of(name)}: {rule}" for name, _, rule in rules]
    return [heading[0].upper() + heading[1:], *named]
