"""What a caller can choose about how levels are solved."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from goalprog.engine.model.tolerances import DEFAULT_GAP

Backend: TypeAlias = Literal["scip", "cp-sat", "highs"]


@dataclass(frozen=True)
class Settings:
    backend: Backend = "scip"
    gap: float = DEFAULT_GAP
    shortcuts: bool = True
    """False hands every level whole to the back end: slower, and a check on the shortcuts."""
