"""Elastic rows: the form of a goal that solving, verifying and explaining all use.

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
from goalprog.engine.model.exact_vector import ExactVector
from goalprog.engine.model.point import Point
from goalprog.exact import NOISE, exact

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
    """The activity that corresponds to one natural unit, such as a person, shift or dollar."""
    span: tuple[Floats | float, Floats | float] = (-np.inf, np.inf)
    """A range that the hard rules are known to keep each row's activity within."""
    are_side_rows: bool = False
    """A hint that each row concerns only a few groups, so that the search first leaves them out."""

    def __post_init__(self) -> None:
        self.matrix.sum_duplicates()  # or SciPy may reorder it later, out of step with `exact`

    @classmethod
    def rules(cls, name: str, labels: tuple[str, ...], matrix: csr_array, rhs: Floats) -> Self:
        """Hard rows that add nothing to any value."""
        return cls(name, labels, matrix, rhs, np.zeros(len(rhs)), np.zeros(len(rhs)), hard=True)

    @classmethod
    def linear(cls, name: str, matrix: csr_array) -> Self:
        """A plain linear objective: maximise the sum of these rows."""
        ones = np.ones(matrix.shape[0])
        return cls(name, ("",) * len(ones), matrix, 0 * ones, ones, ones)

    @classmethod
    def joined(cls, name: str, parts: "list[Rows]") -> Self:
        """Concatenate several goals into one. They must have no rising penalties."""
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
        rules = self.rules(self.name, self.labels, self.matrix, self.rhs)
        return replace(rules, are_side_rows=self.are_side_rows)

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
    def _rhs_as_written(self) -> tuple[ExactVector, Flags]:
        return ExactVector.as_written(self.rhs)

    @property
    def exact_rhs(self) -> ExactVector:
        return self._rhs_as_written[0]

    @cached_property
    def sizes(self) -> csr_array:
        """The absolute values of the matrix's entries."""
        return abs(self.matrix)

    @cached_property
    def give(self) -> Floats:
        """Each row's tolerance for rounded coefficients or a rounded right-hand side. Usually 0."""
        rounded = self.exact.rounded | self._rhs_as_written[1]
        size = np.abs(self.rhs) + abs(self.matrix).sum(axis=1) if rounded.any() else 0
        return np.where(rounded, tolerances.ROUNDED_ROW * size, 0)

    def ranges(self, variables: Columns) -> tuple[Floats, Floats]:
        """The least and the most that each row's activity can be, to within float noise."""
        least, most = activity_range(self.matrix, variables)
        return np.clip(least, *self.span), np.clip(most, *self.span)

    def bare_slacks(self, point: Point) -> list[Fraction]:
        """Each row's activity less its right-hand side."""
        return (self.exact.times(point) - self.exact_rhs).fractions()

    def slacks(self, point: Point) -> list[Fraction]:
        """Each row's activity less its right-hand side, set to 0 if it is within tolerance.

        The tolerance covers rounded numbers in the row and a solver's continuous values.
        """
        return self._slacks(point).fractions()

    def _slacks(self, point: Point) -> ExactVector:
        slacks, doubt = self.exact.times(point) - self.exact_rhs, self.give
        if point.is_approximate:
            doubt = doubt + self._continuous_tolerance(point)
        if doubt.any():
            slacks.numerators[(doubt > 0) & (np.abs(slacks.floats()) <= doubt)] = 0
        return slacks

    def continuous_terms(self, point: Point) -> Floats:
        """For each row, the sum of its absolute terms in the point's approximate variables."""
        if point.approximate is None or not point.is_approximate:
            return np.zeros(len(self))
        return self.sizes @ np.abs(point.x * point.approximate)  # type: ignore[no-any-return]

    def _continuous_tolerance(self, point: Point) -> Floats:
        terms = self.continuous_terms(point)
        usual = np.minimum(tolerances.CONTINUOUS_ROW * terms, tolerances.CONTINUOUS_ROW_AT_MOST)
        return np.maximum(usual, tolerances.CONTINUOUS_ROW_AT_LEAST * terms)

    def hinges(self, i: int, deepest: float = np.inf) -> list[tuple[Fraction, Fraction]]:
        """Row i's penalty as pairs (threshold, added cost per unit of miss beyond it).

        Thresholds above `deepest` are left out.
        """
        hinges = [(ZERO, exact(self.penalty[i]))]
        if self.rises:
            steps = zip(self.rises.beyond[i].tolist(), self.rises.extra[i].tolist(), strict=True)
            hinges += [(exact(past), exact(extra)) for past, extra in steps if past <= deepest]
        return hinges

    def worth(self, slacks: list[Fraction]) -> list[Fraction]:
        """Each row's contribution to the goal's value. Minimax charges only the costliest miss."""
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
        """A cache of costs by (row, miss). Held levels are often rechecked with equal misses."""
        return {}

    def value(self, point: Point) -> Fraction:
        slacks = self._slacks(point)
        if self.rises or self.minimax:
            return sum(filter(None, self.worth(slacks.fractions())), ZERO)
        return slacks.dot(np.where(slacks.numerators < 0, self.penalty, self.reward))

    def met_by(self, point: Point) -> bool:
        """Whether the point satisfies every row, within tolerance.

        Floating point decides where its error cannot matter, and exact arithmetic elsewhere.
        """
        if point.is_approximate:
            terms = self.sizes @ np.abs(point.x) + np.abs(self.rhs)
            error = (NOISE + np.finfo(float).eps * np.diff(self.matrix.indptr)) * terms
            slacks = self.matrix @ point.x - self.rhs
            if (slacks - error >= -self._continuous_tolerance(point)).all():
                return True
        return not (self._slacks(point).numerators < 0).any()


@dataclass(frozen=True, eq=False)
class Objective:
    """One priority level: the goals whose values are added up and maximised together."""

    goals: tuple[Rows, ...]
    absolute: float = 0
    relative: float = 0
    """Later levels may lower this level's value by the looser of `absolute` and `relative`."""
    time_limit: float = np.inf
    gap: float | None = None
    """This level's relative optimality gap. None means the gap in the solve's settings."""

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

    def continuous_terms(self, point: Point) -> float:
        """The weighted sum of the absolute terms in approximate variables. 0 over integers."""
        return sum(
            float(np.maximum(rows.penalty, rows.reward) @ rows.continuous_terms(point))
            for rows in self.goals
        )

    def noise(self, *points: Point) -> Fraction:
        """The largest difference between these points' values that may be floating-point noise."""
        return Fraction(tolerances.SAME_VALUE * max(map(self.continuous_terms, points)))

    def tolerance(self, best: Fraction) -> Fraction:
        return max(exact(self.absolute), exact(self.relative) * abs(best))
