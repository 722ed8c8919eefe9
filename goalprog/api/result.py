"""An assignment as the public interface returns it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from goalprog.airforce import afccp as afccp_files
from goalprog.airforce.priorities import Priorities
from goalprog.analysis.claims import Claim
from goalprog.methods.assignment import Assignment
from goalprog.report.answers.analysis import as_html
from goalprog.report.files import views
from goalprog.report.files.earlier import point_back, record_in, same_run
from goalprog.report.files.summary import resolved_yaml, summary, to_json
from goalprog.report.files.workbook import workbook
from goalprog.report.pages.assignment import assignment_page
from goalprog.report.wording import verdict
from goalprog.report.wording.brief import Brief
from goalprog.report.wording.notes import warnings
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
        """A row for each person, in input order."""
        return views.assignments(self._assignment).frame()

    @property
    def places(self) -> "DataFrame":
        """A row for each place: what it asked for, what it got, and its misses."""
        return views.places(self._assignment).frame()

    afscs = places

    @property
    def goals(self) -> "DataFrame":
        """A row for each goal and place."""
        return views.goals(self._assignment).frame()

    @property
    def levels(self) -> "DataFrame":
        """A row for each pass."""
        return views.levels(self._assignment).frame()

    @property
    def changes(self) -> "DataFrame":
        """A row for each person who moves, joins or withdrew since the published assignment."""
        return views.changes(self._assignment).frame()

    def summary(self) -> dict[str, Any]:
        """What summary.json holds."""
        return summary(self._assignment)

    def write(self, folder: str | Path, *, excel: bool = False, afccp: bool = False) -> list[str]:
        """Write the files that `goalprog run` writes. Returns their names.

        An existing result from other inputs or settings is moved to a folder under `earlier`.

        Args:
            folder: Where to write. It is made if it does not exist.
            excel: Also write results.xlsx.
            afccp: Also write the assignment as afccp loads it.
        """
        assignment, folder = self._assignment, Path(folder)
        instance, tables = assignment.problem.instance, views.saved(assignment)
        files = {f"{name}.csv": view.csv() for name, view in tables.items()}
        files["report.html"] = assignment_page(assignment, brief_of(self))
        repeated_in_place = str((folder / "resolved.yaml").resolve()) in instance.hashes
        if instance.data and not repeated_in_place:
            files["resolved.yaml"] = resolved_yaml(assignment.problem, folder)
        if excel:
            files["results.xlsx"] = workbook(views.sheets(assignment))
        afccp_names = afccp_files.solution_file_names(assignment)
        if afccp:
            files |= dict.fromkeys(afccp_names, afccp_files.solution(assignment))
        files["summary.json"] = to_json(now := self.summary()).encode()
        return save_files(
            folder,
            files,
            instance.hashes,
            same_work=lambda: same_run(record_in(folder / "summary.json"), now),
            companions=[*SOMETIMES_WRITTEN, *afccp_names],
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
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return as_html(repr(self).splitlines(), self.levels)


def assignment_of(result: Result) -> Assignment:
    """The Assignment inside a result, for use within goalprog."""
    return result._assignment


def priorities_of(result: Result) -> Priorities:
    return cast(Priorities, result._assignment.problem.priorities)


def renamed(result: Result, name: str) -> Result:
    problem = result._assignment.problem
    problem = replace(problem, priorities=problem.priorities.replace(name=name))
    return Result(replace(result._assignment, problem=problem), result._trades)


def is_priced(result: Result) -> bool:
    """Whether the result's trades have been computed, or it cannot have any."""
    can_trade = result._assignment.solved and result._assignment.problem.method.weighs_the_goals
    return result._trades is not None or not can_trade


def brief_of(result: Result) -> Brief:
    return Brief.of(result._assignment, result._trades)
