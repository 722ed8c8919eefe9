"""Name a few constraints that cannot hold together: an irreducible infeasible subsystem."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np

from goalprog.arrays import Flags
from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.continuous import two_sided
from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.search.farkas import farkas_proof

RowId: TypeAlias = tuple[int, int]
"""A place in a list of rules, and a row of that rule."""
_SHARE = 0.25
"""Of the time that remains, for each trial. One that runs out only leaves the answer larger."""

T = TypeVar("T")


class Shrunk(NamedTuple, Generic[T]):
    constraints: list[T]
    irreducible: bool
    """Every trial was decided, so none of the constraints can be left out."""


class FarkasSupport(NamedTuple):
    """The rows and the variables' bounds that a proof of infeasibility uses."""

    rows: Flags
    lower_bounds: Flags
    upper_bounds: Flags


def farkas_support(start: SolveState, rules: Rows, clock: Clock) -> FarkasSupport | None:
    """What makes the linear relaxation of `start` under `rules` infeasible, if anything does."""
    model, (constraints, places, _) = start.encoding.model, two_sided(rules.matrix, rules.rhs)
    proof = farkas_proof(model.with_rows(constraints), clock)
    if proof is None:
        return None
    multipliers = proof.rows[len(model.constraints) :]
    bounds = proof.columns[: len(start.region.variables)]
    return FarkasSupport(multipliers[places] != 0, bounds < 0, bounds > 0)


def find_conflict(start: SolveState, rules: Sequence[Rows], clock: Clock) -> list[RowId]:
    """Among rows that are known to conflict."""

    def under(chosen: list[RowId]) -> SolveState:
        parts = [
            rows.select(np.array([row for rule, row in chosen if rule == number], np.intp))
            for number, rows in enumerate(rules)
        ]
        return start.subject_to(part for part in parts if part.labels)

    every = [(number, row) for number, rows in enumerate(rules) for row in range(len(rows.rhs))]
    return shrink_conflict(every, under, clock).constraints


def shrink_conflict(
    every: list[T], under: Callable[[list[T]], SolveState], clock: Clock
) -> Shrunk[T]:
    """Junker's QuickXplain, which favours the earlier constraints. `under` imposes just some.

    If time runs out, the answer still conflicts but may be larger than it need be.
    """
    all_decided = True

    def conflicts(chosen: list[T]) -> bool:
        nonlocal all_decided
        status = "unknown"
        if not clock.expired:
            status = under(chosen).then(Objective(()), clock.part(_SHARE)).status
        all_decided &= status != "unknown"
        return status == "infeasible"

    def needed(kept: list[T], suspects: list[T], kept_grew: bool) -> list[T]:
        if kept_grew and conflicts(kept):
            return []
        if len(suspects) <= 1:
            return suspects
        early, late = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        late = needed(kept + early, late, True)
        return needed(kept + late, early, bool(late)) + late

    return Shrunk(needed([], every, True), all_decided)
