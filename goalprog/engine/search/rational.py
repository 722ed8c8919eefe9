"""Branch and bound in exact fractions, on a small program as it was stated.

It has no tolerances, so it decides what floating-point solvers cannot, such as a weight of a
billion beside one of a millionth over continuous variables. It is slow, so its work is limited.
"""

import math
from contextlib import suppress
from fractions import Fraction

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.judge import Hold, Judge, Value
from goalprog.engine.model.arrays import Columns
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.engine.model.steps import in_steps
from goalprog.engine.model.tolerances import ROUNDED_ROW
from goalprog.engine.solvers.exact_simplex import Limit, Linear, OutOfWorkError, Simplex
from goalprog.exact import exact

_OPERATIONS_A_SECOND = 200_000
_ENTRIES_IN_A_SECOND = 1000
"""About the most nonzeros that can be solved in a second. The work grows with their square."""
_ONE = Fraction(1)
BRIEF_WORK = 0.2
"""The work limit of a brief solve, in seconds: enough for most small models, little for others."""


def is_small(judge: Judge, implied: Columns, work: float) -> bool:
    region, free = judge.region, implied.lower < implied.upper
    held = [rows for hold in region.holds for rows in hold.objective.goals]
    every = [*region.rules, *held, *judge.objective.goals]
    entries = sum(len(rows) + free[rows.matrix.indices].sum() for rows in every)
    return bool(entries + free.sum() <= _ENTRIES_IN_A_SECOND * math.sqrt(work))


def solve_exactly(
    judge: Judge, implied: Columns, guess: Floats | None, work: float, clock: Clock
) -> None:
    """Run exact branch and bound for about `work` seconds, giving the `Judge` each point found.

    The bound is given only if the search finishes. Every improving point must be within the
    `implied` bounds. The integer values of `guess` are tried first.
    """
    program = _Program(judge, implied, Simplex(work * _OPERATIONS_A_SECOND, clock))
    root = {j: (program.lp.lower[j], program.lp.upper[j]) for j in program.integers}
    with suppress(OutOfWorkError):
        if guess is not None:
            wholes = {j: Fraction(round(guess[j])) for j in root if j < len(implied)}
            program.search(root | {j: (value, value) for j, value in wholes.items()})
        judge.take_bound(program.search(root))


