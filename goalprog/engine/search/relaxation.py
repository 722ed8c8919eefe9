"""Solve a model's linear relaxation for a bound, and for a guide to where the optimum lies."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.clock import Clock
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.interior import iterates
from goalprog.engine.search.presolve import Presolved
from goalprog.engine.search.tallies import tally

_NEARLY_FEASIBLE, _WHILE_INFEASIBLE = 1e-3, 1e-4
"""A row violation, and the factor on the required duality gap while a violation exceeds it.

The gap means little at an infeasible iterate. By the time it is that much smaller, the bound has
revealed any infeasibility.
"""
_MOST_TALLIES = 800
"""Each tally makes the matrix sparser but adds a row. Past this many, that does not pay."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    presolved: Presolved
    certificate: Certificate
    point: Floats
    """The LP solution, over the presolved model's columns."""
    tally: Ints
    """The number, from 1, of each presolved column's tally. 0 for a column in no tally."""

    @cached_property
    def shares(self) -> Floats:
        """The LP solution, over the columns of the model before presolve."""
        return self.presolved.share_out(self.point)

    @cached_property
    def group_reduced_costs(self) -> Floats:
        """The reduced costs of the presolved model's group columns."""
        group_reduced_costs = np.zeros(len(self.point))
        group_reduced_costs[self.presolved.image] = self.certificate.reduced_cost[
            self.presolved.free
        ]
        return group_reduced_costs[: self.presolved.model.groups.columns]

    @property
    def is_sparse(self) -> bool:
        """Whether there are fewer groups than tallies, so that counts and cores do not help."""
        return bool(self.presolved.model.groups.sizes.sum() < self.tally.max())

    def contenders(self, floor: float) -> int:
        """How many presolved group columns survive reduced-cost fixing against `floor`."""
        return int((self.group_reduced_costs <= self.certificate.bound - floor).sum())


def relax(
    presolved: Presolved, precision_at: Callable[[float], float], enough: float, clock: Clock
) -> Relaxation:
    """Solve the LP relaxation by the interior-point method, and keep the best Lagrangian bound.

    It stops when the duality gap is below `precision_at(bound)`, the bound falls to `enough`, or
    time runs out.
    """
    model = presolved.model
    tallied = tally(model)
    best, point = Certificate.of(model), np.ones(len(model.columns))
    solved_model = tallied.model if tallied.members.shape[0] <= _MOST_TALLIES else model
    for iterate in iterates(solved_model) if presolved.is_linked and not clock.expired else ():
        point = iterate.point[: len(model.columns)]
        certificate = Certificate.of(model, iterate.duals[: len(model.constraints)])
        precision = precision_at(min(certificate.estimate, best.estimate))
        if certificate.estimate < best.estimate + precision:
            best = certificate
        solved = iterate.gap < precision * (
            1 if iterate.error < _NEARLY_FEASIBLE else _WHILE_INFEASIBLE
        )
        if solved or best.estimate <= enough or clock.expired:
            break
    numbers = np.arange(1, tallied.members.shape[0] + 1) @ tallied.members
    certificate = Certificate.of(presolved.source, presolved.duals(best.duals))
    return Relaxation(presolved, certificate, point, numbers.astype(np.intp))
