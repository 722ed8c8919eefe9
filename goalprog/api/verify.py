"""Check a results folder without trusting it."""

from functools import partial
from pathlib import Path
from typing import Any

from goalprog.airforce.priorities import Priorities
from goalprog.analysis.audit.saved import Saved
from goalprog.analysis.audit.verify import audit
from goalprog.api.call import calling, seconds
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment
from goalprog.priorities.titles import Titles
from goalprog.progress import Listener
from goalprog.report.answers import verify as report
from goalprog.report.answers.analysis import Analysis
from goalprog.report.files import views
from goalprog.report.files.summary import summary
from goalprog.tables.view import View


def verify(
    folder: str | Path, *, time_limit: float = 3600, progress: Listener | None = None
) -> Analysis:
    """Check a run's files, and prove its levels again with HiGHS.

    The summary's `verdict` is `confirmed`, `refuted` or `unconfirmed`. `write` exports the passes.

    Args:
        folder: A results folder.
        time_limit: Seconds for all the proofs together.
        progress: Is called as each check ends.
    """
    if not isinstance(folder, str | Path):
        raise refuse("verify", "it checks files: give it the folder that a result was written to")
    with calling(progress) as call:
        saved, clock = Saved.open(Path(folder), Priorities), call.clock.within(seconds(time_limit))
        titles = Titles(saved.priorities, saved.terms)
        announce = call.announcing(partial(report.progress, titles))
        found = audit(saved, _as_written, clock, announce, call.watch)
        return report.present(saved.folder, found, titles)


def _as_written(assignment: Assignment) -> tuple[dict[str, Any], dict[str, View]]:
    return summary(assignment), views.saved(assignment)
