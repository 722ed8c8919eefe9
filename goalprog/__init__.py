"""Goal programming on OR-Tools: for assigning cadets to career fields, and for any MPSolver model.

The names in `__all__` are the whole public interface. They load on first use, so that the
command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from goalprog.api import Result, compare, score, solve
    from goalprog.cohort.model import Cohort
    from goalprog.cohort.reading import read_cohort
    from goalprog.errors import ConflictError, InputError, NoAssignmentError
    from goalprog.general.program import GoalProgram
    from goalprog.general.solution import Solution
    from goalprog.goals.builtin import (
        Cap,
        Desired,
        FewestMoves,
        Mandatory,
        Overclass,
        Percentile,
        Permitted,
        Preference,
        PreferenceOrder,
        Target,
        Usafa,
    )
    from goalprog.goals.custom import Custom
    from goalprog.priorities.loading import load
    from goalprog.priorities.schema import Priorities

__all__ = [
    "Cap",
    "Cohort",
    "ConflictError",
    "Custom",
    "Desired",
    "FewestMoves",
    "GoalProgram",
    "InputError",
    "Mandatory",
    "NoAssignmentError",
    "Overclass",
    "Percentile",
    "Permitted",
    "Preference",
    "PreferenceOrder",
    "Priorities",
    "Result",
    "Solution",
    "Target",
    "Usafa",
    "compare",
    "load",
    "read_cohort",
    "score",
    "solve",
]

_HOMES = (
    "errors",
    "general.program",
    "goals.builtin",
    "priorities.loading",
    "api",
)
"""Lightest first. Each public name is defined or imported in one of these."""


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"goalprog.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module 'goalprog' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
