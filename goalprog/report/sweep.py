"""A sweep as tables and sentences."""

from concurrent.futures import BrokenExecutor
from typing import Any

from goalprog.analysis.sweep.findings import Sweep
from goalprog.analysis.sweep.running import Finished
from goalprog.report.analysis import Analysis
from goalprog.report.failures import worded
from goalprog.report.progress import Progress
from goalprog.report.views import top_shares
from goalprog.tables.view import View
from goalprog.words import plural

_COLUMNS = ("scenario", "status", "outcome", "non_dominated", "top_1", "top_3")


def progress(finished: Finished) -> Progress:
    name, result, done, planned = finished
    status = "failed" if isinstance(result, BaseException) else result.status
    return Progress(name, status, f"{done}/{planned} {name}: {status}")


def present(sweep: Sweep) -> Analysis:
    cohort, table = sweep.problem.cohort, _table(sweep)
    rows = [[cohort.cadets.ids[cadet], cohort.code(afsc)] for cadet, afsc in sweep.stable.items()]
    stable = View("Cadets with the same AFSC in every scenario", ["cadet", "afsc"], rows)
    failures = {name: _why(error) for name, error in sweep.failures.items()}
    summary = {
        "scenarios": table.records(),
        "failures": failures,
        "not_run": sweep.not_run,
        "stable": stable.records(),
        "lost_cluster": sweep.lost,
    }
    return Analysis(
        summary=summary,
        sentences=_sentences(sweep, failures),
        tables={"sweep": table, "stable": stable},
        shown=[_where_they_differ(table)],
        inputs=cohort.hashes,
        said=sweep.problem.priorities.vocabulary,
    )


def effort(sweep: Sweep) -> Progress:
    message = f"{sweep.solves:,} solves; {sweep.resumed:,} scenarios were already done."
    return Progress("sweep", "ended", message)


def lost_cluster(address: str, folder: object) -> str:
    return (
        f"the Dask scheduler at {address} went away. The finished scenarios are kept in {folder}: "
        "run the same command again, with or without --dask, to resume"
    )


def _why(error: BaseException) -> str:
    if isinstance(error, BrokenExecutor):
        return "its worker process died, perhaps for lack of memory"
    return str(worded(error)) or type(error).__name__


def _table(sweep: Sweep) -> View:
    header = [*_COLUMNS, *(goal.name for goal in sweep.problem.goals)]
    rows: list[list[Any]] = []
    for name, result in sweep.results.items():
        if scored := sweep.solved.get(name):
            about = scored.status, scored.outcome, not scored.dominated
            rows.append([name, *about, *top_shares(scored.assignment), *scored.totals])
        else:
            rows.append(
                [name, "not run" if result is None else "failed", *[None] * len(header[2:])]
            )
    return View("Scenarios", header, rows)


def _where_they_differ(table: View) -> View:
    columns = [
        column
        for column in zip(table.header, *table.rows, strict=True)
        if column[0] in _COLUMNS or len({*column[1:]} - {None}) > 1
    ]
    header, *rows = zip(*columns, strict=True)
    return View("Scenarios, and the totals on which they differ", header, rows)


def _sentences(sweep: Sweep, failures: dict[str, str]) -> list[str]:
    best = {scored.outcome: not scored.dominated for scored in sweep.solved.values()}
    lines = [
        f"{plural(len(sweep.solved), 'solved scenario')} gave "
        f"{plural(len(best), 'distinct outcome')}, {sum(best.values())} of them non-dominated.",
        f"{len(sweep.stable):,} of {len(sweep.problem.cohort.cadets):,} cadets "
        "get the same AFSC in all of them.",
        *(f"{name} failed: {why}" for name, why in failures.items()),
    ]
    if sweep.not_run:
        left = plural(len(sweep.not_run), "scenario")
        lines.append(f"The sweep stopped with {left} not run. The same command resumes it.")
    return lines
