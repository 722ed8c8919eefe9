"""goalprog score"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from goalprog.cli.options import File, Json, MethodOption, Strict


def score(
    file: File,
    assignments: Annotated[Path, Argument(help="A table of cadets and their AFSCs.")],
    column: Annotated[str | None, Option(help="The column of AFSCs, if there are several.")] = None,
    method: MethodOption = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Measure any assignment, without solving."""
    from goalprog.api.call import calling
    from goalprog.cli.job import job
    from goalprog.cohort.assignments import read_assignment
    from goalprog.methods.assignment import Assignment
    from goalprog.report.result import Result
    from goalprog.tables.text import Reading

    with job(as_json, strict) as work:
        (cohort, priorities), reading = work.load(file, method), Reading()
        afsc_of = read_assignment(assignments, cohort, reading, column)
        with calling() as call:
            scored = Assignment.scored(call.prepare(cohort, priorities), afsc_of)
        work.tell(reading.notes, reading.warnings)
        work.show(Result(scored))
