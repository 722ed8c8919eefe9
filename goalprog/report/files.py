"""Which files each kind of result is saved as."""

from pathlib import Path

from goalprog.analysis.comparison import Comparison
from goalprog.analysis.frontier import Frontier
from goalprog.analysis.replan import changes
from goalprog.analysis.sweep.findings import Sweep
from goalprog.methods.outcome import Outcome
from goalprog.report import pages, views
from goalprog.report.summary import resolved_yaml, summary, to_json
from goalprog.report.workbook import workbook
from goalprog.tables.view import View

OUTCOME_FILES = ("assignments.csv", "goals.csv", "summary.json", "report.html")
OPTIONAL_FILES = ("results.xlsx", "Solutions.csv", "changes.csv")


def outcome_tables(outcome: Outcome) -> dict[str, View]:
    """Those that are saved as CSV files."""
    tables = {"assignments": views.assignments(outcome), "goals": views.goals(outcome)}
    if outcome.problem.cohort.published is not None:
        tables["changes"] = changes(outcome)
    return tables


def outcome_files(
    outcome: Outcome, folder: Path, excel: bool = False, afccp: bool = False
) -> dict[str, bytes]:
    tables = outcome_tables(outcome)
    files = {f"{name}.csv": view.csv() for name, view in tables.items()}
    files["report.html"] = pages.outcome_page(outcome)
    if outcome.problem.cohort.data:
        files["resolved.yaml"] = resolved_yaml(outcome.problem, folder)
    if excel:
        more = {
            view.__name__: view(outcome) for view in (views.levels, views.misses, views.choices)
        }
        files["results.xlsx"] = workbook(tables | more)
    if afccp:
        files["Solutions.csv"] = views.afccp_solution(outcome).csv()
    return files | {"summary.json": to_json(summary(outcome)).encode()}


def comparison_files(comparison: Comparison, excel: bool = False) -> dict[str, bytes]:
    movers = comparison.movers()
    files = {
        "report.html": pages.comparison_page(comparison),
        "movers.csv": movers.csv(),
        "comparison.json": to_json(comparison.summary()).encode(),
    }
    if excel:
        tables = comparison.overview(), comparison.by_level(), comparison.by_goal(), movers
        names = "overview", "levels", "goals", "movers"
        files["comparison.xlsx"] = workbook(dict(zip(names, tables, strict=True)))
    return files


def frontier_files(frontier: Frontier) -> dict[str, bytes]:
    points = enumerate(frontier.points, 1)
    return {
        "frontier.html": pages.frontier_page(frontier),
        "frontier.csv": frontier.view().csv(),
        **{f"point-{k}.csv": views.assignments(point.outcome).csv() for k, point in points},
    }


def sweep_files(sweep: Sweep) -> dict[str, bytes]:
    return {"sweep.csv": sweep.table.csv(), "stable.csv": sweep.stable().csv()}
