"""Optimise the counts (tallies) first, then find an assignment with those counts by maximum flow.

Without its group columns, a model of thousands of groups has only some hundreds of counts. That is
a relaxation, so its optimum is a bound. The optimal counts nearest the LP solution can usually be
realised. If not, the minimum cut gives a violated Hall inequality, which is added as a row.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from goalprog.arrays import Flags, Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Columns, Constraints, Groups, Model
from goalprog.engine.model.tolerances import IN_MODEL
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.filling import Overdrawn, Transport
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.presolve import Presolved
from goalprog.engine.search.relaxation import Relaxation
from goalprog.engine.search.tallies import tally
from goalprog.engine.settings import Backend
from goalprog.engine.solvers import panel
from goalprog.engine.solvers.interface import Effort

_MOST_TALLIES = 2000
"""The most tallies for this method. With more, the counts model is no easier than the original."""
_QUICK_FLOWS, _MOST_FLOWS = 4, 40
"""The number of maximum flows before a heuristic point is sought, and the most in all.

One or two are usual. Far more means that the cuts are converging slowly, on a curved face.
"""
_CLEAR_DROP = 0.002
"""The least significant gap between sorted dual prices, as a share of their range.

A smaller one may be noise from the interior-point method.
"""
_SHARE_OF_THE_GAP, _PRICED_WORK = 0.01, 0.05
"""The gap share and the work limit for the Lagrangian subproblem over counts.

Closing the last of its gap is slow.
"""
_NEARLY = Effort(gap=0.1, relative_gap=0.5, work=0.01)
"""The effort spent on finding counts near the LP solution. They need not be the nearest."""


def only_counts_matter(model: Model) -> bool:
    """Whether the objective and the held levels depend only on counts, not on who is assigned."""
    rows, gainful, split = model.constraints, model.gain != 0, model.groups.columns
    measured = abs(rows.matrix[rows.measured & ~rows.held]) @ gainful
    held = rows.matrix[rows.measured & rows.held][:, :split]
    return not (gainful[:split].any() or measured.any() or held.nnz)


def search_counts(
    relaxation: Relaxation,
    incumbent: Incumbent,
    bound: float,
    mend: Callable[[Floats | None], None],
    backend: Backend,
    clock: Clock,
) -> tuple[float, Floats | None]:
    """Optimise the counts, and realise them by maximum flow. Returns a bound and a point or None.

    The point reaches the bound if measurement rows are ignored, and was offered to the incumbent.
    Each flow that fails adds Hall inequalities, which may cut off the best counts so far. After
    several failures a heuristic point is passed to `mend`, which enforces the measurement rows.
    """
    if relaxation.tally.max() > _MOST_TALLIES:
        return bound, None
    counts, best = _Counts.of(relaxation), None
    for flow in range(_MOST_FLOWS):
        if flow == _QUICK_FLOWS and not incumbent.has_moved:  # time may run out
            mend(_fill_near(counts, incumbent, backend, clock))
        if best is None:
            bound, best = _optimum(counts.model, incumbent, bound, backend, clock)
        if best is None or incumbent.settles(bound) or clock.expired:
            break
        near = counts.missing_as(best).nearest(backend, clock)
        if near is None:
            near = counts.as_good_as(best).nearest(backend, clock)
        if near is None and not counts.model.accepts(best):
            best = None
            continue
        filled = counts.offer(best if near is None else near, incumbent)
        if not isinstance(filled, Overdrawn):
            return bound, filled
        counts = counts.within_supply(filled.sets)
    return bound, None


def charge_for_whole_counts(
    relaxation: Relaxation, gap: float, backend: Backend, clock: Clock
) -> Certificate:
    """Tighten the relaxation's certificate by the least loss of integer counts at its duals.

    This is Lagrangian decomposition. With goals on shares of those assigned, it closes most of the
    `gap`.
    """
    if relaxation.tally.max() > _MOST_TALLIES:
        return relaxation.certificate
    counts = _Counts.of(relaxation).priced()
    effort = Effort(_SHARE_OF_THE_GAP * gap, work=_PRICED_WORK)
    loose = Certificate.of(counts.model, counts.duals)
    loss = loose.estimate - loose.noise - panel.quick_bound(counts.model, backend, effort, clock)
    return replace(relaxation.certificate, counts_loss=max(loss, 0))


def fill_near_counts(
    relaxation: Relaxation, incumbent: Incumbent, backend: Backend, clock: Clock
) -> Floats | None:
    """Find a heuristic point with counts near the LP solution's, and offer it to the incumbent."""
    if relaxation.tally.max() > _MOST_TALLIES:
        return None
    return _fill_near(_Counts.of(relaxation), incumbent, backend, clock)


