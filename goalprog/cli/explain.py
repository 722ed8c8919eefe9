"""goalprog explain"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from goalprog.cli.options import BackendOption, Json, MethodOption, Strict, TimeLimit


def explain(
    file: Annotated[Path, Argument(metavar="FILE", help="A results folder, or a priorities file.")],
    goal: Annotated[str | None, Option(help="Why this goal was missed.")] = None,
    place: Annotated[str | None, Option(help="With --goal: only in this place.")] = None,
    person: Annotated[
        str | None, Option(help="Why this person did not get a better choice.")
    ] = None,
    afsc: Annotated[str | None, Option(hidden=True)] = None,
    cadet: Annotated[str | None, Option(hidden=True)] = None,
    method: MethodOption = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Say why a goal was missed, or why a person missed a choice."""
    from goalprog import explain
    from goalprog.cli.job import job
    from goalprog.errors import refuse

    with job(as_json, strict) as work:
        if file.is_dir() and method:
            raise refuse("--method", "a saved run is explained by the method that it had")
        run = file if file.is_dir() else work.load(file, method)
        with work.working() as listen:
            answer = explain(
                run,
                goal=goal,
                place=place,
                person=person,
                afsc=afsc,
                cadet=cadet,
                backend=backend and str(backend),
                time_limit=time_limit,
                progress=listen,
            )
        work.show(answer)
