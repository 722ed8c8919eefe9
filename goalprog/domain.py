"""The extension point for a kind of allocation: its goals, methods, reader and report parts.

`Domain` provides what every allocation needs. An application with more, such as the Air Force,
subclasses it. Lower layers reach it through `priorities.domain` and never import the subclass.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from pathlib import Path
from typing import Any, ClassVar

from numpy.typing import NDArray

from goalprog.errors import Findings, refuse
from goalprog.goals.base import Goal
from goalprog.goals.catalogue import BUILT_IN
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import Pairs
from goalprog.methods.assignment import Assignment
from goalprog.methods.method import Method
from goalprog.methods.ordered import Lexicographic, Weighted
from goalprog.methods.problem import Problem
from goalprog.methods.stable import Stable
from goalprog.priorities.data import Data
from goalprog.priorities.schema import BasePriorities
from goalprog.reading.column_map import ColumnMap, Roles
from goalprog.reading.folders import neutral_tables
from goalprog.reading.reader import Reader
from goalprog.report.pages.charts import Bars
from goalprog.report.wording.unused import Remark
from goalprog.tables import limits
from goalprog.tables.grid import Sheet
from goalprog.terms import Terms


class Domain:
    goal_kinds: ClassVar[tuple[type[Goal], ...]] = BUILT_IN
    """The goals that a priorities file can name."""
    implied_kinds: ClassVar[tuple[type[Goal], ...]] = ()
    """The goals that a setting or a method adds. Their names are reserved."""
    methods: ClassVar[Mapping[str, Method]] = {
        method.name: method for method in (Weighted(), Lexicographic(), Stable())
    }
    data_model: ClassVar[type[Data]] = Data
    roles: ClassVar[Roles] = Reader.roles
    settings: ClassVar[tuple[str, ...]] = ()
    """Settings that are left out when a file is written in the neutral spelling, if at default."""
    unfamiliar_keys: ClassVar[frozenset[str]] = frozenset()
    """Keys that are never suggested to the author of a file in the neutral spelling."""
    may_be_off: ClassVar[tuple[str, ...]] = ()
    """Settings that accept `off`, which is read as None."""

    # Reading

    def goals_offered(self, terms: Terms) -> tuple[type[Goal], ...]:
        """The goals that appear in suggestions and in the JSON Schema."""
        return BUILT_IN if terms.is_neutral else self.goal_kinds

    def roles_offered(self, terms: Terms) -> Roles:
        return Reader.roles if terms.is_neutral else self.roles

    def reader(
        self, data: Mapping[str, Any], needs: Set[str], terms: Terms, sheets: Sequence[Sheet]
    ) -> Reader:
        """The reader that suits this `data`, the columns that the goals need, and these sheets."""
        return Reader(terms, ColumnMap.of(data, Reader.roles, terms))

    def find_tables(
        self, path: Path, findings: Findings, given: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Find the tables in a folder or a workbook, and return the `data` that names them.

        `given` is the rest of the user's `data`. The result is empty if no tables are found.
        """
        return neutral_tables(path)

    def data_as_read_by(self, version: str, data: Mapping[str, Any]) -> Mapping[str, Any]:
        """Adjust a saved run's `data` so that its tables are read as in release `version`."""
        return data

    # Solving

    def eligible(self, instance: Instance, priorities: BasePriorities) -> Pairs:
        """The pairs that may be assigned: the candidate pairs that meet every requirement.

        If the places rank the people, a place takes only the people whom it ranks.
        """
        pairs, ranked = self.candidate_pairs(instance, priorities), instance.pairs.get("place_rank")
        if pairs is None:
            pairs = ranked.pairs if ranked else every_pair(instance)
        elif ranked:
            pairs = pairs[pairs.is_in(ranked.pairs)]
        if len(pairs) > limits.PAIRS:
            raise refuse(
                instance.people.table.source,
                f"{len(pairs):,} pairs are listed, and the limit is {limits.PAIRS:,}",
            )
        return instance.meeting_requirements(pairs)

    def candidate_pairs(self, instance: Instance, priorities: BasePriorities) -> Pairs | None:
        """The pairs that the setting `eligible` allows, or None if it allows every pair."""
        if self.eligibility_rule(instance, priorities) == "all":
            return None
        return instance.pairs["rank"].pairs | Pairs.one_each(instance.people.pinned)

    def eligibility_rule(self, instance: Instance, priorities: BasePriorities) -> str:
        return priorities.eligible

    def implied_goals(self, instance: Instance, priorities: BasePriorities) -> list[Goal]:
        return []

    # Reporting

    def remarks(self, problem: Problem) -> Iterator[Remark]:
        """Warnings and notes about the settings and columns that this domain adds."""
        yield from ()

    def person_columns(self, assignment: Assignment) -> dict[str, list[Any]]:
        """Extra columns for assignments.csv, with a cell for each pair in `assignment.listing`."""
        return {}

    def counted_in_places(self, assignment: Assignment) -> dict[str, NDArray[Any]]:
        """Extra head counts for the places' sheet, each as a flag for every chosen pair."""
        return {}

    def averaged_in_places(self, assignment: Assignment) -> dict[str, NDArray[Any]]:
        """Extra averages for the places' sheet, each as a value for every chosen pair."""
        return {}

    def panels(self, assignment: Assignment) -> list[list[Bars]]:
        """Extra charts for the report, grouped into panels. A panel stacks its charts."""
        return []


def every_pair(instance: Instance) -> Pairs:
    people, places, terms = len(instance.people), len(instance.places), instance.terms
    if people * places > limits.PAIRS:
        size = f"{terms.count_people(people)} by {terms.count_places(places)}"
        cause = f"{size} is over the limit of {limits.PAIRS:,} pairs"
        raise refuse(
            instance.people.table.source, f"{cause}; with `eligible: listed` only choices count"
        )
    return Pairs.every(people, places)
