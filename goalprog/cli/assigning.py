"""The commands that make and measure assignments."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from goalprog.cli.options import BackendOption, Excel, File, Json, MethodOption, Out, TimeLimit


def run(
    file: File,
    method: MethodOption = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    excel: Excel = False,
    afccp: Annotated[bool, Option("--afccp", help="Also write afccp's Solutions.csv.")] = False,
) -> None:
    """Assign the cadets, and write the results."""
    from goalprog.cli.job import job, results_folder

    with job(as_json) as work:
        cohort, priorities = work.load(file, method, backend, time_limit)
        work.solve_and_save(cohort, priorities, results_folder(out, file), excel, afccp)


def replan(
    file: File,
    published: Annotated[Path, Argument(help="The published assignment, or its results folder.")],
    level: Annotated[
        int | None, Option(min=1, help="The level for moving the fewest cadets.")
    ] = None,
    method: MethodOption = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    excel: Excel = False,
) -> None:
    """Solve again after a change, moving the fewest cadets."""
    from goalprog.analysis.replan import changes, with_fewest_moves
    from goalprog.cli.job import job, results_folder
    from goalprog.methods.problem import Problem

    with job(as_json) as work:
        cohort, priorities = work.load(file, method, backend, time_limit, published)
        priorities = with_fewest_moves(Problem.of(cohort, priorities), level)
        outcome = work.solve_and_save(
            cohort, priorities, results_folder(out, file, "-replan"), excel
        )
        if not as_json and (changed := changes(outcome)).rows:
            work.terminal.table(changed, most=30)


def score(
    file: File,
    assignments: Annotated[Path, Argument(help="A table of cadets and their AFSCs.")],
    column: Annotated[str | None, Option(help="The column of AFSCs, if there are several.")] = None,
    method: MethodOption = None,
    as_json: Json = False,
) -> None:
    """Measure any assignment, without solving."""
    from goalprog.cli.job import job
    from goalprog.cohort.assignments import read_assignment
    from goalprog.methods.outcome import Outcome
    from goalprog.report.views import levels
    from goalprog.tables.text import Reading
    from goalprog.tables.view import View

    with job(as_json) as work:
        cohort, priorities = work.load(file, method)
        reading = Reading()
        assignment = read_assignment(assignments, cohort, reading, column)
        work.terminal.warn(reading.notes)
        outcome = Outcome.scored(work.prepare(cohort, priorities), assignment)
        work.show_outcome(outcome)
        if not as_json:
            values = levels(outcome)
            work.terminal.table(
                View(values.title, values.header[:3], [row[:3] for row in values.rows])
            )


def compare(
    files: Annotated[
        list[Path],
        Argument(
            metavar="FILE...", help="Priorities files, results folders and assignment tables."
        ),
    ],
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    excel: Excel = False,
) -> None:
    """Set assignments side by side.

    One priorities file alone is solved weighted, lexicographic and tiered. Otherwise each file is
    solved its own way, and the first one's goals and levels measure them all.
    """
    from goalprog.cli.entries import gather
    from goalprog.cli.job import job, results_folder
    from goalprog.report.files import comparison_files

    with job(as_json) as work:
        comparison = gather(work, files, backend, time_limit)
        work.save(results_folder(out, files[0], "-compare"), comparison_files(comparison, excel))
        tables = comparison.by_goal(), comparison.by_level(), comparison.overview()
        work.show(comparison.summary(), tables, comparison.sentences())
