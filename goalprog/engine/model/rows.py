"""Elastic rows: the one statement of a goal that solving, judging and explaining all share.

Every figure here is exact, with each float read as the number that it stands for.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array, vstack

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model import tolerances
from goalprog.engine.model.arrays import Columns, activity_range
from goalprog.engine.model.exact_matrix import ExactMatrix
from goalprog.engine.model.point import Point
from goalprog.exact import exact, is_rounded

ZERO = Fraction(0)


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
    unit: float = 1
    """How much of a row is one whole cadet, shift or dollar."""
    span: tuple[Floats | float, Floats | float] = (-np.inf, np.inf)
    """A range that the hard rules are known to keep each row's activity within."""

    def __post_init__(self) -> None:
        self.matrix.sum_duplicates()  # or SciPy would sort it later, under its exact entries

    @classmethod
    def rules(cls, name: str, labels: tuple[str, ...], matrix: csr_array, rhs: Floats) -> Self:
        """Hard rows that add nothing to any value."""
        return cls(name, labels, matrix, rhs, np.zeros(len(rhs)), np.zeros(len(rhs)), hard=True)

    @classmethod
    def linear(cls, name: str, matrix: csr_array) -> Self:
        """The total of these rows, to be maximised."""
        ones = np.ones(matrix.shape[0])
        return cls(name, ("",) * len(ones), matrix, 0 * ones, ones, ones)

    @classmethod
    def joined(cls, name: str, parts: "list[Rows]") -> Self:
        """Several goals with flat penalties as one."""
        spans = ([np.broadcast_to(end, len(rows)) for end in rows.span] for rows in parts)
        least, most = map(np.concatenate, zip(*spans, strict=True))
        return cls(
            name,
            labels=tuple(label for rows in parts for label in rows.labels),
            matrix=vstack([rows.matrix for rows in parts], format="csr"),
            rhs=np.concatenate([rows.rhs for rows in parts]),
            penalty=np.concatenate([rows.penalty for rows in parts]),
            reward=np.concatenate([rows.reward for rows in parts]),
            span=(least, most),
        )

    def __len__(self) -> int:
        return len(self.rhs)

    def as_rules(self) -> Self:
        return self.rules(self.name, self.labels, self.matrix, self.rhs)

    def select(self, which: Flags | Ints) -> Self:
        kept = np.arange(len(self))[which]
        least, most = (np.broadcast_to(end, len(self))[kept] for end in self.span)
        return replace(
            self,
            labels=tuple(self.labels[i] for i in kept),
            matrix=self.matrix[kept],
            rhs=self.rhs[kept],
            penalty=self.penalty[kept],
            reward=self.reward[kept],
            rises=self.rises and Rises(self.rises.beyond[kept], self.rises.extra[kept]),
            span=(least, most),
        )

    @cached_property
    def exact(self) -> ExactMatrix:
        return ExactMatrix.of(self.matrix)

    @cached_property
    def give(self) -> Floats:
        """How far each row is in doubt because its own numbers were rounded. Usually 0."""
        rounded = self.exact.rounded | np.array(list(map(is_rounded, self.rhs)), bool)
        size = np.abs(self.rhs) + abs(self.matrix).sum(axis=1) if rounded.any() else 0
        return np.where(rounded, tolerances.ROUNDED_ROW * size, 0)

    def ranges(self, variables: Columns) -> tuple[Floats, Floats]:
        """The least and the most that each row's activity can be, to within float noise."""
        least, most = activity_range(self.matrix, variables)
        return np.clip(least, *self.span), np.clip(most, *self.span)

    def bare_slacks(self, point: Point) -> list[Fraction]:
        """Each row's activity less its right-hand side."""
        pairs = zip(self.exact.times(point), self.rhs.tolist(), strict=True)
        return [activity - exact(rhs) if rhs else activity for activity, rhs in pairs]

    def slacks(self, point: Point) -> list[Fraction]:
        """The same, but 0 where the row's numbers or the point's leave the sign in doubt."""
        doubt = self.give
        if point.approximate is not None:
            terms = abs(self.matrix) @ np.abs(point.x * point.approximate)
            usual = np.minimum(tolerances.CONTINUOUS_ROW * terms, tolerances.CONTINUOUS_ROW_AT_MOST)
            doubt = doubt + np.maximum(usual, tolerances.CONTINUOUS_ROW_AT_LEAST * terms)
        pairs = zip(self.bare_slacks(point), doubt.tolist(), strict=True)
        return [ZERO if most and abs(slack) <= most else slack for slack, most in pairs]

    def hinges(self, i: int, deepest: float = np.inf) -> list[tuple[Fraction, Fraction]]:
        """Row i's cost as (a miss past which, what each unit adds), down to the deepest miss."""
        hinges = [(ZERO, exact(self.penalty[i]))]
        if self.rises:
            steps = zip(self.rises.beyond[i].tolist(), self.rises.extra[i].tolist(), strict=True)
            hinges += [(exact(past), exact(extra)) for past, extra in steps if past <= deepest]
        return hinges

    def worth(self, slacks: list[Fraction]) -> list[Fraction]:
        """Each row's part in the goal's value. Under minimax, the worst row bears the charge."""
        costs = {i: self._cost(i, -slack) for i, slack in enumerate(slacks) if slack.numerator < 0}
        if self.minimax and costs:
            costs = dict([max(costs.items(), key=lambda item: item[1])])
        return [
            exact(reward) * slack if reward and slack.numerator > 0 else -costs.get(i, ZERO)
            for i, (slack, reward) in enumerate(zip(slacks, self.reward.tolist(), strict=True))
        ]

    def _cost(self, i: int, miss: Fraction) -> Fraction:
        if (i, miss) not in self._costs:
            hinges = self.hinges(i, float(miss))
            costs = (extra * (miss - past) for past, extra in hinges if past < miss)
            self._costs[i, miss] = sum(costs, ZERO)
        return self._costs[i, miss]

    @cached_property
    def _costs(self) -> dict[tuple[int, Fraction], Fraction]:
        """A held level is judged again at every later point, mostly with the same misses."""
        return {}

    def value(self, point: Point) -> Fraction:
        return sum(filter(None, self.worth(self.slacks(point))), ZERO)

    def met_by(self, point: Point) -> bool:
        return all(slack.numerator >= 0 for slack in self.slacks(point))


@dataclass(frozen=True, eq=False)
class Objective:
    """A level as the engine sees it: the rows of goals that are weighed against each other."""

    goals: tuple[Rows, ...]
    absolute: float = 0
    relative: float = 0
    """Later levels may spend the looser of the two tolerances."""
    time_limit: float = np.inf
    gap: float | None = None
    """In place of the whole solve's."""

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(rows.name for rows in self.goals)

    @property
    def has_tolerance(self) -> bool:
        return bool(self.absolute or self.relative)

    def without_tolerance(self) -> Self:
        return replace(self, absolute=0, relative=0)

    def value(self, point: Point) -> Fraction:
        return sum((rows.value(point) for rows in self.goals), ZERO)

    def tolerance(self, best: Fraction) -> Fraction:
        return max(exact(self.absolute), exact(self.relative) * abs(best))
