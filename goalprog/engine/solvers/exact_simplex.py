"""The simplex method in exact fractions, for small programs that floating point cannot decide.

Each row's activity is a variable too, so all limits are variable bounds, which may change between
solves. Bland's rule (always the lowest index) prevents cycling.
"""

import math
from fractions import Fraction
from typing import TypeAlias

from goalprog.clock import Clock

Linear: TypeAlias = dict[int, Fraction]
Limit: TypeAlias = Fraction | float
"""A bound: an exact fraction, or a float if it is infinite."""

_BITS_A_UNIT = 256
"""An operation on numbers longer than this counts as more than one unit of work."""


class OutOfWorkError(Exception):
    """The work or the time allowed has run out."""


class Simplex:
    def __init__(self, work: float, clock: Clock) -> None:
        self.work, self.clock = work, clock
        self.lower: list[Limit] = []
        self.upper: list[Limit] = []
        self.value: list[Fraction] = []
        self.rows: dict[int, Linear] = {}
        """The tableau: each basic variable's coefficients on the nonbasic variables."""

    def add_variable(self, lower: Limit = -math.inf, upper: Limit = math.inf) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self.value.append(Fraction(min(max(lower, 0), upper)))
        return len(self.value) - 1

    def add_row(self, terms: Linear, lower: Limit = -math.inf, upper: Limit = math.inf) -> int:
        """Add a variable that equals the sum of `terms`, and return its index.

        Call this before any solve. The terms may include earlier rows. Variables that are fixed now
        are treated as constants, so they must stay fixed.
        """
        row, moving = self.add_variable(lower, upper), Linear()
        for j, a in terms.items():
            if j in self.rows or self.lower[j] < self.upper[j]:
                _add_multiple(moving, a, self.rows.get(j, {j: Fraction(1)}))
        self.rows[row] = moving
        self.value[row] = sum((a * self.value[j] for j, a in terms.items()), Fraction(0))
        return row

    def set_bounds(self, j: int, lower: Limit, upper: Limit) -> None:
        self.lower[j], self.upper[j] = lower, upper
        if j not in self.rows:
            self._move(j, self._within(j) - self.value[j])

    def maximise(self, objective: int) -> Limit:
        """Maximise `objective`, a row without limits: -inf if infeasible, inf if unbounded."""
        if not self._become_feasible():
            return -math.inf
        while (entering := self._mover(objective, upward=True)) is not None:
            sign = 1 if self.rows[objective][entering] > 0 else -1
            rates = {i: sign * row[entering] for i, row in self.rows.items() if entering in row}
            length, leaving = min(
                (self._room(i, rate > 0) / abs(rate), i)
                for i, rate in [(entering, Fraction(sign)), *rates.items()]
            )
            if length == math.inf:
                return math.inf
            self._move(entering, sign * Fraction(length))
            if leaving != entering:
                self._pivot(leaving, entering)
        return self.value[objective]

    def _become_feasible(self) -> bool:
        while broken := [i for i in self.rows if self._within(i) != self.value[i]]:
            leaving = min(broken)
            change = self._within(leaving) - self.value[leaving]
            entering = self._mover(leaving, upward=change > 0)
            if entering is None:
                return False
            self._move(entering, change / self.rows[leaving][entering])
            self._pivot(leaving, entering)
        return True

    def _within(self, j: int) -> Fraction:
        return Fraction(min(max(self.value[j], self.lower[j]), self.upper[j]))

    def _room(self, j: int, upward: bool) -> Limit:
        return self.upper[j] - self.value[j] if upward else self.value[j] - self.lower[j]

    def _mover(self, row: int, upward: bool) -> int | None:
        """The entering variable by Bland's rule: the first that can move the row up, or down."""
        self._spend(len(self.rows))
        terms = sorted(self.rows[row].items())
        return next((j for j, a in terms if self._room(j, upward == (a > 0))), None)

    def _move(self, j: int, change: Fraction) -> None:
        if change:
            self.value[j] += change
            for i, row in self.rows.items():
                if j in row:
                    self.value[i] += row[j] * change

    def _pivot(self, leaving: int, entering: int) -> None:
        old = self.rows.pop(leaving)
        pivot = old.pop(entering)
        new = {j: -a / pivot for j, a in old.items()} | {leaving: 1 / pivot}
        for row in self.rows.values():
            if entering in row:
                self._spend(len(new) * (1 + pivot.denominator.bit_length() / _BITS_A_UNIT))
                _add_multiple(row, row.pop(entering), new)
        self.rows[entering] = new

    def _spend(self, work: float) -> None:
        self.work -= work
        if self.work < 0 or self.clock.expired:
            raise OutOfWorkError


def _add_multiple(row: Linear, factor: Fraction, other: Linear) -> None:
    for j, a in other.items():
        if total := row.get(j, 0) + factor * a:
            row[j] = total
        else:
            row.pop(j, None)
