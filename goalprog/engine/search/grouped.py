"""Solve a pass in which each group picks one column: relax it, search cores, prove the rest.

Every bound comes from a relaxation and every point goes before the judge, so a shortcut can waste
time but cannot change the answer.
"""

import math
from dataclasses import dataclass

import numpy as np

from goalprog.arrays import Flags, Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Constraints, Model
from goalprog.engine.search.branching import MOST_BRANCHES, branches
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.cores import cores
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
_CLEARLY_BROKEN = 0.01
"""A relaxed point breaks a row if it misses by this share of a coefficient. Less may be noise."""
_CORES_IN_A_PROOF = 4
"""Once the columns that could still win would fill fewer cores than this, prove at once."""


def search(incumbent: Incumbent, backend: Backend, clock: Clock) -> None:
    model, rows = incumbent.model, incumbent.model.constraints
    incumbent.take_certificate(Certificate.of(model))
    side = _side_rows(model)
    if side.any():
        relaxed = _Search(incumbent, backend, clock, left_out=rows[side])
        incumbent.take_bound(relaxed.explore(model.without_rows(side)))
    whole = _Search(incumbent, backend, clock, left_out=Constraints.none(len(model.columns)))
    incumbent.take_bound(whole.explore(model))


def _side_rows(model: Model) -> Flags:
    """Sums of measurements. They are usually slack, and they keep groups from merging."""
    rows = model.constraints
    return np.asarray(rows.measured & ~rows.held & (rows.matrix @ model.columns.indicator == 0))


@dataclass(frozen=True, eq=False)
class _Search:
    incumbent: Incumbent
    backend: Backend
    clock: Clock
    left_out: Constraints
    """Rows that the models it is given lack. It gives up as soon as they turn out to matter."""

    def explore(self, model: Model, depth: int = 0) -> float:
        """Search a part of the model, and return a bound on that part."""
        incumbent = self.incumbent
        if self._settled(incumbent.bound):
            return incumbent.bound
        if (presolved := presolve(model)) is None:
            return -math.inf
        if not (presolved.model.groups.columns and len(presolved.model.constraints)):
            return self._prove(model, incumbent.bound, hinted=True)

        impossible = (
            model.least_value() - incumbent.smallest_gain - incumbent.margin(model.least_value())
        )
        enough = max(incumbent.to_beat, impossible)
        relaxation = relax(presolved, self._precision(model), enough, self.clock)
        certificate = relaxation.certificate
        if certificate.bound <= impossible:
            return -math.inf
        if depth == 0:
            incumbent.take_certificate(certificate)
        if self.clock.expired:
            offer_rounded(incumbent, relaxation.shares)
        bound = min(certificate.bound, incumbent.bound)
        if self._settled(bound) or self._clearly_breaks_a_left_out_row(relaxation.shares):
            return bound

        sides = branches(relaxation, incumbent.smallest_gain) if depth < MOST_BRANCHES else []
        if not self._search_cores(model, relaxation, bound, briefly=bool(sides)):
            return bound
        floor = incumbent.to_beat
        rest = certificate.tighten(model, floor)
        if not sides:
            return min(bound, max(floor, self._prove_rest(model, rest, bound)))
        if incumbent.point is not None and model.accepts(incumbent.point):
            rest = rest.admitting(incumbent.point)
        bounds = [self.explore(rest.with_rows(side), depth + 1) for side in sides]
        return min(bound, max(floor, *bounds))

    def _search_cores(
        self, model: Model, relaxation: Relaxation, bound: float, briefly: bool
    ) -> bool:
        """Try larger cores while they pay. Returns whether a proof is still worth seeking."""
        incumbent, certificate, before = self.incumbent, relaxation.certificate, -math.inf
        for core in cores(relaxation):
            promising = certificate.tighten(model, incumbent.value - incumbent.noise)
            part = Subproblem.of(core.of(promising), incumbent, hinted=True)
            found = None if part is None else part.look(self.backend, bound, self.clock)
            if self._settled(bound) or (found is not None and self.left_out.violated(found).any()):
                return False
            reached = -math.inf if found is None else model.value(found)
            contenders = relaxation.group_reduced_costs <= certificate.bound - incumbent.to_beat
            near_a_proof = briefly or contenders.sum() < _CORES_IN_A_PROOF * core.size
            stalled = -math.inf < reached <= before + incumbent.allowance(reached)
            if stalled or (core.holds_every_tie and near_a_proof):
                break
            before = reached
        return True

    def _prove_rest(self, model: Model, rest: Model, bound: float) -> float:
        """A solver does best from a known point, unless a short row can demand a better one."""
        incumbent, point = self.incumbent, self.incumbent.point
        if point is None:
            return self._prove(rest, bound, hinted=False)
        if model.accepts(point) and not _gains_are_few(model):
            return self._prove(rest.admitting(point), bound, hinted=True)
        better = incumbent.encoding.at_least(incumbent.to_beat)
        return self._prove(rest.with_rows(better), bound, hinted=False)

    def _prove(self, model: Model, bound: float, hinted: bool) -> float:
        part = Subproblem.of(model, self.incumbent, hinted)
        return -math.inf if part is None else part.prove(self.backend, bound, self.clock)

    def _precision(self, model: Model) -> float:
        unit, finest = self.incumbent.smallest_gain, _FINEST_STEP * self.incumbent.judge.gap.unit
        return _PRECISION * (unit if model.step else min(unit, finest))

    def _settled(self, bound: float) -> bool:
        return self.incumbent.settles(bound) or self.clock.expired

    def _clearly_breaks_a_left_out_row(self, shares: Floats) -> bool:
        rows = self.left_out
        give = _CLEARLY_BROKEN * np.abs(rows.matrix.data).max(initial=0)
        return bool((rows.matrix @ shares < rows.lower - give).any())


def _gains_are_few(model: Model) -> bool:
    """Only auxiliary columns are in the objective, so a row that holds it is short."""
    return not model.gain[: model.groups.columns].any()
