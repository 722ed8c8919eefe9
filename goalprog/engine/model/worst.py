"""The column for a minimax goal's worst miss, where every miss is a whole number of steps."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.tolerances import SAME_COST


@dataclass(frozen=True, eq=False)
class Worst:
    """A minimax goal's worst-miss column, and the segments of each row's miss.

    An upper bound on the column gives an integer bound on each row's miss, which is tighter than
    what the LP relaxation implies.
    """

    column: int
    stretches: Ints
    """The column of each segment of each row's miss. A segment has a constant cost per step."""
    starts: Floats
    """The row's cost at the start of each segment. It is 0 or less for a row's first segment."""
    rates: Floats
    lengths: Floats

    def shifted(self, by: int) -> Self:
        return replace(self, column=self.column + by, stretches=self.stretches + by)

    def at_most(self, model: Model, limit: float) -> Model:
        upper = model.columns.upper.copy()
        upper[self.column] = min(upper[self.column], limit)
        upper[self.stretches] = np.minimum(upper[self.stretches], self._steps_within(limit))
        return replace(model, columns=replace(model.columns, upper=upper))

    def next_costs(self, cost: float) -> Floats:
        """For each row that can exceed `cost`, its smallest cost above it. Sorted and unique."""
        steps = self._steps_within(cost)
        full = steps == self.lengths
        entered = (self.starts <= 0) | np.roll(full, 1)
        return np.unique((self.starts + self.rates * (steps + 1))[entered & ~full])

    def _steps_within(self, limit: float) -> Floats:
        room = limit - self.starts + SAME_COST * (abs(limit) + np.abs(self.starts))
        steps: Floats = np.clip(np.floor(room / self.rates), 0, self.lengths)
        return steps
