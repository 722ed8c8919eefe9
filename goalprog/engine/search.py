"""Maximise one objective, and prove it with as little work as will do.

Every bound comes from a relaxation and every solution is checked against the full model, so a
shortcut can waste time but cannot change the answer.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine import backends
from goalprog.engine.backends import Backend, Effort
from goalprog.engine.certificate import Certificate
from goalprog.engine.clock import Clock
from goalprog.engine.condense import Condensed, condense
from goalprog.engine.model import Model
from goalprog.engine.relaxation import Relaxation, relax
from goalprog.engine.stage import Stage
from goalprog.engine.tallies import tally


@dataclass(frozen=True)
class Settings:
    backend: Backend = "scip"
    gap: float = 1e-6
    shortcuts: bool = True
    """False hands every level whole to the back end: slower, and a check on the shortcuts."""


class Search:
    """The best point found so far, and the best bound proved."""

    def __init__(self, stage: Stage, settings: Settings, clock: Clock) -> None:
        self.stage, self.model, self.settings, self.clock = stage, stage.model, settings, clock
        self.point: Floats | None = None
        self.value, self.bound = -math.inf, math.inf
        self.unbounded = False
        self.certificates: list[Certificate] = []
        gain, rows = self.model.gain, self.model.constraints
        self._step = stage.step
        self._unit = float(np.abs(gain[np.abs(gain) > 1e-12]).min(initial=1))
        self._blur = 1e-7 * float(np.abs(gain[~self.model.columns.whole]).max(initial=0))
        switched = rows.matrix @ self.model.columns.switch != 0
        self._measured = rows.fine & ~rows.held & ~switched

    @property
    def proven(self) -> bool:
        return self.point is not None and self.bound - self.value <= self._allowance(self.value)

    @property
    def infeasible(self) -> bool:
        return self.bound == -math.inf

    def offer(self, point: Floats) -> None:
        """Keep a point if the full model accepts it and it is the best yet."""
        point = self.stage.complete(point)
        value = self.model.value(point)
        if value > self.value and self.model.accepts(point):
            self.point, self.value = point, value

    def run(self) -> None:
        if not (self.settings.shortcuts and self.model.choices.columns):
            self._solve_whole()
            return
        self._certify(Certificate.of(self.model))
        if self._measured.any():  # these rows are usually slack, and they keep groups from merging
            self._attack(self.model.without_rows(self._measured))
        self._attack(self.model)

    @property
    def _over(self) -> bool:
        return self.proven or self.infeasible or self.clock.expired

    def _solve_whole(self) -> None:
        backend, effort = self.settings.backend, Effort(relative_gap=self.settings.gap / 2)
        reply = backends.solve(self.model, backend, effort, self.point, self.clock)
        if reply.point is not None:
            self.offer(reply.point)
            if not self.model.accepts(self.stage.complete(reply.point)):
                self._polish(reply.point)
        open_ended = Certificate.of(self.model).bound == math.inf
        if open_ended and (reply.unbounded or reply.bound == -math.inf):
            # SCIP often answers "infeasible or unbounded". Any solution at all tells which.
            aimless = replace(self.model, gain=np.zeros(len(self.model.gain)))
            reply = backends.solve(aimless, backend, effort, None, self.clock)
            self.unbounded = reply.point is not None
        if not self.unbounded:
            self._lower_bound(reply.bound)

    def _polish(self, point: Floats) -> None:
        """Rounding a near-integer can break a big-M row. Fix the integers and solve for the rest."""
        columns, whole = self.model.columns, np.rint(point)
        lower = np.where(columns.integer, whole, columns.lower)
        upper = np.where(columns.integer, whole, columns.upper)
        fixed = replace(self.model, columns=replace(columns, lower=lower, upper=upper))
        reply = backends.solve(fixed, self.settings.backend, Effort(), None, self.clock)
        if reply.point is not None:
            self.offer(reply.point)

    def _attack(self, model: Model) -> None:
        """Solve the full model, or the one without its measured rows for as long as that helps."""
        if self._over:
            return
        condensed = condense(model)
        if condensed is None:
            self._lower_bound(-math.inf)
            return
        if not (condensed.model.choices.columns and len(condensed.model.constraints)):
            self._lower_bound(self._solve(model)[1])
            return
        relaxation = self._relax(condensed)
        loose = model is not self.model
        if self._over or (loose and self._misses_measured_rows(relaxation)):
            return
        for core in relaxation.cores(relaxation.certificate.tighten(model, self.value)):
            reached, _ = self._solve(core, quick=True)
            if self._over or (loose and reached > self.value + self._allowance(reached)):
                return
        self._prove(model, relaxation.certificate)

    def _relax(self, condensed: Condensed) -> Relaxation:
        impossible = condensed.source.least_value() - self._unit
        enough = impossible if self.point is None else self.value + self._margin(self.value)
        precision = 0.01 * (self._unit if self._step else min(self._unit, 1e-4))
        relaxation = relax(condensed, precision, enough, self.clock)
        self._certify(relaxation.certificate)
        if self.bound <= impossible:
            self._lower_bound(-math.inf)
        elif self.clock.expired:
            self._round(condensed.share_out(relaxation.point))
        return relaxation

    def _misses_measured_rows(self, relaxation: Relaxation) -> bool:
        rows = self.model.constraints[self._measured]
        activity = rows.matrix @ relaxation.condensed.share_out(relaxation.point)
        return bool((activity < rows.lower - 0.01 * abs(rows.matrix).max()).any())

    def _round(self, shares: Floats) -> None:
        """A last resort when time is up: round, and shun the columns that hurt a broken row."""
        choices, rows = self.model.choices, self.model.constraints
        luck = np.random.default_rng(0).exponential(size=choices.columns)
        merit = shares[: choices.columns] / luck
        for _ in range(2):
            point = self.stage.complete((merit == choices.spread(choices.highest(merit))) * 1.0)
            self.offer(point)
            harm = (rows.matrix[rows.violated(point)] < 0).sum(axis=0)[: choices.columns]
            merit = np.where(harm > 0, merit * 1e-12, merit)

    def _prove(self, model: Model, certificate: Certificate) -> None:
        """Search everything that could still beat the best point by more than the gap."""
        floor = -math.inf
        if self.point is not None:
            floor = self.value + self._margin(self.value)
            model = certificate.tighten(model, floor).admitting(self.point)
        self._lower_bound(self._solve(model)[1], unless_below=floor)

    def _solve(self, model: Model, quick: bool = False) -> tuple[float, float]:
        """Give a model to the back end. Returns the value that it reached there, and its bound."""
        condensed = condense(model)
        if condensed is None:
            return -math.inf, -math.inf
        tallied = tally(condensed.model)
        hint = None
        if self.point is not None and model.accepts(self.point):
            hint = tallied.extend(condensed.project(self.point))
        smallest = self.bound if quick else np.clip(0, self.value, self.bound)
        margin = self._margin(float(smallest))
        effort = Effort(gap=margin, enough=self.bound - margin, quick=quick)
        reply = backends.solve(tallied.model, self.settings.backend, effort, hint, self.clock)
        if reply.point is None:
            return -math.inf, reply.bound
        point = condensed.expand(reply.point)
        self.offer(point)
        return model.value(point), reply.bound

    def _certify(self, certificate: Certificate) -> None:
        self.certificates.append(certificate)
        self._lower_bound(certificate.bound)

    def _lower_bound(self, bound: float, unless_below: float = -math.inf) -> None:
        """Take a bound on all solutions, or on all that are not below some value.

        It is rounded down to a value that the objective can take. A bound that the best point
        contradicts comes from a solver in numerical trouble, and proves nothing.
        """
        if self.point is not None and bound < self.value - 1e-6 * max(abs(self.value), 1):
            return
        bound = max(bound, unless_below, self.value)
        if self._step and math.isfinite(bound):
            steps = (bound - self.model.offset) / self._step
            bound = self.model.offset + self._step * math.floor(steps + 1e-3)
        self.bound = min(self.bound, bound)

    def _allowance(self, value: float) -> float:
        """The gap, and never less than floating point and the solvers' tolerances can resolve."""
        size = max(abs(value), self._unit) if math.isfinite(value) else 0
        return max(self.settings.gap * size, 1e-9 * size, self._blur)

    def _margin(self, value: float) -> float:
        """A bound that exceeds `value` by no more than this proves it."""
        return 0.99 * max(self._allowance(value), self._step)
