"""What a caller can choose about how levels are solved."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Objective
from goalprog.engine.model.tolerances import DEFAULT_GAP

Backend: TypeAlias = Literal["scip", "cp-sat", "highs", "glop"]
SIMPLEX_BACKENDS: tuple[Backend, ...] = ("highs", "glop")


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

    def gap_for(self, level: Objective) -> float:
        return self.gap if level.gap is None else level.gap

    def is_loose(self, level: Objective) -> bool:
        """Whether a better value may lie within its gap, which was widened to save time."""
        return self.gap_for(level) > DEFAULT_GAP
