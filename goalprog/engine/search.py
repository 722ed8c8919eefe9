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
from goalprog.engine.condense import condense
from goalprog.engine.lattice import at_least
from goalprog.engine.model import Model
from goalprog.engine.relaxation import MOST_SPLITS, relax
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
        self._blur = 3e-7 * float(np.abs(gain[~self.model.columns.whole]).max(initial=0))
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
        self.certificates.append(Certificate.of(self.model))
        self._lower_bound(self.certificates[0].bound)
        if self._measured.any():  # these rows are usually slack, and they keep groups from merging
            self._lower_bound(self._explore(self.model.without_rows(self._measured), loose=True))
        self._lower_bound(self._explore(self.model, loose=False))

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
        """Rounding a near-integer can break a big-M row. Fix the integers and solve again."""
        columns, whole = self.model.columns, np.rint(point)
        lower = np.where(columns.integer, whole, columns.lower)
        upper = np.where(columns.integer, whole, columns.upper)
        fixed = replace(self.model, columns=replace(columns, lower=lower, upper=upper))
        reply = backends.solve(fixed, self.settings.backend, Effort(), None, self.clock)
        if reply.point is not None:
            self.offer(reply.point)

    def _explore(self, model: Model, loose: bool, depth: int = 0) -> float:
        """Search a part of the model, and return a bound on that part.

        A loose model lacks the measured rows. It is given up as soon as they turn out to matter.
        """
        if self._over:
            return self.bound
        condensed = condense(model)
        if condensed is None:
            return -math.inf
        if not (condensed.model.choices.columns and len(condensed.model.constraints)):
            return self._solve(model, self.bound)[1]
        impossible = model.least_value() - self._unit
        precision = 0.01 * (self._unit if self._step else min(self._unit, 1e-4))
        relaxation = relax(condensed, precision, max(self._floor, impossible), self.clock)
        certificate = relaxation.certificate
        bound = certificate.bound if certificate.bound > impossible else -math.inf
        if depth == 0:
            self.certificates.append(certificate)
            self._lower_bound(bound)
        bound = min(bound, self.bound)
        if self.clock.expired:
            self._round(relaxation.shares)
        if self._settles(bound) or (loose and self._misses_measured_rows(relaxation.shares)):
            return bound

        sides = relaxation.split(self._unit) if depth < MOST_SPLITS else []
        before = -math.inf
        for core in relaxation.cores():
            reached, _ = self._solve(core.of(certificate.tighten(model, self.value)), bound, True)
            if self._settles(bound) or (loose and reached > self.value + self._allowance(reached)):
                return bound
            contenders = np.count_nonzero(relaxation.losses <= certificate.bound - self._floor)
            enough = core.holds_every_tie and (sides or contenders < 4 * core.size)
            if enough or -math.inf < reached <= before + self._allowance(reached):
                break
            before = reached

        floor, rest = self._floor, certificate.tighten(model, self._floor)
        counts_only = not model.gain[: model.choices.columns].any()
        if self.point is not None and model.accepts(self.point) and (sides or not counts_only):
            rest, beating = rest.admitting(self.point), False  # for the solver to start from
        else:
            beating = self.point is not None
        bounds = [self._explore(rest.with_rows(side), loose, depth + 1) for side in sides]
        return min(bound, max(floor, *(bounds or [self._solve(rest, bound, beating=beating)[1]])))

    @property
    def _floor(self) -> float:
        """No solution below this beats the best point by more than the gap."""
        return self.value + self._margin(self.value)

    def _settles(self, bound: float) -> bool:
        return bound <= self._floor or self._over

    def _misses_measured_rows(self, shares: Floats) -> bool:
        rows = self.model.constraints[self._measured]
        activity = rows.matrix @ shares
        return bool((activity < rows.lower - 0.01 * abs(rows.matrix).max()).any())

    def _round(self, shares: Floats) -> None:
        """A last resort when time is up: round, and shun the columns that hurt a broken row."""
        choices, rows = self.model.choices, self.model.constraints
        luck = np.random.default_rng(0).exponential(size=choices.columns)
        merit = shares[: choices.columns] / luck
        for _ in range(2):
            point = self.stage.complete(choices.best(merit))
            self.offer(point)
            harm = (rows.matrix[rows.violated(point)] < 0).sum(axis=0)[: choices.columns]
            merit = np.where(harm > 0, merit * 1e-12, merit)

    def _solve(
        self, model: Model, bound: float, quick: bool = False, beating: bool = False
    ) -> tuple[float, float]:
        """Give a model to the back end. Returns the value that it reached there, and its bound."""
        if beating:
            model = model.with_rows(at_least(model, self._floor))
        condensed = condense(model)
        if condensed is None:
            return -math.inf, -math.inf
        tallied = tally(condensed.model)
        hint = None
        if self.point is not None and model.accepts(self.point) and not beating:
            hint = tallied.extend(condensed.project(self.point))
        smallest = bound if quick else np.clip(0, self.value, bound)
        margin = self._margin(float(smallest))
        effort = Effort(gap=margin, enough=bound - margin, quick=quick)
        reply = backends.solve(tallied.model, self.settings.backend, effort, hint, self.clock)
        if hint is not None and reply.bound < self.value - 1e-6 * max(abs(self.value), 1):
            return -math.inf, math.inf  # a solver that denies a known solution proves nothing
        if reply.point is None:
            return -math.inf, reply.bound
        point = condensed.expand(reply.point)
        self.offer(point)
        return model.value(point), reply.bound

    def _lower_bound(self, bound: float) -> None:
        """Take a bound that the best point does not refute, down to a value that can occur."""
        if bound < self.value - 1e-6 * max(abs(self.value), 1):
            return
        bound = max(bound, self.value)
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
