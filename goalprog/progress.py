"""What a caller is told while the work goes on."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

_STATES = {"optimal": "proven", "feasible": "unproven"}


@dataclass(frozen=True)
class Progress:
    """One step of a solve or an analysis. Printing it gives the line that the command shows."""

    task: str
    """A level's goals, a scenario, a check, and so on."""
    status: str
    """`started`, or how the task ended: `optimal`, `feasible`, `failed`, `confirmed` and so on."""
    message: str
    value: float | None = None
    goals: tuple[str, ...] = ()
    """Those of a level, by name."""
    outcome: str = ""
    """What a level reached, in plain figures."""

    def __str__(self) -> str:
        return self.message


Listener: TypeAlias = Callable[[Progress], None]


def level_line(status: str, took: str, level: str) -> str:
    """How a level ended, in columns."""
    return f"{_STATES.get(status, status):<8} {took:>9}  {level}"
