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
    """Whether to use the engine's own reductions and searches.

    False passes each level straight to the back end, which is slower and serves as a check.
    """
    parameters: str = ""
    """CP-SAT's parameters in its text format. Used only for a CP-SAT model (a `Structure`)."""
    tell: Callable[[Point], None] | None = None
    """A callback for the solutions that CP-SAT finds while it searches a CP-SAT model."""

    def gap_for(self, level: Objective) -> float:
        return self.gap if level.gap is None else level.gap

    def is_loose(self, level: Objective) -> bool:
        """Whether the level's gap is wider than the default, so a better value may be missed."""
        return self.gap_for(level) > DEFAULT_GAP