def _fill_near(
    counts: "_Counts", incumbent: Incumbent, backend: Backend, clock: Clock
) -> Floats | None:
    for _ in range(_QUICK_FLOWS):
        if (near := counts.nearest(backend, clock)) is None:
            break
        if not isinstance(filled := counts.offer(near, incumbent), Overdrawn):
            return filled
        counts = counts.within_supply(filled.sets)
    return None


def _optimum(
    model: Model, incumbent: Incumbent, bound: float, backend: Backend, clock: Clock
) -> tuple[float, Floats | None]:
    """Solve the counts model. Returns a bound no worse than `bound`, and the best counts found."""
    found = list[Floats]()

    def check(counts: Floats) -> float:
        counts = np.where(model.columns.integer, np.rint(counts), counts)
        if not model.accepts(counts):
            return -math.inf
        found.append(counts)
        return model.value(counts)

    effort, client = incumbent.effort(bound), incumbent.client(check)
    bound = min(bound, panel.prove(model, backend, effort, None, clock, client))
    return bound, max(found, key=model.value, default=None)


def with_counts_of(model: Model, point: Floats) -> Model:
    """Restrict the model to points that miss each counting row by as much as `point` does.

    A share row also gets both of its counts fixed, so the LP relaxation cannot use fractional ones.
    """
    rows, columns, split = model.constraints, model.columns, model.groups.columns
    fixed = abs(rows.matrix[rows.measured & ~rows.held]).sum(axis=0) == 0
    fixed[:split] = False
    lower, upper = np.where(fixed, point, columns.lower), np.where(fixed, point, columns.upper)
    counting = rows.matrix[~rows.measured & ~rows.held][:, :split]
    sides = [1.0 * (counting > 0), 1.0 * (counting < 0)]
    shares = (sides[0].sum(axis=1) > 0) & (sides[1].sum(axis=1) > 0)
    kept = [(side[shares], side[shares] @ point[:split]) for side in sides]
    return replace(model, columns=replace(columns, lower=lower, upper=upper)).with_rows(
        *(Constraints.counting(side, count, count) for side, count in kept)
    )


def _dearest(prices: Floats) -> Flags:
    """For each significant gap in the sorted dual prices, the set of tallies priced above it.

    The Hall inequalities of these sets add up to the LP relaxation's original bound.
    """
    levels = np.sort(prices)
    drops = np.diff(levels) > _CLEAR_DROP * np.ptp(levels)
    return np.asarray(prices > levels[:-1][drops, None])