class _Program:
    """An exact MIP of a pass: a column for each miss, and a binary if reward exceeds penalty."""

    def __init__(self, judge: Judge, implied: Columns, lp: Simplex) -> None:
        self.judge, self.lp = judge, lp
        region, stated = judge.region, judge.region.variables
        self.implied = implied
        free = implied.lower < implied.upper
        self.integers: list[int] = np.flatnonzero(stated.integer & free).tolist()
        bounds = np.where(
            stated.integer, [implied.lower, implied.upper], [stated.lower, stated.upper]
        )
        for pair in bounds.T:
            lp.add_variable(*(exact(bound) if math.isfinite(bound) else bound for bound in pair))
        self.approximate = None if judge.point is None else judge.point.approximate
        self.one = lp.add_variable(_ONE, _ONE)
        groups = region.groups
        for start, width, size in zip(
            groups.starts, groups.widths, map(exact, groups.sizes), strict=True
        ):
            lp.add_row(dict.fromkeys(range(start, start + width), _ONE), size, size)
        for rows in region.rules:
            self._add_rules(rows)
        for hold in region.holds:
            lp.add_row(self._value(hold.objective), self._floor(hold))
        self.objective = lp.add_row(self._value(judge.objective))

    def _add_rules(self, rows: Rows) -> None:
        """Add hard rows, loosened just enough to admit an incumbent accepted within tolerance."""
        _, steps = in_steps(rows, self.implied)
        known = self.judge.point
        for i, slack in enumerate(rows.bare_slacks(known) if known else [ZERO] * len(rows)):
            eased = exact(rows.rhs[i]) + min(slack, -Fraction(rows.give[i]))
            rounded_up = math.ceil(steps[i].rhs) * steps[i].unit
            self.lp.add_row(rows.exact.row(i), rounded_up if steps[i].whole else eased)

    def _floor(self, hold: Hold) -> Fraction:
        """A hold's floor, lowered just enough to admit the incumbent.

        It is also lowered by the error of rounded coefficients, so that they break no tie.
        """
        known, goals = self.judge.point, hold.objective.goals
        if known is None:
            return hold.floor
        value = sum((sum(rows.worth(rows.bare_slacks(known)), ZERO) for rows in goals), ZERO)
        rounded = [rows for rows in goals if rows.give.any()]
        terms = sum(
            np.maximum(r.penalty, r.reward) @ (abs(r.matrix) @ abs(known.x)) for r in rounded
        )
        return min(value, hold.floor - min(hold.slip, Fraction(ROUNDED_ROW * terms)))

    def _value(self, objective: Objective) -> Linear:
        """Add a level's columns and rows, and return an expression whose maximum is its value."""
        lp, value = self.lp, Linear()
        for rows in objective.goals:
            worst, (_, steps) = lp.add_variable(ZERO), in_steps(rows, self.implied)
            value[worst] = -_ONE
            for i, row in enumerate(steps):
                slack = lp.add_row(rows.exact.row(i) | {self.one: -exact(rows.rhs[i])})
                least, most = (_slack(end, row.unit, rows.rhs[i]) for end in (row.least, row.most))
                reward, hinges = exact(rows.reward[i]), rows.hinges(i, float(-least))
                costs = {self._miss(slack, past): extra for past, extra in hinges}
                if rows.minimax:
                    lp.add_row({worst: _ONE} | {j: -extra for j, extra in costs.items()}, ZERO)
                else:
                    value |= {j: -extra for j, extra in costs.items()}
                if reward and most > 0:  # on the surplus, which is the slack plus the first miss
                    miss = next(iter(costs))
                    value |= {slack: reward, miss: value.get(miss, ZERO) + reward}
                    if value[miss] > 0:
                        self._forbid_both(slack, miss, least, most)
        return value

    def _miss(self, slack: int, past: Fraction) -> int:
        miss = self.lp.add_variable(ZERO)
        self.lp.add_row({slack: _ONE, miss: _ONE}, -past)
        return miss

    def _forbid_both(self, slack: int, miss: int, least: Limit, most: Limit) -> None:
        """Add a binary that allows a row a miss or a surplus, not both (thesis equation 4o)."""
        if least >= 0:
            self.lp.set_bounds(miss, ZERO, ZERO)
            return
        missed = self.lp.add_variable(ZERO, _ONE)
        self.integers.append(missed)
        self.lp.add_row({miss: _ONE, missed: Fraction(least)}, upper=ZERO)
        self.lp.add_row({slack: _ONE, miss: _ONE, missed: Fraction(most)}, upper=most)

    def search(self, root: dict[int, tuple[Limit, Limit]]) -> Value:
        """Depth-first branch and bound within the integer bounds `root`. Returns an upper bound."""
        judge, lp, nodes = self.judge, self.lp, [root]
        bound: Value = -math.inf
        while nodes:
            node = nodes.pop()
            for j, limits in node.items():
                if (lp.lower[j], lp.upper[j]) != limits:
                    lp.set_bounds(j, *limits)
            value = lp.maximise(self.objective)
            if value == math.inf:
                return value
            if value <= judge.value or value < judge.value + judge.step:
                continue
            fractional = [j for j in self.integers if lp.value[j].denominator > 1]
            if not fractional:
                judge.offer(Point.exactly(lp.value[: len(self.implied)], self.approximate))
                bound = max(bound, value)
                continue
            j = min(fractional, key=lambda j: node[j][1] - node[j][0])
            (lower, upper), below = node[j], Fraction(math.floor(lp.value[j]))
            sides = [node | {j: (lower, below)}, node | {j: (below + 1, upper)}]
            nodes += sides if 2 * (lp.value[j] - below) > 1 else reversed(sides)
        return max(bound, judge.value)


def _slack(steps: float, unit: Fraction, rhs: float) -> Limit:
    return Fraction(steps) * unit - exact(rhs) if math.isfinite(steps) else steps
