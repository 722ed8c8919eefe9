"""The best point and the best bound of one pass, and the rule for when they meet.

Every point is checked against the full model before it counts, whatever produced it.
"""

import math

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine.certificate import Certificate
from goalprog.engine.stage import Stage


class Best:
    def __init__(self, stage: Stage, gap: float) -> None:
        self.stage, self.model = stage, stage.model
        self.point: Floats | None = None
        self.value, self.bound = -math.inf, math.inf
        self.unbounded = False
        self.certificates: list[Certificate] = []
        """They hold for the whole model, so they can tighten it for later levels."""
        gains = np.abs(self.model.gain)
        self.step, self.unit = stage.step, float(gains[gains > 0].min(initial=1))
        self._gap = max(gap, 1e-9)
        self._blur = 3e-7 * float(gains[~self.model.columns.whole].max(initial=0))

    @property
    def proven(self) -> bool:
        return self.point is not None and self.bound - self.value <= self.allowance(self.value)

    @property
    def infeasible(self) -> bool:
        return self.bound == -math.inf

    @property
    def to_beat(self) -> float:
        """No solution at or below this improves on the best point by more than the gap."""
        return self.value + self.margin(self.value)

    def offer(self, point: Floats) -> bool:
        """Keep a point if it is the best yet. Returns whether the full model accepts it."""
        point = self.stage.complete(point)
        accepted = self.model.accepts(point)
        if accepted and (value := self.model.value(point)) > self.value:
            self.point, self.value = point, value
        return accepted

    def refutes(self, bound: float) -> bool:
        """A bound below a known solution comes from numerical trouble, and proves nothing."""
        return bound < self.value - 1e-6 * max(abs(self.value), 1)

    def take_bound(self, bound: float) -> None:
        """Rounded down to a value that the objective can take."""
        if self.refutes(bound):
            return
        bound = max(bound, self.value)
        if self.step and math.isfinite(bound):
            steps = (bound - self.model.offset) / self.step
            bound = self.model.offset + self.step * math.floor(steps + 1e-3)
        self.bound = min(self.bound, bound)

    def take_certificate(self, certificate: Certificate) -> None:
        self.certificates.append(certificate)
        self.take_bound(certificate.bound)

    def allowance(self, value: float) -> float:
        """The gap, and never less than floating point and the solvers' tolerances can resolve."""
        size = max(abs(value), self.unit) if math.isfinite(value) else 0
        return max(self._gap * size, self._blur)

    def margin(self, value: float) -> float:
        """A bound that exceeds `value` by no more than this proves it."""
        return 0.99 * max(self.allowance(value), self.step)
