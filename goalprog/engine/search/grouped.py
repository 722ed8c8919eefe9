"""Solve a pass in which each group picks one column: LP relaxation, core search, then a proof.

Every bound comes from a relaxation and the `Judge` verifies every point, so a heuristic can waste
time but cannot change the answer.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Self

import numpy as np

from goalprog.arrays import Flags, Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Constraints, Model
from goalprog.engine.search.bisection import bisect, lone_worst
from goalprog.engine.search.branching import MOST_BRANCHES, branch_of
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.cores import Core, cores
from goalprog.engine.search.counts import (
    charge_for_whole_counts,
    fill_near_counts,
    only_counts_matter,
    search_counts,
    with_counts_of,
)
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.presolve import presolve
from goalprog.engine.search.relaxation import Relaxation, relax
from goalprog.engine.search.rounding import offer_rounded
from goalprog.engine.search.subproblem import Subproblem
from goalprog.engine.settings import Backend

_PRECISION = 0.01
"""The relaxation is solved to this share of the smallest gain, so its bound rounds to a step."""
_FINEST_STEP = 1e-4
"""An objective without steps is treated as moving in this share of its cheapest unit."""
_SHARE_OF_A_LOOSE_GAP = 0.5
"""With a loose gap, the relaxation is solved only to this share of the gap."""
_CLEARLY_BROKEN = 0.01
"""The share of the largest coefficient by which a row is clearly violated. Less may be noise."""
_CORES_IN_A_PROOF = 4
"""Stop searching cores once the columns not yet ruled out would fill fewer cores than this."""
_MOST_EMPTY_CORES = 3
"""The cores tried before turning to counts, if none has a solution.

A larger core would be slow to prove infeasible too.
"""
_LARGE_PROOF = 3000
"""With more candidate columns than this, `charge_for_whole_counts` saves more than it costs."""
_CORES_TO_MEND = 3
"""The most cores searched for a point that has given counts and satisfies the side rows."""


def search(incumbent: Incumbent, backend: Backend, clock: Clock) -> None:
    model = incumbent.model
    incumbent.take_certificate(Certificate.of(model))
    if worst := lone_worst(incumbent):
        relaxed = model.without_rows(_side_rows(model))
        if relaxation := _Search.of(incumbent, backend, clock).relax(relaxed):
            incumbent.take_certificate(relaxation.certificate)
        bisect(worst, incumbent, partial(_explore, incumbent, backend, clock, depth=1), clock)
    incumbent.take_bound(_explore(incumbent, backend, clock, model, depth=0))


def _explore(
    incumbent: Incumbent, backend: Backend, clock: Clock, model: Model, depth: int
) -> float:
    """Search the model for a bound: first without its side rows, then with them if needed."""
    whole, side, bound = _Search.of(incumbent, backend, clock), _side_rows(model), math.inf
    if side.any() and _gains_elsewhere(model, side):
        relaxed = replace(whole, left_out=model.constraints[side])
        bound = relaxed.explore(model.without_rows(side), incumbent.bound, depth)
    return whole.explore(model, min(bound, incumbent.bound), depth)


def _side_rows(model: Model) -> Flags:
    """Flag the side rows: sums of measurements that hold no level and have no indicator.

    They are usually slack, and they stop presolve from merging groups.
    """
    rows = model.constraints
    return np.asarray(rows.measured & ~rows.held & (rows.matrix @ model.columns.indicator == 0))


def _gains_elsewhere(model: Model, rows: Flags) -> bool:
    """Whether the objective is zero, or has a term outside these rows' auxiliary columns."""
    theirs = abs(model.constraints.matrix[rows]).sum(axis=0) > 0
    theirs[: model.groups.columns] = False
    return bool(model.gain[~theirs].any() or not model.gain.any())


