"""goalprog replan"""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from goalprog.cli.options import (
    BackendOption,
    Excel,
    File,
    Json,
    MethodOption,
    Out,
    Strict,
    TimeLimit,
)

_MOST_CHANGES_SHOWN = 30


def replan(
    file: File,
    published: Annotated[Path, Argument(help="The published assignment, or its results folder.")],
    level: Annotated[
        int | None, Option(min=1, help="The level for moving the fewest people.")
    ] = None,
    method: MethodOption = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    excel: Excel = False,
    strict: Strict = False,
) -> None:
    """Solve again after a change, moving the fewest people."""
    from goalprog import replan
    from goalprog.api.result import assignment_of
    from goalprog.cli.job import job, results_folder
    from goalprog.report.files import views
    from goalprog.report.files.headings import headed

    with job(as_json, strict) as work:
        inputs = work.load(file, method, backend, time_limit, published)
        folder = results_folder(out, file, "-replan")
        result = work.assign_and_save(partial(replan, level=level), inputs, folder, excel=excel)
        if not as_json and (changes := views.changes(assignment_of(result))).rows:
            work.terminal.table(
                headed(changes, assignment_of(result).problem.terms), _MOST_CHANGES_SHOWN
            )
