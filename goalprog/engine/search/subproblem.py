"""Some part of a model with groups, as it is handed to the solvers."""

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
"""A core is only worth searching while that is quick."""


@dataclass(frozen=True, eq=False)
class Subproblem:
    incumbent: Incumbent
    presolved: Presolved
    model: Model
    """Presolved, and with tallies and totals."""
    hint: Floats | None

    @classmethod
    def of(cls, model: Model, incumbent: Incumbent, hinted: bool) -> Self | None:
        """None if the part is plainly empty."""
        if (presolved := presolve(model)) is None:
            return None
        tallied, hint = with_totals(tally(presolved.model)), None
        if hinted and incumbent.point is not None and model.accepts(incumbent.point):
            hint = tallied.extend(presolved.project(incumbent.point))
        return cls(incumbent, presolved, tallied.model, hint)

    def look(self, backend: Backend, bound: float, clock: Clock) -> float:
        """Give the back end a short while. Returns the value that it claims to have reached."""
        margin = self.incumbent.margin(bound)
        effort = Effort(margin, enough=bound - margin, work=_LOOK_WORK)
        found = panel.look(self.model, backend, effort, self.hint, clock).point
        if found is None:
            return -math.inf
        self._offer(found)
        return self.model.value(found)

    def prove(self, backend: Backend, bound: float, clock: Clock) -> float:
        """Search to the end, and return a bound on this part."""
        effort, client = self.incumbent.effort(bound), self.incumbent.client(self._offer)
        return panel.prove(self.model, backend, effort, self.hint, clock, client)

    def _offer(self, found: Floats) -> float:
        """Offer a solver's point. Returns its true value, or -inf if it is outside this part."""
        incumbent, source = self.incumbent, self.presolved.source
        point = incumbent.encoding.complete(self.presolved.expand(found))
        if source.value(point) > incumbent.value - incumbent.noise:
            incumbent.offer(point)
        return source.value(point) if source.accepts(point) else -math.inf
