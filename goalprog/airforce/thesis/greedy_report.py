"""The greedy study as a table."""

from typing import Any

from goalprog.airforce.thesis.greedy import Run
from goalprog.methods.problem import Problem
from goalprog.progress import Progress
from goalprog.report.answers.analysis import Analysis
from goalprog.report.wording.figures import side_by_side
from goalprog.tables.view import View
from goalprog.words import percent

_ANSWERS = {True: "yes", False: "no", None: "unknown"}


def progress(run: Run) -> Progress:
    status = run.assignment.status
    return Progress(run.focus, status, f"{_title(run)}: {status}", run.assignment.objective)


def present(problem: Problem, runs: list[Run]) -> Analysis:
    table = _table(problem, runs)
    return Analysis(
        summary={"runs": [_record(problem, run) for run in runs]},
        sentences=[f"Focus: {', '.join(map(_title, runs))}."],
        tables={"greedy": table},
        shown=[_in_figures(runs)],
        inputs=problem.instance.hashes,
    )


def _name(run: Run) -> str:
    return f"({run.letter}) {run.focus}"


def _title(run: Run) -> str:
    return f"({run.letter}) {run.assignment.problem.titles.of(run.focus)}"


def _in_figures(runs: list[Run]) -> View:
    table = side_by_side({f"({run.letter})": run.assignment for run in runs}, minor=False)
    rows = [
        *table.rows,
        ["Proven optimal", *(run.assignment.status == "optimal" for run in runs)],
        ["The focus can be a hard rule", *(_ANSWERS[run.hard] for run in runs)],
        ["... with the targets met too", *(_ANSWERS[run.hard_with_targets] for run in runs)],
    ]
    return View("Each goal, by focus", table.header, rows)


def _table(problem: Problem, runs: list[Run]) -> View:
    found = [run.assignment for run in runs]
    goals = (goal.name for goal in problem.goals if goal.form != "objective")
    rows: list[list[Any]] = [
        *(
            [goal, *(round(assignment.shortfall(goal), 2) for assignment in found)]
            for goal in goals
        ),
        ["top three", *(percent(assignment.share_within(3), 1) for assignment in found)],
        ["status", *(assignment.status for assignment in found)],
        ["can be hard", *(_ANSWERS[run.hard] for run in runs)],
        ["... with targets", *(_ANSWERS[run.hard_with_targets] for run in runs)],
    ]
    return View("Total shortfall of each goal, by focus", ["goal", *map(_name, runs)], rows)


def _record(problem: Problem, run: Run) -> dict[str, Any]:
    found = run.assignment
    return {
        "run": run.letter,
        "focus": run.focus,
        "status": found.status,
        "objective": found.objective,
        "shortfall": {goal.name: found.shortfall(goal.name) for goal in problem.goals},
        "top_3": found.share_within(3),
        "can_be_hard": run.hard,
        "can_be_hard_with_targets": run.hard_with_targets,
    }