@dataclass(frozen=True, eq=False)
class _Counts:
    """The relaxation over counts alone, and the flow network that turns counts into a point."""

    model: Model
    """The model over counts.

    Its columns are the auxiliaries, the sum of the group columns in no tally, then the tallies.
    """
    first: int
    """The first column that is not auxiliary."""
    network: Transport
    centre: Floats
    """The counts at the linear relaxation's point."""
    own_duals: Floats
    """The LP relaxation's duals for the counts model's first rows, which came from that model."""
    prices: Floats
    """The Lagrangian objective of the counts model, with the groups and other rows dualised."""
    presolved: Presolved

    @classmethod
    def of(cls, relaxation: Relaxation) -> Self:
        model = relaxation.presolved.model
        groups, split, tallied = model.groups, model.groups.columns, tally(model).model
        first, units = len(model.columns) - split, np.array([groups.sizes.sum()])
        columns = tallied.columns[np.arange(split, len(tallied.columns))]
        original = tallied.constraints[np.arange(len(model.constraints))]
        counting = np.diff(original.matrix[:, :split].indptr) == 0
        rows = original[counting]
        auxiliary, tallies = np.split(np.arange(len(columns)), [first])
        parts = rows.matrix[:, split + auxiliary], rows.matrix[:, split + tallies]
        counts = Model(
            columns[auxiliary] + Columns.integers(units) + columns[tallies],
            Groups.none(),
            replace(rows, matrix=hstack([parts[0], csr_array((len(rows), 1)), parts[1]], "csr")),
            np.insert(tallied.gain[split:], first, 0),
            model.offset,
            model.step,
        )
        network = Transport(groups, relaxation.tally[:split], len(tallies) + 1)
        everyone = csr_array(np.append(np.zeros(first), np.ones(network.count))[None])
        counts = counts.with_rows(Constraints.counting(everyone, units, units))
        centre = np.bincount(network.tally, relaxation.point[:split], network.count)
        duals = relaxation.certificate.duals[relaxation.presolved.rows]
        owed = np.append(0, duals[counting] @ parts[1])
        earned = (tallied.gain + (duals * ~counting) @ original.matrix)[split + auxiliary]
        likely = np.vstack([network.nearly_full(relaxation.point), _dearest(owed)])
        prices = duals[counting], np.append(earned, -owed), relaxation.presolved
        return cls(counts, first, network, centre.astype(float), *prices).within_supply(likely)

    def within_supply(self, sets: Flags) -> Self:
        """Add Hall's inequality for each set of tallies. A large set's uses its complement."""
        sets, units = np.unique(sets, axis=0), self.network.groups.sizes.sum()
        supply = np.array([self.network.supply(tallies) for tallies in sets])
        large = sets.mean(axis=1) > 0.5
        matrix = np.pad(sets - 1.0 * large[:, None], ((0, 0), (self.first, 0)))
        rows = Constraints.counting(csr_array(-matrix), units * large - supply)
        return replace(self, model=self.model.with_rows(rows[supply < units]))

    def priced(self) -> Self:
        return replace(self, model=replace(self.model, gain=self.prices, offset=0, step=0))

    @property
    def duals(self) -> Floats:
        return np.pad(self.own_duals, (0, len(self.model.constraints) - len(self.own_duals)))

    def offer(self, counts: Floats, incumbent: Incumbent) -> Floats | Overdrawn:
        """Realise the counts by maximum flow, and offer and return the resulting point.

        If they cannot be realised, return the sets of tallies that violate Hall's condition.
        """
        filled = self.network.fill(np.rint(counts[self.first :]))
        if isinstance(filled, Overdrawn):
            return filled
        point = self.presolved.expand(np.append(filled, counts[: self.first]))
        incumbent.offer(point)
        return incumbent.encoding.complete(point)

    def missing_as(self, best: Floats) -> Self:
        """Restrict to counts that miss each row by as much as `best`, which is quick to search."""
        columns, fixed = self.model.columns, np.arange(len(best)) < self.first
        lower, upper = np.where(fixed, best, columns.lower), np.where(fixed, best, columns.upper)
        narrowed = replace(self.model, columns=replace(columns, lower=lower, upper=upper))
        return replace(self, model=narrowed)

    def as_good_as(self, best: Floats) -> Self:
        gain = self.model.gain / (np.abs(self.model.gain).max() or 1)
        row = Constraints.counting(csr_array(gain[None]), gain @ best - IN_MODEL)
        return replace(self, model=self.model.with_rows(replace(row, whole=~row.whole)))

    def nearest(self, backend: Backend, clock: Clock) -> Floats | None:
        """Search briefly for feasible counts near the LP solution's. None if none are found."""
        columns, count, centre = self.model.columns, self.network.count, np.rint(self.centre)
        no, units = np.zeros(2 * count, bool), self.network.groups.sizes.sum()
        departures = Columns(0.0 * no, no + units, integer=no, whole=~no, indicator=no)
        cost = 1 / np.sqrt(centre + 1)  # a count's standard deviation grows with its square root
        identity = eye_array(count)
        sums = hstack([csr_array((count, self.first)), identity, identity, -identity], "csr")
        model = Model(
            columns + departures,
            Groups.none(),
            self.model.constraints,
            np.concatenate([np.zeros(len(columns)), -cost, -cost]),
        ).with_rows(Constraints.counting(sums, centre, centre))
        found = panel.ask(model, backend, _NEARLY, None, clock).point
        return None if found is None else found[: len(columns)]
