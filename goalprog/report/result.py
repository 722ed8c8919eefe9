"""An assignment as the public interface returns it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from goalprog.analysis.claims import Claim
from goalprog.cohort.folders import afccps_solutions_file
from goalprog.methods.assignment import Assignment
from goalprog.report import pages, verdict, views
from goalprog.report.analysis import as_html
from goalprog.report.brief import Brief
from goalprog.report.earlier import point_back, record_in, same_run
from goalprog.report.notes import warnings
from goalprog.report.summary import resolved_yaml, summary, to_json
from goalprog.report.workbook import workbook
from goalprog.tables.saving import save_files

if TYPE_CHECKING:
    from pandas import DataFrame

ALWAYS_WRITTEN = ("assignments.csv", "goals.csv", "summary.json", "report.html")
SOMETIMES_WRITTEN = ("results.xlsx", "Solutions.csv", "changes.csv", "resolved.yaml")


class Result:
    """An assignment and its figures. Made by `solve`, `replan` and `score`."""

    def __init__(self, assignment: Assignment, trades: Sequence[Claim] | None = None) -> None:
        self._assignment, self._trades = assignment, trades

    @property
    def status(self) -> str:
        """`optimal` if proven, else `feasible`. A scored assignment may be `infeasible`."""
        return self._assignment.status

    @property
    def objective(self) -> float:
        """The value of all goals, or the utility under the classic and original methods."""
        return self._assignment.objective

    @property
    def assignments(self) -> "DataFrame":
        """A row for each cadet, in input order."""
        return views.assignments(self._assignment).frame()

    @property
    def afscs(self) -> "DataFrame":
        """A row for each AFSC: what it asked for, what it got, and its misses."""
        return views.afscs(self._assignment).frame()

    @property
    def goals(self) -> "DataFrame":
        """A row for each goal and AFSC."""
        return views.goals(self._assignment).frame()

    @property
    def levels(self) -> "DataFrame":
        """A row for each pass."""
        return views.levels(self._assignment).frame()

    @property
    def changes(self) -> "DataFrame":
        """A row for each cadet who moves, joins or withdrew since the published assignment."""
        return views.changes(self._assignment).frame()

    def summary(self) -> dict[str, Any]:
        """What summary.json holds."""
        return summary(self._assignment)

    def write(self, folder: str | Path, *, excel: bool = False, afccp: bool = False) -> list[str]:
        """Write the files that `goalprog run` writes. Returns their names.

        A result of other inputs that is there already is kept, in a folder under `earlier`.
        """
        assignment, folder = self._assignment, Path(folder)
        cohort, tables = assignment.problem.cohort, views.saved(assignment)
        files = {f"{name}.csv": view.csv() for name, view in tables.items()}
        files["report.html"] = pages.assignment_page(assignment, brief_of(self))
        repeated_in_place = str((folder / "resolved.yaml").resolve()) in cohort.hashes
        if cohort.data and not repeated_in_place:
            files["resolved.yaml"] = resolved_yaml(assignment.problem, folder)
        if excel:
            files["results.xlsx"] = workbook(views.sheets(assignment))
        afccp_name = afccps_solutions_file(cohort.data)
        if afccp:
            names = filter(None, ["Solutions.csv", afccp_name])
            files |= dict.fromkeys(names, views.afccp_solution(assignment).csv())
        files["summary.json"] = to_json(now := self.summary()).encode()
        return save_files(
            folder,
            files,
            cohort.hashes,
            same_work=lambda: same_run(record_in(folder / "summary.json"), now),
            companions=[*SOMETIMES_WRITTEN, *filter(None, [afccp_name])],
            settle=point_back,
        )

    def __repr__(self) -> str:
        assignment = self._assignment
        doubts = (f"Warning: {line}" for line in warnings(assignment.problem))
        lines = [
            *verdict.alarms(assignment),
            *verdict.sentences(assignment),
            *brief_of(self).sentences(),
            *doubts,
        ]
        return assignment.problem.priorities.vocabulary("\n".join(lines))

    def _repr_html_(self) -> str:
        return as_html(repr(self).splitlines(), self.levels)


def assignment_of(result: Result) -> Assignment:
    """The facts behind a result, for the rest of goalprog."""
    return result._assignment


def renamed(result: Result, name: str) -> Result:
    problem = result._assignment.problem
    problem = replace(problem, priorities=problem.priorities.replace(name=name))
    return Result(replace(result._assignment, problem=problem), result._trades)


def is_priced(result: Result) -> bool:
    """Whether it has its trades, or is of a method that makes none."""
    can_trade = result._assignment.method in ("lexicographic", "weighted")
    return result._trades is not None or not can_trade


def brief_of(result: Result) -> Brief:
    return Brief.of(result._assignment, result._trades)
