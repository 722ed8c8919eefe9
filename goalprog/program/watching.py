"""Report the progress of a GoalProgram's levels to the caller's listener."""

import math
import time

from goalprog.engine.judge import Value
from goalprog.engine.levels import SolveState
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Objective
from goalprog.program.figures import Figures, as_float
from goalprog.program.plan import Plan, PlannedLevel
from goalprog.progress import Listener, Progress, level_line
from goalprog.words import listing, number

_MOST_FIGURES = 3


class Watch:
    def __init__(self, plan: Plan, listener: Listener) -> None:
        self._plan, self._listener = plan, listener
        self._numbers = {level.objective: k for k, level in plan.levels.items()}
        self._number, self._started = min(plan.levels), time.monotonic()
        self._best: Value = -math.inf

    def __call__(self, event: Objective | SolveState) -> None:
        if isinstance(event, SolveState):
            done = event.passes[-1]
            self._tell(done.status, done.seconds, event.point)
            return
        self._number, self._started, self._best = self._numbers[event], time.monotonic(), -math.inf
        task, names = f"level {self._number}", self._level.names
        message = f"Solving {task}: {listing(names, _MOST_FIGURES)}"
        self._listener(Progress(task, "started", message, goals=names))

    def found(self, point: Point) -> None:
        if (value := self._level.objective.value(point)) > self._best:
            self._best = value
            self._tell("improved", time.monotonic() - self._started, point)

    @property
    def _level(self) -> PlannedLevel:
        return self._plan.levels[self._number]

    def _tell(self, status: str, seconds: float, point: Point | None) -> None:
        task, level, value, outcome = f"level {self._number}", self._level, None, ""
        if point:
            value = as_float(level.objective.value(point), point)
            phrases = filter(None, map(Figures(self._plan, point).phrase, level.goals))
            outcome = listing(list(phrases), _MOST_FIGURES) or "met"
            outcome = outcome if level.goals else f"the worst miss costs {number(-value)}"
        message = level_line(status, f"{seconds:.2f} s", f"{task}{outcome and ': '}{outcome}")
        self._listener(Progress(task, status, message, value, level.names, outcome))
