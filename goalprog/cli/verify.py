"""goalprog verify"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from goalprog.cli.options import Json


def verify(
    results: Annotated[Path, Argument(metavar="RESULTS", help="A results folder.")],
    time_limit: Annotated[float, Option(metavar="S", help="Seconds for all the proofs.")] = 3600,
    export: Annotated[
        Path | None, Option(metavar="DIR", help="Write each pass here, as LP and MPS.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check a run's results, and prove them again with HiGHS."""
    from goalprog import verify
    from goalprog.cli.job import VERDICT_CODES, job
    from goalprog.tables.saving import check_destination

    with job(as_json) as work:
        if export:
            check_destination(export, (), ())
        work.terminal.step(f"Verifying {results}")
        with work.working() as listen:
            audit = verify(results, time_limit=time_limit, progress=listen)
        if export:
            work.save(export, audit.write)
        work.show(audit)
    raise Exit(VERDICT_CODES[audit.summary()["verdict"]])
