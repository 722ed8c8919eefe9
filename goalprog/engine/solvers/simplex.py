"""What a floating-point simplex solver answers about a linear program."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from goalprog.arrays import Flags, Floats

Outcome: TypeAlias = Literal["optimal", "infeasible", "unbounded", "unfinished"]


class Basis(NamedTuple):
    """A simplex basis. It has as many basic columns as active rows."""

    basic_columns: Flags
    active_rows: Flags
    """The rows whose slack is nonbasic, so that they lie on a limit."""


@dataclass(frozen=True, eq=False)
class SimplexAnswer:
    """A solver's claims, which the caller still has to check."""

    status: Outcome
    point: Floats | None = None
    basis: Basis | None = None
    ray: Floats | None = None
    """A Farkas ray: a multiplier for each row, positive on its lower limit."""
