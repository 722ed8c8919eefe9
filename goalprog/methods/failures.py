"""Exceptions for a method that finds no assignment. `report.wording.failures` words them."""

from collections.abc import Sequence

from goalprog.engine.reasons import Reason
from goalprog.goals.measure import Measure
from goalprog.methods.supply import OversizedGroup, Pool
from goalprog.terms import Terms


class UnsolvedError(Exception):
    pass


class RulesConflictError(UnsolvedError):
    """The hard rules are infeasible: for an `evident` reason, or because `rows` conflict."""

    def __init__(
        self,
        evident: Pool | OversizedGroup | None,
        rows: Sequence[tuple[Measure, int]],
        pinned: int,
        stage: str,
        terms: Terms,
    ) -> None:
        super().__init__(evident, rows, pinned, stage, terms)
        self.evident, self.rows, self.pinned = evident, rows, pinned
        self.stage, self.terms = stage, terms


class NoSolutionError(UnsolvedError):
    def __init__(self, reason: Reason | None) -> None:
        super().__init__(reason)
        self.reason = reason
