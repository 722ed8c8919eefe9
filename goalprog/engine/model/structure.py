"""Constraints that are not rows: those of a CP-SAT model, which only CP-SAT can read."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class Structure:
    proto: Any
    """A CpModelProto without an objective. Its variables are the decision variables."""
    breaches: range = range(0)
    """The slack variables of softened constraints. Only their goals keep them small."""


def copy_of(proto: Any) -> Any:
    copy = type(proto)()
    copy.copy_from(proto)
    return copy
