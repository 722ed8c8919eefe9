"""Name a small set of hard rows that cannot hold together."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import Objective, Rows

RowId: TypeAlias = tuple[int, int]
"""A place in a list of rules, and a row of that rule."""
_SHARE = 0.25
"""Of the time that remains, for each trial. One that runs out only leaves the answer larger."""


def find_conflict(start: SolveState, rules: Sequence[Rows], clock: Clock) -> list[RowId]:
    """Shrink infeasible rules by Junker's QuickXplain, which favours the earlier ones.

    No row of the answer can be left out. If time runs out it still conflicts, but may be larger.
    """

    def conflicts(chosen: list[RowId]) -> bool:
        if clock.expired:
            return False
        parts = [
            rows.select(np.array([row for rule, row in chosen if rule == number], np.intp))
            for number, rows in enumerate(rules)
        ]
        attempt = start.subject_to(part for part in parts if part.labels)
        return attempt.then(Objective(()), clock.part(_SHARE)).status == "infeasible"

    def needed(kept: list[RowId], suspects: list[RowId], kept_grew: bool) -> list[RowId]:
        if kept_grew and conflicts(kept):
            return []
        if len(suspects) <= 1:
            return suspects
        early, late = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        late = needed(kept + early, late, True)
        return needed(kept + late, early, bool(late)) + late

    every = [(number, row) for number, rows in enumerate(rules) for row in range(len(rows.rhs))]
    return needed([], every, False)
