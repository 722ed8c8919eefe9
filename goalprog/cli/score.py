"""goalprog score"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from goalprog.cli.options import File, Json, MethodOption, Strict


def score(
    file: File,
    assignments: Annotated[Path, Argument(help="A table of people and their places.")],
    column: Annotated[
        str | None, Option(help="The column of places, if there are several.")
    ] = None,
    method: MethodOption = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Measure any assignment, without solving."""
    from goalprog import score
    from goalprog.api.result import assignment_of
    from goalprog.cli.job import job

    with job(as_json, strict) as work:
        result = score(*work.load(file, method), assignments, column=column)
        work.review(assignment_of(result).problem)
        work.show(result)
