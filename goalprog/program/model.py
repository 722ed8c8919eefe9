"""What a GoalProgram needs of a user's model, whichever kind it is."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import Rows
from goalprog.engine.settings import Backend, Settings
from goalprog.errors import refuse

LARGEST = 1e60
"""A weight times a coefficient times a bound, all this large or this small, still fits a float."""
_MOST_TERMS = 6


@dataclass(frozen=True)
class Linear:
    """`sum(terms[j] * x[j]) + constant`."""

    terms: dict[int, float]
    constant: float = 0

    def text(self, name_of: Callable[[int], str]) -> str:
        """`x - 2 y`, without the constant and cut short if it is long."""
        terms = [
            f"{'-' if a < 0 else '+'} {f'{abs(a):.15g} ' * (abs(a) != 1)}{name_of(j)}"
            for j, a in list(self.terms.items())[:_MOST_TERMS]
        ]
        rest = len(self.terms) - len(terms)
        return " ".join(terms + [f"+ {rest:,} more"] * (rest > 0)).removeprefix("+ ") or "0"


class Limits(NamedTuple):
    """A linear constraint. Either end may be infinite."""

    expression: Linear
    lower: float
    upper: float

    def text(self, name_of: Callable[[int], str]) -> str:
        middle, lower, upper = self.expression.text(name_of), self.lower, self.upper
        if lower == upper or upper == math.inf:
            return f"{middle} {'==' if lower == upper else '>='} {lower:.15g}"
        return f"{f'{lower:.15g} <= ' * (lower > -math.inf)}{middle} <= {upper:.15g}"


class Snapshot(Protocol):
    """A copy of the model as it stood at one solve, less the constraints that were softened."""

    count: int
    """Of the user's variables."""
    width: int
    """With those that softening added."""
    softened: dict[int, Limits]
    """What a goal aims for in place of each."""

    def objective(self, place: str) -> tuple[int, Linear] | None:
        """The model's own, if it has one, with 1 to maximise or -1 to minimise."""

    def start(
        self, goals: Sequence[Rows], settings: Settings, clock: Clock
    ) -> tuple[SolveState, list[Rows]]:
        """The state before any level, and the goals with what the model shows of their ranges."""

    def conflict(self, start: SolveState, demands: Sequence[Rows], clock: Clock) -> list[str]:
        """A few constraints that cannot hold together with the demands, as is known of all."""


class Reader(Protocol):
    """Reads a user's model, and what was made from it, and changes neither."""

    largest: float
    """The largest number in a goal that it can take exactly."""

    def expression(self, expression: Any, place: str) -> Linear: ...

    def constraint(self, constraint: Any, place: str) -> int:
        """Its index."""

    def name_of(self, variable: int) -> str: ...

    def settings(
        self, backend: Backend | None, workers: object, parameters: object
    ) -> Settings: ...

    def snapshot(self, softened: Collection[int]) -> Snapshot: ...


def not_linear(place: str, thing: object) -> Exception:
    cause = f"expected a linear expression of the model's variables, not {type(thing).__name__}"
    if isinstance(thing, Iterable) and not isinstance(thing, str):
        cause += "; sum() adds expressions up, and a dict makes a goal of each"
    return refuse(place, cause)


def require_sizes(
    place: str, what: str, numbers: Iterable[float], largest: float = LARGEST
) -> None:
    for number in numbers:
        if not math.isfinite(number):
            raise refuse(place, f"it has {what} that is not finite")
        if number and not 1 / LARGEST <= abs(number) <= largest:
            sizes = f"{1 / LARGEST:g} to {largest:.2g}"
            raise refuse(place, f"it has {what} of {number:g}, and sizes must be from {sizes}")