@dataclass(frozen=True, eq=False)
class _Search:
    incumbent: Incumbent
    backend: Backend
    clock: Clock
    left_out: Constraints
    """The rows dropped from the models being searched. The search stops once they matter."""

    @classmethod
    def of(cls, incumbent: Incumbent, backend: Backend, clock: Clock) -> Self:
        return cls(incumbent, backend, clock, Constraints.none(len(incumbent.model.columns)))

    def explore(self, model: Model, bound: float, depth: int) -> float:
        """Search a restriction of the model with this known bound, and return a tighter bound."""
        incumbent = self.incumbent
        if self._settled(bound):
            return bound
        if (relaxation := self.relax(model)) is None:
            return -math.inf
        certificate = relaxation.certificate
        if depth == 0:
            incumbent.take_certificate(certificate)
        if self.clock.expired:
            offer_rounded(incumbent, relaxation.shares)
        bound = min(certificate.bound, incumbent.bound, bound)
        if self._settled(bound) or self._clearly_breaks_a_left_out_row(relaxation.shares):
            return bound
        if not relaxation.presolved.is_linked:
            return min(bound, self._prove(model, bound, hinted=True))
        if relaxation.is_sparse:
            return bound if len(self.left_out) else self._finish(relaxation, bound, depth)

        if only_counts_matter(model):
            bound = self._search_counts(relaxation, bound)
            if self._settled(bound) or len(self.left_out):
                return bound
        branch = branch_of(relaxation, incumbent.smallest_gain) if depth < MOST_BRANCHES else None
        tries = self._cores_or_counts(relaxation, bound)
        if not self._search_cores(relaxation, tries, bound, briefly=bool(branch)):
            return bound
        gap = certificate.bound - incumbent.to_beat if incumbent.has_moved else math.inf
        if branch is None or not branch.could_close(gap):
            return self._finish(relaxation, bound, depth)
        floor = incumbent.to_beat
        rest = certificate.tighten(model, floor)
        if incumbent.point is not None and model.accepts(incumbent.point):
            rest = rest.admitting(incumbent.point)
        bounds = [self.explore(rest.with_rows(side), bound, depth + 1) for side in branch.sides]
        return min(bound, max(floor, *bounds))

    def relax(self, model: Model) -> Relaxation | None:
        """Presolve the model and solve its LP relaxation. None if that shows it is infeasible."""
        if (presolved := presolve(model)) is None:
            return None
        incumbent, least = self.incumbent, model.least_value()
        impossible = least - incumbent.smallest_gain - incumbent.margin(least)
        enough = max(incumbent.to_beat, impossible)
        relaxation = relax(presolved, self._precision_at, enough, self.clock)
        return relaxation if relaxation.certificate.bound > impossible else None

    def _search_counts(self, relaxation: Relaxation, bound: float) -> float:
        """Find the best counts, and then an assignment with them that obeys the side rows."""
        incumbent = self.incumbent

        def mend(stopgap: Floats | None) -> None:
            if not incumbent.has_moved:
                self._keep_counts(relaxation, stopgap, bound)

        bound, filled = search_counts(relaxation, incumbent, bound, mend, self.backend, self.clock)
        self._keep_counts(relaxation, filled, bound)
        return bound

    def _keep_counts(self, relaxation: Relaxation, filled: Floats | None, bound: float) -> None:
        """Search the points that have the same counts as `filled`, with the side rows included."""
        if filled is not None and not self._settled(bound):
            model = with_counts_of(relaxation.presolved.source.with_rows(self.left_out), filled)
            whole = self.of(self.incumbent, self.backend, self.clock)
            if (mending := whole.relax(model)) and not self._settled(mending.certificate.bound):
                whole._search_cores(mending, islice(cores(mending), _CORES_TO_MEND), bound, False)

    def _search_cores(
        self, relaxation: Relaxation, tries: Iterable[Core], bound: float, briefly: bool
    ) -> bool:
        """Search ever larger cores while they improve. Returns whether to go on to a proof."""
        incumbent, certificate, before = self.incumbent, relaxation.certificate, -math.inf
        for core in tries:
            promising = certificate.tighten(certificate.model, incumbent.value - incumbent.noise)
            part = Subproblem.of(core.of(promising), incumbent, hinted=True)
            reached = -math.inf if part is None else part.look(self.backend, bound, self.clock)
            if self._settled(bound) or (len(self.left_out) and reached > incumbent.to_beat):
                return False
            near_a_proof = (
                briefly or relaxation.contenders(incumbent.to_beat) < _CORES_IN_A_PROOF * core.size
            )
            stalled = -math.inf < reached <= before + incumbent.allowance(reached)
            if stalled or (core.holds_every_tie and near_a_proof):
                break
            before = reached
        return True

    def _cores_or_counts(self, relaxation: Relaxation, bound: float) -> Iterator[Core]:
        """Yield cores, but try a point built from counts if the first few bring no improvement.

        Such cores lack the right counts. If that point improves the incumbent, no more follow.
        """
        incumbent, tries = self.incumbent, cores(relaxation)
        yield from islice(tries, _MOST_EMPTY_CORES)
        if not (incumbent.has_moved or only_counts_matter(relaxation.presolved.source)):
            filled = fill_near_counts(relaxation, incumbent, self.backend, self.clock)
            self._keep_counts(relaxation, filled, bound)
            if incumbent.has_moved:
                return
        yield from tries

    def _finish(self, relaxation: Relaxation, bound: float, depth: int) -> float:
        """Apply reduced-cost fixing, solve the rest with the solvers, and return a bound.

        If many columns remain, the bound is first tightened by Lagrangian decomposition.
        """
        incumbent, certificate = self.incumbent, relaxation.certificate
        gap = certificate.bound - incumbent.to_beat
        if 0 < gap < math.inf and relaxation.contenders(incumbent.to_beat) > _LARGE_PROOF:
            certificate = charge_for_whole_counts(relaxation, gap, self.backend, self.clock)
            bound = min(bound, certificate.bound)
            if depth == 0:
                incumbent.take_certificate(certificate)
        if self._settled(bound):
            return bound
        floor, model = incumbent.to_beat, certificate.model
        rest = certificate.tighten(model, floor)
        return min(bound, max(floor, self._prove_rest(model, rest, bound)))

    def _prove_rest(self, model: Model, rest: Model, bound: float) -> float:
        """Solve `rest`, the tightened `model`, and return a bound on it.

        The incumbent is the warm start if `model` contains it. Otherwise an objective cutoff row
        demands a better point.
        """
        incumbent, point = self.incumbent, self.incumbent.point
        if point is None:
            return self._prove(rest, bound, hinted=False)
        if model.accepts(point):
            return self._prove(rest.admitting(point), bound, hinted=True)
        better = incumbent.encoding.at_least(incumbent.to_beat)
        return self._prove(rest.with_rows(better), bound, hinted=False)

    def _prove(self, model: Model, bound: float, hinted: bool) -> float:
        part = Subproblem.of(model, self.incumbent, hinted)
        return -math.inf if part is None else part.prove(self.backend, bound, self.clock)

    def _precision_at(self, bound: float) -> float:
        incumbent, gap = self.incumbent, self.incumbent.judge.gap
        gain, finest = incumbent.smallest_gain, _FINEST_STEP * gap.unit
        fine = _PRECISION * (gain if incumbent.model.step else min(gain, finest))
        return max(fine, _SHARE_OF_A_LOOSE_GAP * incumbent.allowance(bound) * gap.is_loose)

    def _settled(self, bound: float) -> bool:
        return self.incumbent.settles(bound) or self.clock.expired

    def _clearly_breaks_a_left_out_row(self, shares: Floats) -> bool:
        rows = self.left_out
        give = _CLEARLY_BROKEN * np.abs(rows.matrix.data).max(initial=0)
        return bool((rows.matrix @ shares < rows.lower - give).any())
