"""Turn elastic rows into columns, constraints and objective terms.

A row's value is a straight line less some hinges, `cost * max(0, point - activity)`. Hinges need
no binary: one column stands for each stretch between two of them. Only a reward above its
penalty bends the other way and needs the binary of the thesis's equation 4o.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, hstack

from goalprog.arrays import Floats
from goalprog.engine.lattice import in_steps, snap
from goalprog.engine.model import Columns, Constraints, activity_range
from goalprog.engine.rows import Rows


class UnboundedRowError(ValueError):
    """A reward above its penalty on a row that has no finite range."""


@dataclass(frozen=True, eq=False)
class Encoding:
    """What one goal adds to a model. Its helper columns follow the model's existing ones."""

    columns: Columns
    constraints: Constraints
    gain: Floats
    offset: float
    fill: Callable[[Floats], Floats]
    """The helper columns' values for given decision variables."""


def encode(rows: Rows, variables: Columns, first_helper: int) -> Encoding:
    encoder = _Encoder(rows, variables)
    for i in range(len(rows.rhs)):
        encoder.add_row(i)
    if rows.minimax and not rows.hard:
        encoder.add_worst_miss()
    return encoder.finish(first_helper)


@dataclass(frozen=True)
class _Helper:
    upper: float
    gain: float
    integer: bool
    whole: bool
    fill: Callable[[Floats], float]
    """Its value, given the activity of every row."""
    switch: bool = False


@dataclass(frozen=True)
class _Link:
    """The constraint `factor * activity[row] + sum(terms[j] * helper j) >= lower`."""

    row: int
    factor: float
    terms: dict[int, float]
    lower: float
    whole: bool


