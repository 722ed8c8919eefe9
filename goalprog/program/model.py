"""What a GoalProgram needs of a user's model, whichever kind it is."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple, Protocol

from goalprog.clock import Clock
from goalprog.engine.explanation import Condition
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import Rows
from goalprog.engine.settings import Backend, Settings
from goalprog.errors import refuse
from goalprog.program.conflict import Conflict

LARGEST = 1e60
"""The largest magnitude allowed in a model, and the reciprocal of the smallest.

Within these limits, a weight times a coefficient times a bound still fits a float.
"""
_MOST_TERMS = 6


@dataclass(frozen=True)
class Linear:
    """`sum(terms[j] * x[j]) + constant`."""

    terms: dict[int, float]
    constant: float = 0

    def text(self, name_of: Callable[[int], str]) -> str:
        """Format the expression as in `x - 2 y + 5`, cut short if it is long."""
        shown = [(a, name_of(j)) for j, a in islice(self.terms.items(), _MOST_TERMS)]
        terms = [_term(*term) for term in shown]
        terms += [f"+ {len(self.terms) - len(shown):,} more"] * (len(self.terms) > len(shown))
        terms += [_term(self.constant)] * bool(self.constant or not terms)
        return re.sub("^- ", "-", " ".join(terms).removeprefix("+ "))


def _term(coefficient: float, name: str = "") -> str:
    size = "" if name and abs(coefficient) == 1 else f"{abs(coefficient):.15g}"
    return " ".join(filter(None, ["-" if coefficient < 0 else "+", size, name]))


class Limits(NamedTuple):
    """A linear constraint. Either end may be infinite."""

    expression: Linear
    lower: float
    upper: float

    def text(self, name_of: Callable[[int], str]) -> str:
        """Format as in `x + y <= 5`. A difference, as in a precedence, reads `x <= y - 3`."""
        (expression, lower, upper), terms = self, self.expression.terms
        if -math.inf < lower < upper < math.inf or lower > upper:
            return f"{lower:.15g} <= {expression.text(name_of)} <= {upper:.15g}"
        relation, end = ("<=", upper) if lower == -math.inf else (">=", lower)
        relation = "==" if lower == upper else relation
        moved = {j: -a for j, a in terms.items() if a < 0 and len(terms) == 2}
        moved = moved if len(moved) == 1 else {}
        left = Linear({j: a for j, a in terms.items() if j not in moved})
        return f"{left.text(name_of)} {relation} {Linear(moved, end).text(name_of)}"


class Snapshot(Protocol):
    """A copy of the model as it stood at one solve, less the constraints that were softened."""

    count: int
    """The number of the user's variables."""
    width: int
    """The number of variables, including those that were added to the copy."""
    softened: dict[int, Limits]
    """For each softened constraint's index, the limits that its goal aims for."""

    def objective(self, place: str) -> tuple[int, Linear] | None:
        """The model's objective as (1 to maximise or -1 to minimise, expression), or None."""

    def settings(self, backend: Backend | None, workers: object, parameters: object) -> Settings:
        """The engine's settings for the user's choices. A `backend` of None means the default."""

    def start(
        self, goals: Sequence[Rows], settings: Settings, clock: Clock
    ) -> tuple[SolveState, list[Rows]]:
        """The state before any level, and the goals' rows adapted to the model's bounds."""

    def conflict(self, start: SolveState, condition: Condition, clock: Clock) -> Conflict:
        """Find a few constraints that cannot hold together with `condition`.

        The whole model must already be known to be infeasible under that condition.
        """


class ModelReader(Protocol):
    """Reads a user's model, expressions and constraints without changing them."""

    largest: float
    """The largest magnitude that a number in a goal may have for this kind of model."""

    def expression(self, expression: Any, place: str) -> Linear: ...

    def constraint(self, constraint: Any, place: str) -> int:
        """The constraint's index in the model. Raises an error if it is not one of the model's."""

    def name_of(self, variable: int) -> str: ...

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
