"""Exceptions for a method that finds no assignment. `report.wording.failures` words them."""

from collections.abc import Sequence

from goalprog.engine.reasons import Reason
from goalprog.goals.measure import Measure
from goalprog.methods.supply import Pool
from goalprog.terms import Terms


class UnsolvedError(Exception):
    pass


class RulesConflictError(UnsolvedError):
    """The hard rules are infeasible: `pool` has a shortage, or the given `rows` conflict."""

    def __init__(
        self,
        pool: Pool | None,
        rows: Sequence[tuple[Measure, int]],
        pinned: int,
        stage: str,
        terms: Terms,
    ) -> None:
        super().__init__(pool, rows, pinned, stage, terms)
        self.pool, self.rows, self.pinned, self.stage, self.terms = pool, rows, pinned, stage, terms


class NoSolutionError(UnsolvedError):
    def __init__(self, reason: Reason | None) -> None:
        super().__init__(reason)
        self.reason = reason
