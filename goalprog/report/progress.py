"""What a caller is told while the work goes on."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from goalprog.engine.levels import Pass
from goalprog.engine.model.rows import Objective
from goalprog.report.phrases import goal_list
from goalprog.words import number


@dataclass(frozen=True)
class Progress:
    """One step of a solve or an analysis. Printing it gives the line that the command shows."""

    task: str
    """A level's goals, a scenario, a check, and so on."""
    status: str
    """`started`, or how the task ended: `optimal`, `feasible`, `failed`, `confirmed` and so on."""
    message: str
    value: float | None = None

    def __str__(self) -> str:
        return self.message


Listener: TypeAlias = Callable[[Progress], None]


def of_level(event: Objective | Pass) -> Progress:
    if isinstance(event, Objective):
        return Progress(goal_list(event.names), "started", f"Solving {goal_list(event.names)}")
    task = goal_list(event.objective.names)
    value = float(event.best) if math.isfinite(event.best) else None
    bound = f", bound {number(event.bound)}" if math.isfinite(event.bound) else ""
    states = {"optimal": "proven", "feasible": f"not proven{bound}"}
    shown, state = "" if value is None else number(value), states.get(event.status, event.status)
    return Progress(
        task, event.status, f"{task:<38} {shown:>14} {event.seconds:>6.2f} s  {state}", value
    )
