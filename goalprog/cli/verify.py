"""goalprog verify"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from goalprog.cli.options import Json

_CONCLUSIONS = {
    "confirmed": "Every figure follows from the assignment, and every level is proven again.",
    "refuted": "These results are not what they claim to be.",
    "unconfirmed": "Nothing was found to be false, but not every level is proven.",
}


def verify(
    results: Annotated[Path, Argument(metavar="RESULTS", help="A results folder.")],
    time_limit: Annotated[float, Option(metavar="S", help="Seconds for all the proofs.")] = 3600,
    export: Annotated[
        Path | None, Option(metavar="DIR", help="Write each pass here, as LP and MPS.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check a run's results, and prove them again with HiGHS."""
    from goalprog.audit.findings import Check, LevelCheck
    from goalprog.audit.saved import Saved
    from goalprog.audit.verify import Verification
    from goalprog.cli.job import VERDICT_CODES, checked_seconds, job
    from goalprog.tables.saving import check_destination

    with job(as_json) as work:

        def announce(line: Check | LevelCheck) -> None:
            work.terminal.finding(line.subject, line.verdict, line.detail)

        if export:
            check_destination(export, (), ())
        work.clock = work.clock.restart(checked_seconds(time_limit))
        verification = Verification(Saved.open(results), work.clock)
        work.terminal.step(f"Verifying {results}")
        with work.clock.catching_interrupts(), work.terminal.progress() as observe:
            audit = verification.run(announce, observe)
        if export and (files := verification.exports()):
            work.save(export, files)
        work.terminal.warn(audit.notes)
        conclusion = f"{results}: {audit.verdict}. {_CONCLUSIONS[audit.verdict]}"
        work.show(audit.summary(), sentences=[conclusion, *audit.objections()])
    raise Exit(VERDICT_CODES[audit.verdict])
