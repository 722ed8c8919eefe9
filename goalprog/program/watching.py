"""Tell a GoalProgram's caller how its levels are getting on."""

import math
import time

from goalprog.engine.judge import Value
from goalprog.engine.levels import SolveState
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Objective
from goalprog.program.plan import Plan, plain_figure
from goalprog.progress import Listener, Progress, level_line
from goalprog.words import listing, number

_MOST_FIGURES = 3


class Watch:
    def __init__(self, plan: Plan, listener: Listener) -> None:
        self._plan, self._listener = plan, listener
        self._numbers = {level: k for k, level in plan.levels.items()}
        self._level, self._started = next(iter(self._numbers)), time.monotonic()
        self._best: Value = -math.inf

    def __call__(self, event: Objective | SolveState) -> None:
        if isinstance(event, SolveState):
            done = event.passes[-1]
            self._tell(done.status, done.seconds, event.point)
            return
        self._level, self._started, self._best = event, time.monotonic(), -math.inf
        task = f"level {self._numbers[event]}"
        message = f"Solving {task}: {listing(event.names, _MOST_FIGURES)}"
        self._listener(Progress(task, "started", message, goals=event.names))

    def found(self, point: Point) -> None:
        if (value := self._level.value(point)) > self._best:
            self._best = value
            self._tell("improved", time.monotonic() - self._started, point)

    def _tell(self, status: str, seconds: float, point: Point | None) -> None:
        task, level = f"level {self._numbers[self._level]}", self._level
        value, outcome = (float(level.value(point)), self._outcome(point)) if point else (None, "")
        message = level_line(status, f"{seconds:.2f} s", f"{task}{outcome and ': '}{outcome}")
        self._listener(Progress(task, status, message, value, level.names, outcome))

    def _outcome(self, point: Point) -> str:
        plan, figures = self._plan, []
        if any(rows.minimax for rows in self._level.goals):
            return f"the worst miss costs {number(-self._level.value(point))}"
        for goal in plan.goals:
            if plan.level_of(goal) == self._numbers[self._level]:
                figure = plain_figure(goal, plan.standings(goal, point).values())
                if figure or not goal.has_target:
                    verb = "misses by" if goal.has_target else "is"
                    figures.append(f"{goal.name} {verb} {number(figure)}")
        return listing(figures, _MOST_FIGURES) or "met"