class _Encoder:
    """Works in each row's own steps, in which the activity of a whole row is an integer."""

    def __init__(self, rows: Rows, variables: Columns) -> None:
        self.rows = rows
        self.scaled, self.units = in_steps(rows.matrix, rows.rhs, variables.whole)
        self.least, self.most = activity_range(self.scaled.matrix, variables)
        self.slopes = np.zeros(len(rows.rhs))
        self.offset = 0.0
        self.helpers: list[_Helper] = []
        self.links: list[_Link] = []

    def add_row(self, i: int) -> None:
        rows, rhs, whole = self.rows, self.scaled.lower[i], self.scaled.whole[i]
        reward = rows.reward[i] * self.units[i]
        penalty = 0.0 if rows.minimax else rows.penalty[i] * self.units[i]
        if rows.hard:
            self.links.append(_Link(i, 1, {}, math.ceil(rhs) if whole else rhs, whole))
        if rows.hard or rhs <= self.least[i]:
            self._add_line(i, reward)
            return
        self._add_line(i, min(reward, penalty))
        if reward > penalty and rhs < self.most[i]:
            self._add_bonus(i, reward - penalty)
        hinges = [(rhs, penalty - reward), *([] if rows.minimax else self._rises(i))]
        self._add_hinges(i, [(point, cost) for point, cost in hinges if cost > 0])

    def add_worst_miss(self) -> None:
        """One column that is at least the cost of every row's miss."""
        lines = []  # each piece of a cost is `intercept - slope * activity`
        for i, rhs in enumerate(self.scaled.lower):
            slope = intercept = 0.0
            for point, cost in [(rhs, self.rows.penalty[i] * self.units[i]), *self._rises(i)]:
                slope, intercept = slope + cost, intercept + cost * point
                if cost > 0 and point > self.least[i]:
                    lines.append((i, slope, intercept))

        worst = partial(_worst, lines)
        column = self._add_helper(_Helper(worst(self.least), -1, False, False, worst))
        self.links += [_Link(i, slope, {column: 1}, lower, False) for i, slope, lower in lines]

    def _rises(self, i: int) -> list[tuple[float, float]]:
        if self.rows.rises is None:
            return []
        points = self.scaled.lower[i] - self.rows.rises.beyond[i] / self.units[i]
        return list(zip(points, self.rows.rises.extra[i] * self.units[i], strict=True))

    def _add_helper(self, helper: _Helper) -> int:
        self.helpers.append(helper)
        return len(self.helpers) - 1

    def _add_line(self, i: int, slope: float) -> None:
        self.slopes[i] = slope
        self.offset -= slope * self.scaled.lower[i]

    def _add_hinges(self, i: int, hinges: list[tuple[float, float]]) -> None:
        whole = self.scaled.whole[i]
        costs = _on_whole_numbers(hinges) if whole else _added_up(hinges)
        points = sorted((point for point in costs if point > self.least[i]), reverse=True)
        terms, slope = {}, 0.0
        for top, bottom in pairwise([*points, self.least[i]]):
            slope += costs[top]
            integer = whole and not self.scaled.fine[i]
            stretch = _Helper(top - bottom, -slope, integer, whole, partial(_depth, i, top, bottom))
            terms[self._add_helper(stretch)] = 1.0
        if points:
            self.links.append(_Link(i, 1, terms, points[0], whole))

    def _add_bonus(self, i: int, bonus: float) -> None:
        """Pay `bonus` for each step of surplus, using the smallest M that the bounds allow."""
        rhs, whole = self.scaled.lower[i], self.scaled.whole[i]
        least, most = self.least[i], self.most[i]
        if not math.isfinite(most - least):
            raise UnboundedRowError(self.rows.name)
        met_at = math.ceil(rhs) if whole else rhs
        is_met, excess = partial(_reaches, i, met_at), partial(_height, i, met_at)
        met = self._add_helper(_Helper(1, bonus * (met_at - rhs), True, True, is_met, switch=True))
        past = self._add_helper(_Helper(most - met_at, bonus, False, whole, excess))
        self.links.append(_Link(i, 1, {met: least - met_at, past: -1}, least, whole))
        self.links.append(_Link(i, 0, {met: most - met_at, past: -1}, 0, whole))

    def finish(self, first_helper: int) -> Encoding:
        helpers, links, matrix = self.helpers, self.links, self.scaled.matrix
        sources = self.scaled[np.array([link.row for link in links], np.intp)]
        left = sources.matrix
        left.data *= np.repeat([link.factor for link in links], np.diff(left.indptr))
        left.resize((len(links), first_helper))
        right = np.zeros((len(links), len(helpers)))
        for row, link in zip(right, links, strict=True):
            row[list(link.terms)] = list(link.terms.values())
        joined = hstack([left, csr_array(right)], format="csr")
        joined.eliminate_zeros()

        gain = np.zeros(first_helper + len(helpers))
        gain[: matrix.shape[1]] = self.slopes @ matrix
        gain[first_helper:] = [helper.gain for helper in helpers]
        columns = Columns(
            lower=np.zeros(len(helpers)),
            upper=np.array([helper.upper for helper in helpers], float),
            integer=np.array([helper.integer for helper in helpers], bool),
            whole=np.array([helper.whole for helper in helpers], bool),
            switch=np.array([helper.switch for helper in helpers], bool),
        )
        constraints = replace(
            sources,
            matrix=joined,
            lower=np.array([link.lower for link in links], float),
            whole=np.array([link.whole for link in links], bool),
        )
        return Encoding(columns, constraints, gain, self.offset, partial(_fill, matrix, helpers))


def _fill(matrix: csr_array, helpers: list[_Helper], x: Floats) -> Floats:
    activity = matrix @ x
    return np.array([helper.fill(activity) for helper in helpers], float)


def _depth(row: int, top: float, bottom: float, activity: Floats) -> float:
    return top - min(max(float(activity[row]), bottom), top)


def _height(row: int, base: float, activity: Floats) -> float:
    return max(float(activity[row]) - base, 0)


def _reaches(row: int, point: float, activity: Floats) -> float:
    return float(activity[row] >= point)


def _worst(lines: list[tuple[int, float, float]], activity: Floats) -> float:
    return max([0.0, *(intercept - slope * activity[row] for row, slope, intercept in lines)])


def _added_up(hinges: list[tuple[float, float]]) -> dict[float, float]:
    costs: dict[float, float] = defaultdict(float)
    for point, cost in hinges:
        if cost:
            costs[point] += cost
    return costs


def _on_whole_numbers(hinges: list[tuple[float, float]]) -> dict[float, float]:
    """Share each hinge between the whole numbers on either side of it.

    Every whole activity keeps its value, but the relaxation can no longer stop at 12.35 cadets.
    """
    shared: list[tuple[float, float]] = []
    for point, cost in hinges:
        below = math.floor(snap(point))
        fraction = round(snap(point) - below, 9)
        shared += [(below, cost * (1 - fraction)), (below + 1, cost * fraction)]
    return _added_up(shared)
