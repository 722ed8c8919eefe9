"""Elastic rows: the one statement of a goal that solving, scoring and explaining all share."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse import csr_array, vstack

from goalprog.arrays import Flags, Floats, Ints, denoise


@dataclass(frozen=True, eq=False)
class Rises:
    """Rising penalties: each unit by which row i misses past `beyond[i, k]` adds `extra[i, k]`."""

    beyond: Floats
    extra: Floats


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows `matrix @ x >= rhs` of one goal, and what missing or beating each is worth.

    A plain objective is a row whose penalty equals its reward.
    """

    name: str
    labels: tuple[str, ...]
    matrix: csr_array
    rhs: Floats
    penalty: Floats
    reward: Floats
    rises: Rises | None = None
    hard: bool = False
    minimax: bool = False
    """Charge for the costliest miss alone, not for the sum of the misses."""

    @classmethod
    def rules(cls, name: str, labels: tuple[str, ...], matrix: csr_array, rhs: Floats) -> Self:
        """Hard rows that add nothing to any value."""
        return cls(name, labels, matrix, rhs, np.zeros(len(rhs)), np.zeros(len(rhs)), hard=True)

    @classmethod
    def joined(cls, name: str, parts: "list[Rows]") -> Self:
        """Several goals with flat penalties as one."""
        return cls(
            name,
            labels=tuple(label for rows in parts for label in rows.labels),
            matrix=vstack([rows.matrix for rows in parts], format="csr"),
            rhs=np.concatenate([rows.rhs for rows in parts]),
            penalty=np.concatenate([rows.penalty for rows in parts]),
            reward=np.concatenate([rows.reward for rows in parts]),
        )

    def as_rules(self) -> Self:
        return self.rules(self.name, self.labels, self.matrix, self.rhs)

    def select(self, which: Flags | Ints) -> Self:
        kept = np.arange(len(self.rhs))[which]
        return replace(
            self,
            labels=tuple(self.labels[i] for i in kept),
            matrix=self.matrix[kept],
            rhs=self.rhs[kept],
            penalty=self.penalty[kept],
            reward=self.reward[kept],
            rises=self.rises and Rises(self.rises.beyond[kept], self.rises.extra[kept]),
        )

    def shortfall(self, x: Floats) -> Floats:
        """By how much each row is missed: the thesis's Y."""
        return denoise(np.maximum(self.rhs - self.matrix @ x, 0))

    def surplus(self, x: Floats) -> Floats:
        """By how much each row is beaten: the thesis's Z."""
        return denoise(np.maximum(self.matrix @ x - self.rhs, 0))

    def values(self, x: Floats) -> Floats:
        """Each row's part in the goal's value. Under minimax, the worst row bears the charge."""
        shortfall = self.shortfall(x)
        cost = self.penalty * shortfall
        if self.rises:
            past = np.maximum(shortfall[:, None] - self.rises.beyond, 0)
            cost += (self.rises.extra * past).sum(axis=1)
        if self.minimax and cost.size:
            cost[np.arange(cost.size) != cost.argmax()] = 0
        return self.reward * self.surplus(x) - cost

    def value(self, x: Floats) -> float:
        return float(self.values(x).sum())
