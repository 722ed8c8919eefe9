"""Name a few constraints that cannot hold together: an irreducible infeasible subsystem."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np

from goalprog.arrays import Flags, Ints
from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.continuous import two_sided
from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.search.farkas import farkas_proof

RowId: TypeAlias = tuple[int, int]
"""The index of a rule in a list of rules, and the number of some rows within that rule."""
_SHARE = 0.25
"""Each feasibility test's share of the remaining time. A timeout only enlarges the conflict."""

T = TypeVar("T")


class Shrunk(NamedTuple, Generic[T]):
    constraints: list[T]
    irreducible: bool
    """Whether every feasibility test was decided, so that no constraint can be left out."""


class FarkasSupport(NamedTuple):
    """The rows and the variables' bounds that a proof of infeasibility uses."""

    rows: Flags
    lower_bounds: Flags
    upper_bounds: Flags


def farkas_support(start: SolveState, rules: Rows, clock: Clock) -> FarkasSupport | None:
    """The support of a Farkas proof that the LP relaxation of `start` under `rules` is infeasible.

    None if no proof is found.
    """
    model, (constraints, places, _) = start.encoding.model, two_sided(rules.matrix, rules.rhs)
    proof = farkas_proof(model.with_rows(constraints), clock)
    if proof is None:
        return None
    multipliers = proof.rows[len(model.constraints) :]
    bounds = proof.columns[: len(start.region.variables)]
    return FarkasSupport(multipliers[places] != 0, bounds < 0, bounds > 0)


def find_conflict(
    start: SolveState, rules: Sequence[tuple[Rows, Ints]], clock: Clock
) -> list[RowId]:
    """Find a small infeasible subset of `rules`, which must be jointly infeasible.

    Each rule comes with a number for each of its rows. Rows with one number are kept or dropped
    together.
    """

    def under(chosen: list[RowId]) -> SolveState:
        parts = (
            rows.select(np.isin(numbers, [number for rule, number in chosen if rule == k]))
            for k, (rows, numbers) in enumerate(rules)
        )
        return start.subject_to(part for part in parts if part.labels)

    every = [
        (k, number)
        for k, (_, numbers) in enumerate(rules)
        for number in np.unique(numbers).tolist()
    ]
    return shrink_conflict(every, under, clock).constraints


def shrink_conflict(
    every: list[T], under: Callable[[list[T]], SolveState], clock: Clock
) -> Shrunk[T]:
    """Shrink the infeasible set `every` to an IIS by Junker's QuickXplain.

    Earlier constraints are preferred. `under` builds the model with only the given constraints. If
    time runs out, the answer is still infeasible but may not be irreducible.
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
