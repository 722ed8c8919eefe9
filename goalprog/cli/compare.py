"""goalprog compare"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from goalprog.cli.options import BackendOption, Excel, Json, Out, Strict, TimeLimit


def compare(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE", help="Priorities files, results folders and assignment tables."),
    ],
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    excel: Excel = False,
    strict: Strict = False,
) -> None:
    """Set assignments side by side.

    One priorities file alone is solved weighted, lexicographic and tiered. Otherwise each file is
    solved its own way, and the first one's goals and levels measure them all.
    """
    from goalprog.cli.compare_entries import gather
    from goalprog.cli.job import job, results_folder
    from goalprog.report.comparison import present

    with job(as_json, strict) as work:
        comparison, inputs = gather(work, files, backend, time_limit)
        analysis = present(comparison, excel, inputs)
        work.save(results_folder(out, files[0], "-compare"), analysis.write)
        work.show(analysis)
