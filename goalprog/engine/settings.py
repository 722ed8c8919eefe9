"""What a caller can choose about how levels are solved."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from goalprog.engine.model.point import Point
from goalprog.engine.model.tolerances import DEFAULT_GAP

Backend: TypeAlias = Literal["scip", "cp-sat", "highs"]


@dataclass(frozen=True)
class Settings:
    backend: Backend = "scip"
    gap: float = DEFAULT_GAP
    shortcuts: bool = True
    """False hands every level whole to the back end: slower, and a check on the shortcuts."""
    parameters: str = ""
    """CP-SAT's, in its text format, for a model with a structure."""
    tell: Callable[[Point], None] | None = None
    """Is shown the points that CP-SAT finds in such a model, while it searches."""
