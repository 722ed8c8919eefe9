"""The column that bears a goal's worst miss, where every miss is a whole number of steps."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.tolerances import SAME_COST


@dataclass(frozen=True, eq=False)
class Worst:
    """A limit on it is a whole limit on each row's miss, which a relaxation would not round."""

    column: int
    stretches: Ints
    """The columns that hold the steps of every row's miss, each at one rate."""
    starts: Floats
    """The row's cost as its miss enters each stretch. At its first, that is 0 or less."""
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
        """What the next step above this cost comes to, in each row that has one, least first."""
        steps = self._steps_within(cost)
        full = steps == self.lengths
        entered = (self.starts <= 0) | np.roll(full, 1)
        return np.unique((self.starts + self.rates * (steps + 1))[entered & ~full])

    def _steps_within(self, limit: float) -> Floats:
        room = limit - self.starts + SAME_COST * (abs(limit) + np.abs(self.starts))
        steps: Floats = np.clip(np.floor(room / self.rates), 0, self.lengths)
        return steps
