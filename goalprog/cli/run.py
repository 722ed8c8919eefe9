"""goalprog run"""

from functools import partial
from typing import Annotated

from typer import Option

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


def run(
    file: File,
    method: MethodOption = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    excel: Excel = False,
    afccp: Annotated[bool, Option("--afccp", hidden=True)] = False,
    trades: Annotated[
        bool, Option("--trades", help="Also find what each missed goal gave way to, and the price.")
    ] = False,
    strict: Strict = False,
) -> None:
    """Assign the people, and write the results."""
    from goalprog import solve
    from goalprog.cli.job import job, results_folder

    with job(as_json, strict) as work:
        inputs, folder = work.load(file, method, backend, time_limit), results_folder(out, file)
        work.assign_and_save(
            partial(solve, trades=trades), inputs, folder, excel=excel, afccp=afccp
        )
