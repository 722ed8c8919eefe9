"""A restriction of a model with groups, presolved and extended for the solvers."""

import math
from dataclasses import dataclass
from typing import Self

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.presolve import Presolved, presolve
from goalprog.engine.search.tallies import tally, with_totals
from goalprog.engine.settings import Backend
from goalprog.engine.solvers import panel
from goalprog.engine.solvers.interface import Effort

_LOOK_WORK = 2
"""The work limit for searching a core, which is only worthwhile if it is quick."""


@dataclass(frozen=True, eq=False)
class Subproblem:
    incumbent: Incumbent
    presolved: Presolved
    model: Model
    """The presolved model, with columns for the tallies and their totals."""
    hint: Floats | None

    @classmethod
    def of(cls, model: Model, incumbent: Incumbent, hinted: bool) -> Self | None:
        """Presolve and extend a restricted model. None if presolve finds it infeasible."""
        if (presolved := presolve(model)) is None:
            return None
        tallied, hint = with_totals(tally(presolved.model)), None
        if hinted and incumbent.point is not None and model.accepts(incumbent.point):
            hint = tallied.extend(presolved.project(incumbent.point))
        return cls(incumbent, presolved, tallied.model, hint)

    def look(self, backend: Backend, bound: float, clock: Clock) -> float:
        """Search briefly and offer the point found. Returns its unverified value, or -inf."""
        margin = self.incumbent.margin(bound)
        effort = Effort(margin, enough=bound - margin, work=_LOOK_WORK)
        found = panel.look(self.model, backend, effort, self.hint, clock).point
        if found is None:
            return -math.inf
        self._offer(found)
        return self.model.value(found)

    def prove(self, backend: Backend, bound: float, clock: Clock) -> float:
        """Solve the subproblem with the solvers, and return a trusted bound on it."""
        effort, client = self.incumbent.effort(bound), self.incumbent.client(self._offer)
        return panel.prove(self.model, backend, effort, self.hint, clock, client)

    def _offer(self, found: Floats) -> float:
        """Offer a solver's point. Returns its value, or -inf if it is outside this subproblem."""
        incumbent, source = self.incumbent, self.presolved.source
        point = incumbent.encoding.complete(self.presolved.expand(found))
        if source.value(point) > incumbent.value - incumbent.noise:
            incumbent.offer(point)
        return source.value(point) if source.accepts(point) else -math.inf
