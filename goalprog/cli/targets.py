"""goalprog targets"""

from pathlib import Path
from typing import Annotated

from typer import Option

from goalprog.cli.options import BackendOption, File, Json, Strict, TimeLimit


def targets(
    file: File,
    out: Annotated[Path | None, Option(metavar="DIR", help="Where to write the new table.")] = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Lower the targets to what is attainable, in a new table of places."""
    from goalprog import targets
    from goalprog.cli.job import job, results_folder

    with job(as_json, strict) as work:
        inputs = work.load(file, "weighted", backend, time_limit)
        with work.working() as listen:
            found = targets(*inputs, progress=listen)
        work.save(results_folder(out, file, "-targets"), found.write)
        work.show(found)
