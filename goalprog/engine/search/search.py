"""Solve a pass over choice groups: relax it, search a small core, then prove what is left.

Every bound comes from a relaxation and every point goes before the judge, so a
shortcut can waste time but cannot change the answer.
"""

import math
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Constraints, Model
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.condense import Condensed, condense
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.relaxation import MOST_SPLITS, Relaxation, relax
from goalprog.engine.search.tallies import Tallied, tally
from goalprog.engine.solvers import panel
from goalprog.engine.solvers.interface import Backend, Effort

_CORE_WORK = 2
"""A core is only worth searching while that is quick."""


class _Part(NamedTuple):
    """Some part of the model, in the form that a solver is given."""

    best: Incumbent
    condensed: Condensed
    tallied: Tallied
    hint: Floats | None

    @classmethod
    def of(cls, model: Model, best: Incumbent, hinted: bool) -> "_Part | None":
        """None if the part is plainly empty."""
        if (condensed := condense(model)) is None:
            return None
        tallied, hint = tally(condensed.model), None
        if hinted and best.point is not None and model.accepts(best.point):
            hint = tallied.extend(condensed.project(best.point))
        return cls(best, condensed, tallied, hint)

    def check(self, found: Floats) -> float:
        """Offer a solver's point. Returns its value in this part, or -inf if it is not in it."""
        best, model = self.best, self.condensed.source
        point = best.stage.complete(self.condensed.expand(found))
        if (value := model.value(point)) > best.value - best.noise:
            best.offer(point)
        return value if model.accepts(point) else -math.inf


class Search:
    def __init__(self, best: Incumbent, backend: Backend, clock: Clock) -> None:
        self.best, self.backend, self.clock = best, backend, clock
        rows = best.model.constraints
        switched = rows.matrix @ best.model.columns.switch != 0
        self.measured = rows.fine & ~rows.held & ~switched
        """These rows are usually slack, and they keep groups from merging."""
        self.loose = False
        """While true the measured rows are left out, until they turn out to matter."""

    def run(self) -> None:
        best, model = self.best, self.best.model
        best.take_certificate(Certificate.of(model))
        if self.measured.any():
            self.loose = True
            best.take_bound(self._explore(model.without_rows(self.measured)))
            self.loose = False
        best.take_bound(self._explore(model))

    def _settled(self, bound: float) -> bool:
        """Whether there is no more to do in a part with this bound."""
        return self.best.settles(bound) or self.clock.expired

    def _explore(self, model: Model, depth: int = 0) -> float:
        """Search a part of the model, and return a bound on that part."""
        best = self.best
        if self._settled(best.bound):
            return best.bound
        condensed = condense(model)
        if condensed is None:
            return -math.inf
        if not (condensed.model.choices.columns and len(condensed.model.constraints)):
            return self._solve(model, best.bound)

        impossible = model.least_value() - best.unit - best.margin(model.least_value())
        precision = 0.01 * (best.unit if model.step else min(best.unit, 1e-4 * best.judge.gap.unit))
        relaxation = relax(condensed, precision, max(best.to_beat, impossible), self.clock)
        if relaxation.certificate.bound <= impossible:
            return -math.inf
        if depth == 0:
            best.take_certificate(relaxation.certificate)
        if self.clock.expired:
            self._round(relaxation.shares)
        bound = min(relaxation.certificate.bound, best.bound)
        if self._settled(bound) or (self.loose and self._misses_measured_rows(relaxation.shares)):
            return bound
        sides = relaxation.split(best.unit) if depth < MOST_SPLITS else []
        if not self._search_cores(model, relaxation, bound, briefly=bool(sides)):
            return bound
        return min(bound, self._prove(model, relaxation.certificate, bound, sides, depth))

    def _search_cores(
        self, model: Model, relaxation: Relaxation, bound: float, briefly: bool
    ) -> bool:
        """Try larger cores while they pay. Returns whether a proof is still worth seeking."""
        best, certificate, before = self.best, relaxation.certificate, -math.inf
        for core in relaxation.cores():
            promising = certificate.tighten(model, best.value - best.noise)
            reached = self._look(core.of(promising), bound)
            refused = reached > best.value + best.allowance(reached)
            if self._settled(bound) or (self.loose and refused):
                return False
            contenders = np.count_nonzero(relaxation.losses <= certificate.bound - best.to_beat)
            stalled = -math.inf < reached <= before + best.allowance(reached)
            if stalled or (core.holds_every_tie and (briefly or contenders < 4 * core.size)):
                break
            before = reached
        return True

    def _prove(
        self,
        model: Model,
        certificate: Certificate,
        bound: float,
        sides: list[Constraints],
        depth: int,
    ) -> float:
        """Search all that could still beat the best point, and return a bound on the model."""
        point, floor = self.best.point, self.best.to_beat
        rest = certificate.tighten(model, floor)
        # A solver does best from a known point, unless a short row can demand a better one.
        row_is_short = not (sides or model.gain[: model.choices.columns].any())
        hinted = point is not None and model.accepts(point) and not row_is_short
        if point is not None and hinted:
            rest = rest.admitting(point)
        elif point is not None and not sides:
            rest = rest.with_rows(self.best.stage.at_least(floor))
        bounds = [self._explore(rest.with_rows(side), depth + 1) for side in sides]
        return max(floor, *(bounds or [self._solve(rest, bound, hinted=hinted)]))

    def _look(self, core: Model, bound: float) -> float:
        """Give the back end a short while on a core. Returns the best value that it found there."""
        if (part := _Part.of(core, self.best, hinted=True)) is None:
            return -math.inf
        margin = self.best.margin(bound)
        effort = Effort(margin, enough=bound - margin, work=_CORE_WORK)
        reply = panel.ask(part.tallied.model, self.backend, effort, part.hint, self.clock)
        return -math.inf if reply.point is None else part.check(reply.point)

    def _solve(self, model: Model, bound: float, hinted: bool = True) -> float:
        """Hand a part of the model to the solvers, and return a bound on that part."""
        best = self.best
        if (part := _Part.of(model, best, hinted)) is None:
            return -math.inf
        nearest_zero = np.clip(-float(best.stage.offset), best.value, bound)
        margin = best.margin(float(nearest_zero))
        effort = Effort(margin, enough=bound - margin)
        client = best.client(part.check)
        return panel.prove(part.tallied.model, self.backend, effort, part.hint, self.clock, client)

    def _misses_measured_rows(self, shares: Floats) -> bool:
        rows = self.best.model.constraints[self.measured]
        return bool((rows.matrix @ shares < rows.lower - 0.01 * abs(rows.matrix).max()).any())

    def _round(self, shares: Floats) -> None:
        """A last resort when time is up: round, then shun the columns that hurt a broken row."""
        choices, rows = self.best.model.choices, self.best.model.constraints
        luck = np.random.default_rng(0).exponential(size=choices.columns)
        merit = shares[: choices.columns] / luck
        point = self.best.stage.complete(choices.best(merit))
        if self.best.offer(point) == -math.inf:
            harm = (rows.matrix[rows.violated(point)] < 0).sum(axis=0)[: choices.columns]
            self.best.offer(choices.best(np.where(harm > 0, merit * 1e-12, merit)))
