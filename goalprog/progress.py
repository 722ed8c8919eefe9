"""The progress events that a caller receives during a solve or an analysis."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

_STATES = {"optimal": "proven", "feasible": "unproven"}


@dataclass(frozen=True)
class Progress:
    """One step of a solve or an analysis. Printing it gives the line that the command shows."""

    task: str
    """What is being worked on: a level's goals, a scenario, a check, and so on."""
    status: str
    """`started`, or how the task ended: `optimal`, `feasible`, `failed`, `confirmed` and so on."""
    message: str
    value: float | None = None
    goals: tuple[str, ...] = ()
    """The names of the level's goals, if the task is a level."""
    outcome: str = ""
    """What a level reached, in plain figures."""

    def __str__(self) -> str:
        return self.message


Listener: TypeAlias = Callable[[Progress], None]


def level_line(status: str, took: str, level: str) -> str:
    """The progress line for a finished level: its status, time and description, in columns."""
    return f"{_STATES.get(status, status):<8} {took:>9}  {level}"
