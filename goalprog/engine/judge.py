"""Verify points and bounds against the goals and rules as stated, independently of any encoding.

Only this module decides a pass's status. A point is feasible only if it obeys every rule and keeps
every held level, in exact arithmetic. It is optimal only if its value, recomputed here, is within
the gap of a bound.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from goalprog.engine.model import tolerances
from goalprog.engine.model.arrays import Columns, Groups, by_row
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.engine.model.structure import Structure
from goalprog.exact import NOISE

Value: TypeAlias = Fraction | float
"""An objective value: an exact fraction, or a float if it is infinite."""


class Hold(NamedTuple):
    objective: Objective
    floor: Fraction
    slip: Fraction = ZERO
    """How far below `floor` rounding in later passes may take the level.

    It is the unused part of the level's optimality gap, and is never spent on purpose.
    """


class _Checked(NamedTuple):
    """A point that is known to obey this many of a region's first rules and holds."""

    point: Point
    rules: int
    holds: int


@dataclass(frozen=True, eq=False)
class Region:
    """The feasible set of a pass: variables, groups, hard rules and held levels, as stated."""

    variables: Columns
    groups: Groups
    rules: tuple[Rows, ...] = ()
    holds: tuple[Hold, ...] = ()
    structure: Structure | None = None
    """A CP-SAT model's constraints. Only CP-SAT solves such a model and checks them."""
    checked: "_Checked | None" = None

    def containing(self, point: Point) -> Self:
        """Note that a judge has accepted this point, so that only later additions are checked."""
        return replace(self, checked=_Checked(point, len(self.rules), len(self.holds)))

    def subject_to(self, rules: Iterable[Rows]) -> Self:
        return replace(self, rules=(*self.rules, *rules))

    def holding(self, hold: Hold) -> Self:
        return replace(self, holds=(*self.holds, hold))

    def __contains__(self, point: Point) -> bool:
        rules, holds = self.rules, self.holds
        if self.checked and self.checked.point is point:
            rules, holds = rules[self.checked.rules :], holds[self.checked.holds :]
        elif not self._is_within_bounds(point):
            return False
        return all(rows.met_by(point) for rows in rules) and all(
            objective.value(point) >= floor - slip for objective, floor, slip in holds
        )

    def _is_within_bounds(self, point: Point) -> bool:
        """Whether each variable is in its range and whole if it must be, and each group is full."""
        x, variables = point.x, self.variables
        noise = np.where(variables.integer, 0, NOISE * np.abs(x))
        return bool(
            ((variables.lower - noise <= x) & (x <= variables.upper + noise)).all()
            and not (point.numerators[variables.integer] % point.denominator).any()
            and (self.groups.total(x) == self.groups.sizes).all()
        )


@dataclass(frozen=True)
class Gap:
    """The optimality gap: how far below a bound a value may be and still count as optimal."""

    relative: float
    unit: float
    """What the cheapest whole unit of any of the level's goals is worth."""
    constant: Fraction = ZERO
    """The constants in the level's objectives, which must not widen the gap."""
    elsewhere: Fraction = ZERO
    """The rest of the level's value, when only a part of the level is being solved."""
    rounding: float = 0
    """What floating point cannot resolve in the level's continuous terms, at the best point."""

    @classmethod
    def of(cls, objective: Objective, variables: Columns, relative: float) -> Self:
        units = [cheapest_unit(rows, variables) for rows in objective.goals]
        constants = (
            -rows.exact_rhs.dot(rows.reward * plain)
            for rows in objective.goals
            if (plain := (rows.penalty == rows.reward) & (rows.rhs != 0)).any()
        )
        return cls(relative, min(filter(math.isfinite, units), default=1), sum(constants, ZERO))

    def near(self, point: Point, objective: Objective) -> Self:
        """The same gap, but no finer than floating point can resolve around this point."""
        return replace(self, rounding=tolerances.CONTINUOUS_GAP * objective.continuous_terms(point))

    @property
    def is_loose(self) -> bool:
        """Whether the gap exceeds the default. It is then meant to save time, and is not capped."""
        return self.relative > tolerances.DEFAULT_GAP

    def at(self, value: Value) -> float:
        most = tolerances.SHARE_OF_A_UNIT * self.unit
        least = min(max(tolerances.LEAST_GAP * self.unit, self.rounding), most)
        if not math.isfinite(value):
            return least
        size = abs(float(value + self.elsewhere))
        if self.is_loose:
            return max(self.relative * size, least)
        size = min(size, abs(float(value - self.constant)))
        allowed = max(max(self.relative, tolerances.LEAST_GAP) * size, least)
        return min(allowed, most)


def cheapest_unit(rows: Rows, variables: Columns) -> float:
    """The smallest cost or reward of one unit of any of a goal's rows. Infinite if there is none.

    If no variable can move a row by a full unit, the largest such move is used instead.
    """
    matrix, (least, most) = rows.matrix, rows.ranges(variables)
    moves = np.where(variables.integer, 1, variables.upper - variables.lower)[matrix.indices]
    units = np.minimum(by_row(np.maximum, matrix, np.abs(matrix.data) * moves, 0), rows.unit)
    missed = rows.penalty * ((least < rows.rhs) & (not rows.hard))
    worth = np.array([missed, rows.reward * (most > rows.rhs)]) * units
    return float(worth[worth > 0].min(initial=math.inf))


class Judge:
    """Verifies the points that one pass finds, keeps the best, and compares it with the bounds."""

    def __init__(self, region: Region, objective: Objective, gap: Gap, step: Fraction) -> None:
        """`step` divides every difference between the level's values, or is 0 if none does."""
        self.region = region.subject_to(rows for rows in objective.goals if rows.hard)
        self.objective, self.gap, self.step = objective, gap, step
        self.point: Point | None = None
        self.value: Value = -math.inf
        self.unbounded = False
        self._bounds: list[Value] = []

    def offer(self, point: Point) -> Value:
        """Keep a point if it is the best yet. Returns its value, or -inf if it breaks a rule."""
        if point not in self.region:
            return -math.inf
        if (value := self.objective.value(point)) > self.value:
            self.point, self.value = point, value
            self.gap = self.gap.near(point, self.objective)
            vars(self).pop("bound", None)
        return value

    def take_bound(self, bound: Value) -> None:
        """Record an upper bound on the level's value. -inf means that the level is infeasible."""
        self._bounds.append(bound)
        vars(self).pop("bound", None)

    @cached_property
    def bound(self) -> Value:
        """The least bound that no known point refutes, rounded down to a possible value."""
        if self.point is None:
            return min(self._bounds, default=math.inf)
        refuted = self.value - Fraction(self.gap.at(self.value))
        bound = min((bound for bound in self._bounds if bound >= refuted), default=math.inf)
        if self.step and math.isfinite(bound):
            steps = (bound - self.value) / self.step + Fraction(tolerances.NEAR_A_STEP)
            bound = self.value + self.step * math.floor(steps)
        return max(bound, self.value)

    @property
    def proven(self) -> bool:
        return self.point is not None and self.bound - self.value <= self.gap.at(self.value)

    @property
    def infeasible(self) -> bool:
        return self.bound == -math.inf

    @property
    def decided(self) -> bool:
        return self.proven or self.infeasible or self.unbounded

    @property
    def spare(self) -> Fraction:
        """How far the value could fall and stay within the gap. At most the default gap."""
        strict = replace(self.gap, relative=min(self.gap.relative, tolerances.DEFAULT_GAP))
        unspent = self.gap.at(self.value) - (self.bound - self.value if self.proven else 0)
        return Fraction(tolerances.MARGIN * min(unspent, strict.at(self.value)))
