"""A program part-way through its levels: the model, with every earlier level held."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine.covers import cover_cuts
from goalprog.engine.encoding import encode
from goalprog.engine.lattice import at_least, step_of
from goalprog.engine.model import Choices, Columns, Constraints, Model
from goalprog.engine.rows import Rows


@dataclass(frozen=True, eq=False)
class Stage:
    variables: Columns
    """The decision variables, which are the model's first columns."""
    model: Model
    fills: tuple[Callable[[Floats], Floats], ...] = ()

    @classmethod
    def over(cls, variables: Columns, choices: Choices) -> Self:
        count = len(variables)
        return cls(variables, Model(variables, choices, Constraints.none(count), np.zeros(count)))

    @property
    def step(self) -> float:
        """The objective's values lie whole steps apart. 0 if no such step is known."""
        return step_of(self.model.gain, self.model.columns.whole)

    def aiming_at(self, goals: Iterable[Rows]) -> Self:
        """Add these goals' rows, and make their value the objective."""
        columns, parts, fills = self.model.columns, [self.model.constraints], list(self.fills)
        gain, offset = np.zeros(len(columns)), 0.0
        for rows in goals:
            added = encode(rows, self.variables, len(columns))
            columns += added.columns
            gain = np.append(gain, np.zeros(len(added.columns))) + added.gain
            offset += added.offset
            parts.append(added.constraints)
            fills.append(added.fill)
        gain[np.abs(gain) < 1e-14 * np.abs(gain).max(initial=0)] = 0  # rewards that cancel
        constraints = Constraints.stack(parts, len(columns))
        model = Model(columns, self.model.choices, constraints, gain, offset)
        if model.choices.columns and columns.switch[len(self.model.columns) :].any():
            model = model.with_rows(*cover_cuts(model, first_row=len(self.model.constraints)))
        return replace(self, model=model, fills=tuple(fills))

    def complete(self, point: Floats) -> Floats:
        """Round the decision variables, and work every helper column out from them again."""
        x = point[: len(self.variables)]
        x = np.where(self.variables.integer, np.rint(x), x) + 0.0
        return np.concatenate([x, *(fill(x) for fill in self.fills)])

    def holding(self, floor: float) -> Self:
        """Keep the present objective at `floor` or above from here on."""
        return replace(self, model=self.model.with_rows(at_least(self.model, floor)))
