"""What it would take, and what it would cost, to insist on one more thing."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Ints
from goalprog.clock import Clock
from goalprog.cohort.cohort import Cohort
from goalprog.engine.insisting import insist_on
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Objective, Rows
from goalprog.methods.assignment import Assignment
from goalprog.methods.ordered import History


class Move(NamedTuple):
    cadet: str
    source: str
    destination: str


@dataclass(frozen=True, eq=False)
class WhatIf:
    alternative: Assignment | None
    """The nearest assignment that pays no more than `cost`, if any was found."""
    level: int | None = None
    """The first level that would suffer, from 1. None if none would."""
    cost: float = 0
    moves: tuple[Move, ...] = ()
    proven: bool = True

    def outdoes(self, actual: Assignment) -> bool:
        """Whether a run that was never proven may simply have overlooked the alternative."""
        if actual.status == "optimal" or self.alternative is None:
            return False
        spared = zip(self.alternative.levels, actual.levels[: (self.level or 1) - 1], strict=False)
        return self.level is None or any(theirs.value > ours.best for theirs, ours in spared)


def insist(history: History, rule: Rows, clock: Clock, first_mover: int | None = None) -> WhatIf:
    """The first level that the rule would cost, and the nearest assignment that pays no more."""
    actual = history.assignment
    point = Point.whole(history.formulation.point(actual.afsc_of))
    forced, level, cost, certain = insist_on(
        lambda state: state.subject_to([rule]), history.states, point, clock
    )
    if forced.failed:
        return WhatIf(None, proven=forced.status == "infeasible")
    nearest = forced.then(_staying(history, actual.afsc_of), clock.part(0.5))
    alternative = Assignment.scored(actual.problem, history.formulation.afsc_of(nearest))
    return WhatIf(
        alternative,
        level=level + 1 if certain and level is not None else None,
        cost=float(cost),
        moves=_chain(actual.problem.cohort, actual.afsc_of, alternative.afsc_of, first_mover),
        proven=nearest.status == "optimal" and actual.status == "optimal",
    )


def _staying(history: History, afsc_of: Ints) -> Objective:
    return Objective((Rows.linear("stays", csr_array(history.formulation.point(afsc_of)[None])),))


def _chain(cohort: Cohort, before: Ints, after: Ints, first: int | None) -> tuple[Move, ...]:
    """The moves, each followed where possible by the one that makes room for it."""
    waiting, moves, entered = np.flatnonzero(before != after).tolist(), [], None
    while waiting:
        cadet = min(
            waiting, key=lambda c: (c != first, before[c] != entered, before[c] in after[waiting])
        )
        waiting.remove(cadet)
        entered = after[cadet]
        moves.append(
            Move(cohort.cadets.ids[cadet], cohort.code(before[cadet]), cohort.code(entered))
        )
    return tuple(moves)
