"""Lagrangian bounds and reduced-cost fixing, which are valid for any dual values.

With the constraints priced into the objective, every group simply takes its best column, and the
total is an upper bound. A solution falls short of that bound by at least the reduced costs of its
columns. This proves optimality and rules columns out by simple arithmetic, trusting no solver.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.tolerances import REDUCED_COST, SUM_ROUNDING


@dataclass(frozen=True, eq=False)
class Certificate:
    """A Lagrangian upper bound on a model, with the duals and reduced costs that prove it."""

    model: Model
    duals: Floats
    worth: Floats
    """Each column's coefficient in the Lagrangian objective, `gain + duals @ matrix`."""
    terms: Floats
    """The terms whose sum is the Lagrangian bound."""
    counts_loss: float = 0
    """A further loss against the bound that every solution incurs, because counts are integers."""

    @classmethod
    def of(
        cls, model: Model, duals: Floats | None = None, group_duals: Floats | None = None
    ) -> Self:
        """The bound for these duals, which are 0 by default.

        A row's dual is positive on a lower limit and negative on an upper one. A group's is by
        default the worth of its best column, which is optimal for a group that picks one.
        """
        rows, columns, groups = model.constraints, model.columns, model.groups
        duals = np.zeros(len(rows)) if duals is None else duals
        limits = np.where(duals > 0, rows.lower, rows.upper)
        duals = np.where(np.isfinite(limits), duals, 0)
        worth = model.gain + duals @ rows.matrix if duals.any() else model.gain
        if group_duals is None:
            group_duals = groups.highest(np.where(columns.upper > 0, worth, -np.inf))
        net = worth.copy()
        net[: groups.columns] -= groups.spread(np.where(np.isfinite(group_duals), group_duals, 0))
        terms = [
            group_duals * groups.sizes,
            net * np.where(net > 0, columns.upper, np.where(net < 0, columns.lower, 0)),
            -duals * np.where(duals == 0, 0, limits),
            [model.offset],
        ]
        return cls(model, duals, worth, np.concatenate(terms))

    @property
    def estimate(self) -> float:
        """The bound without its allowance for rounding, which is enough to compare duals by."""
        return float(self.terms.sum())

    @property
    def bound(self) -> float:
        return self.estimate + self.noise - self.counts_loss

    @cached_property
    def noise(self) -> float:
        """A generous allowance for rounding error."""
        model, groups = self.model, self.model.groups
        size = float(np.abs(self.terms[np.isfinite(self.terms)]).sum())
        if self.duals.any():  # each worth is then a difference of larger numbers
            gross = np.abs(model.gain) + np.abs(self.duals) @ abs(model.constraints.matrix)
            may_rise = self.worth > -SUM_ROUNDING * gross
            amounts = np.where(may_rise, model.columns.reach, np.abs(model.columns.lower))
            size += float(groups.highest(gross) @ groups.sizes)
            size += float((gross * amounts)[groups.columns :].sum())
        return SUM_ROUNDING * size

    @cached_property
    def reduced_cost(self) -> Floats:
        """Each column's reduced cost: its loss per unit against the bound. Negative for a gain."""
        groups, reduced_cost = self.model.groups, -self.worth
        best = self.terms[: len(groups.sizes)] / groups.sizes
        reduced_cost[: groups.columns] += groups.spread(best)
        return reduced_cost

    def tighten(self, model: Model, floor: float) -> Model:
        """Reduced-cost fixing: tighten `model`, keeping every solution worth `floor` or more.

        `model` has this certificate's columns and rows, with the same bounds or tighter ones.
        """
        room = max(self.bound - floor, 0) + self.noise + self.counts_loss
        if not np.isfinite(room):
            return model
        then, now = self.model.columns, model.columns
        in_a_group = np.arange(len(then)) < self.model.groups.columns
        reach = _reach(room - self.counts_loss * in_a_group, self.reduced_cost)
        reach = np.where(then.whole, np.floor(reach), reach)
        upper, lower = now.upper.copy(), now.lower.copy()
        costly, gainful = self.reduced_cost > 0, self.reduced_cost < 0
        upper[costly] = np.minimum(upper[costly], then.lower[costly] + reach[costly])
        lower[gainful] = np.maximum(lower[gainful], then.upper[gainful] - reach[gainful])

        rows, limits = model.constraints, self.model.constraints
        binding = rows.whole & (_reach(room, self.duals) < 1)
        rows = replace(
            rows,
            upper=np.where(binding & (self.duals > 0), limits.lower, rows.upper),
            lower=np.where(binding & (self.duals < 0), limits.upper, rows.lower),
        )
        return replace(model, columns=replace(now, lower=lower, upper=upper), constraints=rows)


def _reach(room: Floats | float, costs: Floats) -> Floats:
    """`room / abs(costs)`, slightly enlarged for rounding error. Infinite where a cost is 0."""
    with np.errstate(over="ignore"):
        units = np.divide(room, np.abs(costs), out=np.full(len(costs), np.inf), where=costs != 0)
        return units * (1 + REDUCED_COST)  # type: ignore[no-any-return]
