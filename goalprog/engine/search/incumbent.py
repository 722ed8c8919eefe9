"""The incumbent and the bound of a pass, converted between the `Judge` and the encoded model."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine.judge import Judge, Value
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.model.point import Point
from goalprog.engine.model.tolerances import MARGIN
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.solvers.interface import Effort
from goalprog.engine.solvers.panel import Client


class Incumbent:
    def __init__(self, encoding: Encoding, judge: Judge) -> None:
        self.encoding, self.model, self.judge = encoding, encoding.model, judge
        self.certificates: list[Certificate] = []
        """They hold for the whole model, so they can tighten it for later levels."""
        self.exact_certificates: list[Certificate] = []
        self.optimal_face: Model | None = None
        """The model restricted to the level's optima, if it is an LP that was solved exactly."""
        gains = np.abs(self.model.gain)
        self.smallest_gain = float(gains[gains > 0].min(initial=judge.gap.unit))
        """The smallest gain, or the cheapest unit of a goal if that is less."""
        self.troubled = False
        """Whether a solver finished but its answer failed verification."""
        self.stopped = False
        """The solver gave up before it had finished."""
        self.claimed_unbounded = False
        """Whether a solver reported the level unbounded. That still has to be proved."""
        self._start = judge.point
        self._completed: tuple[Point, Floats] | None = None

    @property
    def point(self) -> Floats | None:
        """The incumbent over all the model's columns, including the auxiliary ones."""
        if (best := self.judge.point) is None:
            return None
        if self._completed is None or self._completed[0] is not best:
            self._completed = best, self.encoding.encoded(best.x)
        return self._completed[1]

    @property
    def has_moved(self) -> bool:
        """Whether the incumbent has improved on the warm start from the previous level."""
        return self.judge.point is not self._start

    @property
    def value(self) -> float:
        return self._in_model(self.judge.value)

    @property
    def bound(self) -> float:
        return self._in_model(self.judge.bound)

    @property
    def noise(self) -> float:
        """A bound on the rounding error between the model's objective and the stated goals."""
        return self.encoding.noise(
            np.zeros(len(self.model.gain)) if self.point is None else self.point
        )

    @property
    def to_beat(self) -> float:
        """The cutoff: a solution at or below it beats the incumbent by no more than the gap."""
        return self.value + self.margin(self.value) - self.noise

    def offer(self, x: Floats) -> float:
        """Pass a solver's point to the `Judge`. Returns its value, or -inf if it is infeasible."""
        variables = self.judge.region.variables
        if not np.isfinite(x).all():
            return -math.inf
        return self._in_model(self.judge.offer(Point.near(self.encoding.decoded(x), variables)))

    def take_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            self.judge.take_bound(Fraction(bound) + Fraction(self.noise) + self.encoding.offset)
        else:
            self.judge.take_bound(bound)

    def take_certificate(self, certificate: Certificate, is_exact: bool = False) -> None:
        """`is_exact` says that its reduced costs and duals are whole multiples of the step."""
        self.certificates.append(certificate)
        self.exact_certificates += [certificate] if is_exact else []
        self.take_bound(certificate.bound)

    @property
    def certificates_fix_the_value(self) -> bool:
        """Whether every point that they leave is worth as much as the best, by complementary
        slackness. The level then needs no row to hold it.
        """
        step, value = self.model.step, self.value
        return any(
            abs(it.estimate - value) + 4 * it.noise + self.noise < step / 2
            for it in self.exact_certificates
        )

    def allowance(self, value: float) -> float:
        """The absolute optimality gap that is allowed at this value of the model's objective."""
        return self.judge.gap.at(
            Fraction(value) + self.encoding.offset if math.isfinite(value) else value
        )

    def margin(self, value: float) -> float:
        """How far a bound may exceed `value` and still prove it optimal."""
        return MARGIN * max(self.allowance(value), float(self.encoding.step))

    def settles(self, bound: float) -> bool:
        """Whether a subproblem with this bound can be pruned, or the level is already proven."""
        return bound <= self.to_beat or self.judge.proven

    def effort(self, bound: float) -> Effort:
        """The stopping criteria for a solver that is to close a subproblem with this bound."""
        nearest_zero = np.clip(-float(self.encoding.offset), self.value, bound)
        margin = self.margin(float(nearest_zero))  # where a relative gap is narrowest
        return Effort(margin, enough=bound - margin)

    def client(self, check: Callable[[Floats], float]) -> Client:
        def note_trouble() -> None:
            self.troubled = True

        integral = bool(self.encoding.variables.integer.all())
        return Client(check, self.margin, self.settles, note_trouble, integral)

    def _in_model(self, value: Value) -> float:
        return float(value - self.encoding.offset)
