"""Encode elastic rows as columns, constraints and objective terms.

A row's value is piecewise linear in its activity: a linear term less some hinge functions,
`cost * max(0, knot - activity)`. That is concave and needs no binary, only one column for each
segment ("stretch") between two knots. A reward above its penalty is not concave, and needs the
binary of the thesis's equation 4o.

The arithmetic is exact, and each number is rounded to a float once, at the end.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.sparse import csr_array, hstack

from goalprog.arrays import Floats
from goalprog.engine.model.arrays import Columns, Constraints, sparse_rows
from goalprog.engine.model.rows import ZERO, Rows
from goalprog.engine.model.steps import in_steps
from goalprog.engine.model.tolerances import MOST_STEPS
from goalprog.engine.model.worst import Worst
from goalprog.exact import common_step, exact

Hinge: TypeAlias = tuple[Fraction, Fraction]
"""A knot (a value of the row's activity), and the cost of each step below the knot."""


@dataclass(frozen=True, eq=False)
class EncodedGoal:
    """What one goal adds to a model. Its auxiliary columns follow the model's existing ones."""

    columns: Columns
    constraints: Constraints
    gain: Floats
    gross: Floats
    """For each objective coefficient, the sum of the absolute values of its terms."""
    offset: Fraction
    step: Fraction | None
    """A step that divides every difference of the goal's values. None if it is continuous."""
    fill: Callable[[Floats], Floats]
    """The auxiliary columns' values for given decision variables."""
    worst: Worst | None


def encode(rows: Rows, variables: Columns, first_auxiliary: int, steepest: float) -> EncodedGoal:
    encoder = _Encoder(rows, variables)
    for i in range(len(rows)):
        encoder.add_row(i)
    if rows.minimax and not rows.hard:
        encoder.add_worst_miss(steepest)
    return encoder.finish(first_auxiliary)


@dataclass(frozen=True)
class _Auxiliary:
    upper: float
    gain: Fraction
    integer: bool
    whole: bool
    fill: Callable[[Floats], float]
    """Computes this column's value from the activities of all the rows."""
    indicator: bool = False


@dataclass(frozen=True)
class _Link:
    """The constraint `factor * activity[row] + sum(terms[j] * auxiliary j) >= lower`."""

    row: int
    factor: float
    terms: dict[int, float]
    lower: float
    whole: bool


class _Miss(NamedTuple):
    row: int
    unavoidable: Fraction
    """The cost of the part of the miss that every point within the bounds incurs."""
    rates: dict[int, Fraction]
    """The cost per step of each segment of the avoidable miss, by column, smallest miss first."""


class _Cost(NamedTuple):
    """The piecewise-linear cost of a row's miss, in the unit of the worst-miss column."""

    start: float
    stretches: list[tuple[float, _Auxiliary]]

    def at(self, activity: Floats) -> float:
        return self.start + sum(rate * stretch.fill(activity) for rate, stretch in self.stretches)

    def laid_out(self) -> Iterator[tuple[float, float, float]]:
        """Yield each segment's cost at its start, its cost per step and its length."""
        start = self.start
        for rate, stretch in self.stretches:
            yield start, rate, stretch.upper
            start += rate * stretch.upper


class _Encoder:
    """Builds one goal's encoding. Rows are rescaled so that a whole row's activity is integer."""

    def __init__(self, rows: Rows, variables: Columns) -> None:
        self.rows = rows
        self.matrix, self.stepped = in_steps(rows, variables)
        self.slopes = [ZERO] * len(rows)
        self.offset = ZERO
        self.auxiliaries: list[_Auxiliary] = []
        self.links: list[_Link] = []
        self.worst: Worst | None = None

    def add_row(self, i: int) -> None:
        rows, row = self.rows, self.stepped[i]
        reward = exact(rows.reward[i]) * row.unit
        if rows.hard:
            lower = math.ceil(row.rhs) if row.whole else row.rhs - rows.give[i] / row.unit
            self.links.append(_Link(i, 1, {}, float(lower), row.whole))
        if rows.hard or row.rhs <= row.least:
            self._add_line(i, reward)
            return
        (_, penalty), *rises = [(row.rhs, ZERO)] if rows.minimax else self._hinges(i)
        slope = min(reward, penalty) if row.rhs < row.most or reward == penalty else ZERO
        self._add_line(i, slope)
        if reward > penalty and row.rhs < row.most:
            self._add_bonus(i, reward - penalty)
        hinges = [(row.rhs, penalty - slope), *rises]
        self.offset -= self._add_miss(i, hinges, charged=True).unavoidable

    def add_worst_miss(self, steepest_whole: float) -> None:
        """Add the minimax column, which is at least the cost of each row's miss.

        The largest unavoidable cost of any row is subtracted, and goes into the offset.
        """
        misses = [self._add_miss(i, self._hinges(i), charged=False) for i in range(len(self.rows))]
        unavoidable = max((miss.unavoidable for miss in misses), default=ZERO)
        self.offset -= unavoidable
        misses = [
            miss._replace(unavoidable=miss.unavoidable - unavoidable)
            for miss in misses
            if miss.rates
        ]
        if not misses:
            return

        unit = common_step(n for miss in misses for n in (miss.unavoidable, *miss.rates.values()))
        largest = max(
            float(rate) * self.auxiliaries[j].upper * len(miss.rates) - miss.unavoidable
            for miss in misses
            for j, rate in miss.rates.items()
        )
        counted = all(self.stepped[miss.row].whole for miss in misses)
        steepest = max(rate for miss in misses for rate in miss.rates.values())
        whole = counted and largest <= MOST_STEPS * unit and steepest <= steepest_whole * unit
        unit = unit if whole else steepest
        costs = [
            _Cost(
                float(miss.unavoidable / unit),
                [(float(rate / unit), self.auxiliaries[j]) for j, rate in miss.rates.items()],
            )
            for miss in misses
        ]
        worst = partial(_worst, costs)
        upper = worst(np.array([row.least for row in self.stepped]))
        column = self._add_auxiliary(_Auxiliary(upper, -unit, False, whole, worst))
        for miss, cost in zip(misses, costs, strict=True):
            terms = {j: -float(rate / unit) for j, rate in miss.rates.items()}
            self.links.append(_Link(miss.row, 0, {column: 1, **terms}, cost.start, whole))
        if counted and not any(self.stepped[miss.row].measured for miss in misses):
            stretches = np.array([j for miss in misses for j in miss.rates])
            facts = np.array([stretch for cost in costs for stretch in cost.laid_out()])
            self.worst = Worst(column, stretches, *facts.T)

    def _hinges(self, i: int) -> list[Hinge]:
        row = self.stepped[i]
        hinges = self.rows.hinges(i, deepest=float(row.unit) * (row.rhs - row.least + 1))
        if row.unit != 1:
            hinges = [(past / row.unit, cost * row.unit) for past, cost in hinges]
        return [(row.rhs - past, cost) for past, cost in hinges]

    def _add_auxiliary(self, auxiliary: _Auxiliary) -> int:
        self.auxiliaries.append(auxiliary)
        return len(self.auxiliaries) - 1

    def _add_line(self, i: int, slope: Fraction) -> None:
        if slope:
            self.slopes[i] = slope
            self.offset -= slope * self.stepped[i].rhs

    def _add_miss(self, i: int, hinges: list[Hinge], *, charged: bool) -> _Miss:
        """Add a column for each segment of row i's miss, with an objective cost if `charged`."""
        row, costs = self.stepped[i], defaultdict[Fraction | int, Fraction](Fraction)
        unavoidable = ZERO
        for knot, cost in _on_whole_numbers(hinges) if row.whole else hinges:
            if cost and knot > row.most:
                unavoidable += cost * (knot - Fraction(row.most))
                knot = Fraction(row.most)
            if cost and knot > row.least:
                costs[knot] += cost
        knots = sorted(costs, reverse=True)
        rates, rate = {}, ZERO
        for knot, (top, bottom) in zip(
            knots, pairwise([*map(float, knots), row.least]), strict=True
        ):
            rate += costs[knot]
            integer, depth = row.whole and not row.measured, partial(_depth, i, top, bottom)
            stretch = _Auxiliary(top - bottom, -rate * charged, integer, row.whole, depth)
            rates[self._add_auxiliary(stretch)] = rate
        if knots:
            self.links.append(_Link(i, 1, dict.fromkeys(rates, 1.0), float(knots[0]), row.whole))
        return _Miss(i, unavoidable, rates)

    def _add_bonus(self, i: int, bonus: Fraction) -> None:
        """Add an indicator and a surplus column that earn `bonus` for each step of surplus.

        The big M is the smallest that the bounds allow.
        """
        row = self.stepped[i]
        assert math.isfinite(row.most - row.least), "such a goal is given a span beforehand"
        first = Fraction(math.ceil(row.rhs)) if row.whole else row.rhs
        met_at, at_once = float(first), bonus * (first - row.rhs)
        is_met, excess = partial(_reaches, i, met_at), partial(_height, i, met_at)
        met = self._add_auxiliary(_Auxiliary(1, at_once, True, True, is_met, indicator=True))
        past = self._add_auxiliary(_Auxiliary(row.most - met_at, bonus, False, row.whole, excess))
        self.links.append(_Link(i, 1, {met: row.least - met_at, past: -1}, row.least, row.whole))
        self.links.append(_Link(i, 0, {met: row.most - met_at, past: -1}, 0, row.whole))

    def finish(self, first_auxiliary: int) -> EncodedGoal:
        auxiliaries, matrix = self.auxiliaries, self.matrix
        columns = Columns(
            lower=np.zeros(len(auxiliaries)),
            upper=np.array([auxiliary.upper for auxiliary in auxiliaries], float),
            integer=np.array([auxiliary.integer for auxiliary in auxiliaries], bool),
            whole=np.array([auxiliary.whole for auxiliary in auxiliaries], bool),
            indicator=np.array([auxiliary.indicator for auxiliary in auxiliaries], bool),
        )
        slopes, earlier = np.array(self.slopes, float), np.zeros(first_auxiliary - matrix.shape[1])
        gains = np.array([auxiliary.gain for auxiliary in auxiliaries], float)
        terms = [(auxiliary.gain, auxiliary.whole) for auxiliary in auxiliaries]
        terms += [(slope, row.whole) for slope, row in zip(self.slopes, self.stepped, strict=True)]
        stepwise = all(whole for gain, whole in terms if gain)
        return EncodedGoal(
            columns,
            self._constraints(first_auxiliary),
            gain=np.concatenate([slopes @ matrix, earlier, gains]),
            gross=np.concatenate([slopes @ abs(matrix), earlier, np.abs(gains)]),
            offset=self.offset,
            step=common_step(gain for gain, _ in terms) if stepwise else None,
            fill=partial(_fill, matrix, [auxiliary.fill for auxiliary in auxiliaries]),
            worst=self.worst and self.worst.shifted(first_auxiliary),
        )

    def _constraints(self, first_auxiliary: int) -> Constraints:
        links = self.links
        left = self.matrix[np.array([link.row for link in links], np.intp)]
        left.data *= np.repeat([link.factor for link in links], np.diff(left.indptr))
        left.resize((len(links), first_auxiliary))
        right = sparse_rows([link.terms for link in links], len(self.auxiliaries))
        joined = hstack([left, right], format="csr")
        joined.eliminate_zeros()
        return Constraints(
            joined,
            lower=np.array([link.lower for link in links], float),
            upper=np.full(len(links), np.inf),
            whole=np.array([link.whole for link in links], bool),
            measured=np.array([self.stepped[link.row].measured for link in links], bool),
            held=np.zeros(len(links), bool),
            amount=np.array([self._amount(link) for link in links], float),
        )

    def _amount(self, link: _Link) -> float:
        if link.whole:
            return 0
        return abs(float(self.stepped[link.row].rhs) if self.rows.hard else link.lower)


def _fill(matrix: csr_array, fills: list[Callable[[Floats], float]], x: Floats) -> Floats:
    activity = matrix @ x
    return np.array([fill(activity) for fill in fills], float)


def _depth(row: int, top: float, bottom: float, activity: Floats) -> float:
    return top - min(max(float(activity[row]), bottom), top)


def _height(row: int, base: float, activity: Floats) -> float:
    return max(float(activity[row]) - base, 0)


def _reaches(row: int, knot: float, activity: Floats) -> float:
    return float(activity[row] >= knot)


def _worst(costs: list[_Cost], activity: Floats) -> float:
    return max([0.0, *(cost.at(activity) for cost in costs)])


def _on_whole_numbers(hinges: list[Hinge]) -> list[tuple[Fraction | int, Fraction]]:
    """Split each hinge into two, with knots at the integers on either side of its knot.

    Every integer activity keeps its value, but the LP relaxation is tighter: it can no longer stop
    at a fractional target such as 12.35 people.
    """
    shared: list[tuple[Fraction | int, Fraction]] = []
    for knot, cost in hinges:
        below = math.floor(knot)
        above = cost * (knot - below)
        shared += [(below, cost - above), (below + 1, above)]
    return shared
