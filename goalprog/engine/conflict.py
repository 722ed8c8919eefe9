"""Name a small set of constraints that cannot hold together."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import Objective, Rows

RowId: TypeAlias = tuple[int, int]
"""A place in a list of rules, and a row of that rule."""
_SHARE = 0.25
"""Of the time that remains, for each trial. One that runs out only leaves the answer larger."""


T = TypeVar("T")


def find_conflict(start: SolveState, rules: Sequence[Rows], clock: Clock) -> list[RowId]:
    """Among rows that are known to conflict."""

    def under(chosen: list[RowId]) -> SolveState:
        parts = [
            rows.select(np.array([row for rule, row in chosen if rule == number], np.intp))
            for number, rows in enumerate(rules)
        ]
        return start.subject_to(part for part in parts if part.labels)

    every = [(number, row) for number, rows in enumerate(rules) for row in range(len(rows.rhs))]
    return shrink_conflict(every, under, clock)


def shrink_conflict(
    every: list[T], under: Callable[[list[T]], SolveState], clock: Clock
) -> list[T]:
    """Junker's QuickXplain, which favours the earlier constraints. `under` imposes just some.

    Nothing in the answer can be left out. If time runs out it still conflicts, but may be larger.
    """

    def conflicts(chosen: list[T]) -> bool:
        if clock.expired:
            return False
        return under(chosen).then(Objective(()), clock.part(_SHARE)).status == "infeasible"

    def needed(kept: list[T], suspects: list[T], kept_grew: bool) -> list[T]:
        if kept_grew and conflicts(kept):
            return []
        if len(suspects) <= 1:
            return suspects
        early, late = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        late = needed(kept + early, late, True)
        return needed(kept + late, early, bool(late)) + late

    return needed([], every, True)
