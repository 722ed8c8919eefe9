"""goalprog init"""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


class Example(StrEnum):
    CADETS = "cadets"
    STUDENTS = "students"


def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder to make.")],
    more: Annotated[list[Path] | None, Argument(hidden=True, metavar="")] = None,
    cadets: Annotated[
        int | None,
        Option(min=1, max=200_000, help="The size of the class: 1,923, or 240 students."),
    ] = None,
    seed: Annotated[
        int, Option(min=0, max=2**32 - 1, help="Another seed gives another class.")
    ] = 2022,
    tables: Annotated[
        list[Path] | None,
        Option("--from", metavar="FILE...", help="Your own tables, in place of a synthetic class."),
    ] = None,
    example: Annotated[
        Example, Option(case_sensitive=False, help="The kind of synthetic class.")
    ] = Example.CADETS,
) -> None:
    """Write a priorities file that is ready to run, for your tables or for a synthetic class."""
    from importlib.resources import files

    from goalprog.cli.job import job
    from goalprog.cohort.students import student_tables
    from goalprog.cohort.synthetic import synthetic_tables
    from goalprog.errors import refuse
    from goalprog.priorities.drafting import draft
    from goalprog.priorities.json_schema import json_schema
    from goalprog.report.summary import to_json
    from goalprog.tables.saving import save_files

    with job() as work:
        if more and not tables:
            raise refuse(more[0], "init makes one folder; put --from before your own tables")
        file, guesses = folder / "priorities.yaml", list[str]()
        if tables:
            text, guesses = draft([*tables, *(more or [])], folder)
            contents = {file.name: text.encode()}
        else:
            students = example == Example.STUDENTS
            starter = files("goalprog.priorities") / f"{'students' if students else 'starter'}.yaml"
            made = (
                student_tables(cadets or 240, seed)
                if students
                else synthetic_tables(cadets or 1923, seed)
            )
            contents = {file.name: starter.read_bytes(), **made}
        contents["priorities.schema.json"] = to_json(json_schema()).encode()
        for name in contents:
            if (folder / name).exists():
                raise refuse(folder / name, "this exists already, and init overwrites nothing")
        work.save(folder, partial(save_files, files=contents))
        work.warnings += guesses
        if tables:
            work.check(file)
        work.terminal.say([f"{'The class is synthetic. ' * (not tables)}Next: goalprog run {file}"])
