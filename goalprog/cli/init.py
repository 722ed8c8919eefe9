"""goalprog init"""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

_MOST_PEOPLE = 200_000


class ExampleName(StrEnum):
    CADETS = "cadets"
    STUDENTS = "students"
    TEAMS = "teams"
    REVIEWS = "reviews"
    COURSES = "courses"


def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder to make.")],
    more: Annotated[list[Path] | None, Argument(hidden=True, metavar="")] = None,
    people: Annotated[
        int | None, Option(min=1, max=_MOST_PEOPLE, help="How many people the example has.")
    ] = None,
    cadets: Annotated[int | None, Option(min=1, max=_MOST_PEOPLE, hidden=True)] = None,
    seed: Annotated[
        int, Option(min=0, max=2**32 - 1, help="Another seed gives other people.")
    ] = 2022,
    tables: Annotated[
        list[Path] | None,
        Option(
            "--from", metavar="FILE...", help="Your own tables, in place of a synthetic example."
        ),
    ] = None,
    example: Annotated[
        ExampleName,
        Option(
            case_sensitive=False,
            metavar="NAME",
            show_default=False,
            help="Write this synthetic example instead: students, teams, reviews or courses.",
        ),
    ] = ExampleName.CADETS,
) -> None:
    """Write a priorities file that is ready to run, for your tables or for a synthetic example."""
    from goalprog import Priorities
    from goalprog.cli.job import job
    from goalprog.errors import refuse
    from goalprog.examples.catalogue import EXAMPLES, example_files
    from goalprog.examples.drafting import draft
    from goalprog.priorities.json_schema import json_schema
    from goalprog.report.files.summary import to_json
    from goalprog.tables.saving import save_files

    with job() as work:
        if more and not tables:
            raise refuse(more[0], "init makes one folder; put --from before your own tables")
        file, guesses = folder / "priorities.yaml", list[str]()
        if tables:
            text, spelling, guesses = draft([*tables, *(more or [])], folder)
            contents = {file.name: text.encode()}
        else:
            contents, spelling = (
                example_files(example, people or cadets, seed),
                EXAMPLES[example].spelling,
            )
        contents["priorities.schema.json"] = to_json(json_schema(Priorities, spelling)).encode()
        for name in contents:
            if (folder / name).exists():
                raise refuse(folder / name, "this exists already, and init overwrites nothing")
        work.save(folder, partial(save_files, files=contents))
        work.warnings += guesses
        if tables:
            work.check(file)
        work.terminal.say([f"{'The class is synthetic. ' * (not tables)}Next: goalprog run {file}"])
