"""The commands that come before a run."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from goalprog.cli.options import File


def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder to make.")],
    cadets: Annotated[int, Option(min=1, max=200_000, help="The size of the class.")] = 1923,
    seed: Annotated[
        int, Option(min=0, max=2**32 - 1, help="Another seed gives another class.")
    ] = 2022,
) -> None:
    """Write a synthetic class and its priorities, ready to run."""
    from importlib.resources import files

    from goalprog.cli.job import job
    from goalprog.cohort.synthetic import synthetic_tables
    from goalprog.errors import refuse
    from goalprog.priorities.json_schema import json_schema
    from goalprog.report.summary import to_json

    with job() as work:
        contents = {
            "priorities.yaml": files("goalprog.priorities").joinpath("starter.yaml").read_bytes(),
            **synthetic_tables(cadets, seed),
            "priorities.schema.json": to_json(json_schema()).encode(),
        }
        for name in contents:
            if (folder / name).exists():
                raise refuse(folder / name, "this exists already, and init overwrites nothing")
        work.save(folder, contents)
        work.terminal.say(
            [f"The class is synthetic. Next: goalprog run {folder / 'priorities.yaml'}"]
        )


def check(file: File) -> None:
    """Read and validate, and warn of what cannot be met, without solving."""
    from goalprog.analysis.causes import warnings
    from goalprog.cli.job import job
    from goalprog.words import plural

    with job() as work:
        cohort, priorities = work.load(file)
        problem = work.prepare(cohort, priorities.replace(normalise=False))
        work.terminal.warn(warnings(problem), "warning", "yellow")
        sizes = len(cohort.cadets), len(cohort.afscs), len(problem.goals), len(problem.plans)
        contents = ", ".join(map(plural, sizes, ["cadet", "AFSC", "goal", "level"]))
        work.terminal.say([f"{file} is valid: {contents}."])


def schema() -> None:
    """Print the JSON Schema of the priorities file."""
    from goalprog.priorities.json_schema import json_schema
    from goalprog.report.summary import to_json

    print(to_json(json_schema()), end="")
