"""A sweep as tables and sentences."""

from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from typing import Any

from goalprog.analysis.sweep.findings import Sweep
from goalprog.analysis.sweep.running import Finished
from goalprog.analysis.sweep.scenarios import Scenario
from goalprog.priorities.schema import goal_names
from goalprog.priorities.titles import Titles
from goalprog.progress import Progress
from goalprog.report.answers.analysis import Analysis
from goalprog.report.files.views import top_shares
from goalprog.report.wording.failures import worded
from goalprog.report.wording.figures import side_by_side
from goalprog.tables.view import View
from goalprog.terms import Terms
from goalprog.words import key, plural

_COLUMNS = ("scenario", "status", "outcome", "non_dominated", "top_1", "top_3")
_MOST_OUTCOMES_SHOWN = 24


def progress(terms: Terms, finished: Finished) -> Progress:
    scenario, result, done, planned = finished
    status = "failed" if isinstance(result, BaseException) else result.status
    return Progress(
        scenario.name, status, f"{done}/{planned} {_described(scenario, terms)}: {status}"
    )


def _described(scenario: Scenario, terms: Terms) -> str:
    """A scenario's label for readers, such as `Targets, then Caps; Targets penalty 75`."""
    titles, known = Titles(scenario.priorities, terms), goal_names(scenario.priorities.goals)
    order = ", then ".join(titles.of_level(map(key, goals)) for goals in scenario.order)
    settings = []
    for path, value in scenario.settings:
        first, *rest = (key(part) for part in path.split("."))
        owner = titles.of(first) if rest and first in known else first
        settings.append(" ".join([owner, *rest, value]).replace("_", " "))
    return "; ".join(filter(None, [order, *settings])) or "As in the file"


def present(sweep: Sweep, scenarios: Sequence[Scenario]) -> Analysis:
    terms, table = sweep.problem.terms, _table(sweep)
    title = terms.fill("{People} with the same {place} in every scenario")
    stable = View(title, [terms.key("person"), terms.key("place")], sweep.constant)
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
        sentences=_sentences(
            sweep,
            {_described(it, terms): failures[it.name] for it in scenarios if it.name in failures},
            any(scenario.settings for scenario in scenarios),
        ),
        tables={"sweep": table, "stable": stable},
        shown=_in_figures(sweep, scenarios, table),
        inputs=sweep.problem.instance.hashes,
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


def _in_figures(sweep: Sweep, scenarios: Sequence[Scenario], table: View) -> list[View]:
    """A table of each scenario's outcome number and, if outcomes differ, one of their figures."""
    rows = [
        [_described(scenario, sweep.problem.terms), *row[1:3]]
        for scenario, row in zip(scenarios, table.rows, strict=True)
    ]
    listed = View("Scenarios", ["Scenario", "Status", "Outcome"], rows)
    outcomes = {scored.outcome: scored for scored in reversed(sweep.solved.values())}
    shown = {str(k): outcomes[k] for k in sorted(outcomes)[:_MOST_OUTCOMES_SHOWN]}
    compared = side_by_side({k: scored.assignment for k, scored in shown.items()}, differing=True)
    beaten = [
        "Another is at least as good on every goal",
        *(scored.dominated for scored in shown.values()),
    ]
    heading = "The outcomes" if len(shown) == len(outcomes) else f"The first {len(shown)} outcomes"
    where = View(f"{heading}, where they differ", compared.header, [*compared.rows, beaten])
    return [listed, where] if len(shown) > 1 else [listed]


def _sentences(sweep: Sweep, failures: dict[str, str], is_varied: bool) -> list[str]:
    terms = sweep.problem.terms
    best = {scored.outcome: not scored.dominated for scored in sweep.solved.values()}
    lines = [
        f"{plural(len(sweep.solved), 'solved scenario')} gave "
        f"{plural(len(best), 'distinct outcome')}, {sum(best.values())} beaten by no other.",
        f"{len(sweep.constant):,} of {terms.count_people(len(sweep.problem.instance.people))} "
        f"get the same {terms.place} in all of them.",
        *["All are measured against the file's own bounds, whatever theirs."] * is_varied,
        *(f"{name} failed: {why}" for name, why in failures.items()),
    ]
    if sweep.not_run:
        left = plural(len(sweep.not_run), "scenario")
        lines.append(f"The sweep stopped with {left} not run. The same command resumes it.")
    return lines
