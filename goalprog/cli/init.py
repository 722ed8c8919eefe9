"""goalprog init"""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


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
    from goalprog.tables.saving import save_files

    with job() as work:
        contents = {
            "priorities.yaml": files("goalprog.priorities").joinpath("starter.yaml").read_bytes(),
            **synthetic_tables(cadets, seed),
            "priorities.schema.json": to_json(json_schema()).encode(),
        }
        for name in contents:
            if (folder / name).exists():
                raise refuse(folder / name, "this exists already, and init overwrites nothing")
        work.save(folder, partial(save_files, files=contents))
        work.terminal.say(
            [f"The class is synthetic. Next: goalprog run {folder / 'priorities.yaml'}"]
        )
