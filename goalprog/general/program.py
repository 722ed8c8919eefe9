"""Prioritised goals for any MPSolver model."""

import math
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, Literal, get_args

import numpy as np

from goalprog.engine.backends import Backend
from goalprog.engine.clock import Clock
from goalprog.engine.encoding import UnboundedRowError
from goalprog.engine.levels import Descent, Level, Settings
from goalprog.engine.rows import Rows
from goalprog.errors import refuse
from goalprog.general.reading import (
    Linear,
    as_matrix,
    read_expression,
    read_model,
    with_finite_bounds,
)
from goalprog.general.solution import Solution

Method = Literal["lexicographic", "weighted", "minimax"]


@dataclass(frozen=True)
class _Goal:
    name: str
    expression: Linear
    target: float
    sides: tuple[tuple[int, float, float], ...]
    """For each row: 1 for at least or -1 for at most, its penalty and its reward."""
    level: int | None
    objective: bool = False

    def rows(self, width: int) -> Rows:
        signs, penalty, reward = np.array(self.sides, float).T
        terms = ({j: sign * a for j, a in self.expression.terms.items()} for sign in signs)
        rhs = signs * (self.target - self.expression.constant)
        labels = (self.name,) * len(signs)
        return Rows(self.name, labels, as_matrix(terms, width), rhs, penalty, reward)


class GoalProgram:
    """Goals over a `pywraplp.Solver` model, which is read at each solve and never changed.

    A goal is worth `reward * surplus - penalty * shortfall`. Lower level numbers come first, and
    goals without one form a last level. `relative=True` divides a goal's weights by the size of
    its target, so that goals in different units can be added.
    """

    def __init__(self, solver: Any) -> None:
        self._solver = solver
        self._goals: dict[str, _Goal] = {}
        self._tolerances: dict[int | None, tuple[float, float]] = {}

    def at_least(
        self,
        name: str,
        expression: Any,
        target: float,
        *,
        penalty: float = 1,
        reward: float = 0,
        level: int | None = None,
        relative: bool = False,
    ) -> None:
        """Aim for `expression >= target`."""
        self._add(name, expression, target, [(1, penalty, reward)], level, relative)

    def at_most(
        self,
        name: str,
        expression: Any,
        target: float,
        *,
        penalty: float = 1,
        reward: float = 0,
        level: int | None = None,
        relative: bool = False,
    ) -> None:
        """Aim for `expression <= target`."""
        self._add(name, expression, target, [(-1, penalty, reward)], level, relative)

    def exactly(
        self,
        name: str,
        expression: Any,
        target: float,
        *,
        penalty: float | tuple[float, float] = 1,
        level: int | None = None,
        relative: bool = False,
    ) -> None:
        """Aim for `expression == target`. A pair of penalties is for under and for over."""
        under, over = penalty if isinstance(penalty, tuple) else (penalty, penalty)
        self._add(name, expression, target, [(1, under, 0), (-1, over, 0)], level, relative)

    def maximize(
        self, name: str, expression: Any, *, weight: float = 1, level: int | None = None
    ) -> None:
        """Add `weight * expression` to the level's value."""
        self._add(name, expression, 0, [(1, weight, weight)], level, objective=True)

    def minimize(
        self, name: str, expression: Any, *, weight: float = 1, level: int | None = None
    ) -> None:
        """Take `weight * expression` from the level's value."""
        self._add(name, expression, 0, [(-1, weight, weight)], level, objective=True)

    def tolerance(self, level: int, *, absolute: float = 0, relative: float = 0) -> None:
        """Let later levels spend this much of a level's best value: the looser of the two."""
        _require_non_negative(f"level {level}", absolute=absolute, relative=relative)
        self._tolerances[level] = absolute, relative

    def solve(
        self,
        method: Method = "lexicographic",
        *,
        backend: Backend = "scip",
        time_limit: float = math.inf,
        gap: float = 1e-6,
    ) -> Solution:
        """Solve. An infeasible or unbounded level is a result, which names that level."""
        for value, allowed in [(method, get_args(Method)), (backend, get_args(Backend))]:
            if value not in allowed:
                raise refuse("solve", f"{value!r} is not one of {', '.join(allowed)}")
        if not self._goals:
            raise refuse("solve", "there are no goals")
        _require_non_negative("solve", gap=gap, time_limit=min(time_limit, 1e9))
        with Clock.start(time_limit).catching_interrupts() as clock:
            stage = with_finite_bounds(read_model(self._solver), self._needing_bounds(), clock)
            variables = stage.variables
            finite = np.isfinite(variables.upper - variables.lower)
            if backend == "cp-sat" and not (variables.integer & finite).all():
                raise refuse("solve", "cp-sat takes only bounded integer variables; use scip")
            rows = {name: goal.rows(len(variables)) for name, goal in self._goals.items()}
            levels = self._levels(method, rows)
            start = Descent(stage, Settings(backend, gap))
            try:
                end = start.through(list(levels.values()), clock)[-1]
            except UnboundedRowError as error:
                cause = "a reward above the penalty needs an expression that the model bounds"
                raise refuse(f"goal {error}", cause) from None
        misses = {name for name, goal in self._goals.items() if not goal.objective}
        return Solution(self._solver, start, end, tuple(levels), rows, misses)

    def _add(
        self,
        name: str,
        expression: Any,
        target: float,
        sides: list[tuple[int, float, float]],
        level: int | None,
        relative: bool = False,
        objective: bool = False,
    ) -> None:
        place = f"goal {name}"
        if name in self._goals:
            raise refuse(place, "there is already a goal of this name")
        _require_numbers(place, target, level)
        if not math.isfinite(target) or (relative and target == 0):
            raise refuse(place, f"the target must be finite{' and not 0' if relative else ''}")
        for _, penalty, reward in sides:
            _require_non_negative(place, penalty=penalty, reward=reward)
        size = abs(target) if relative else 1
        scaled = tuple((sign, penalty / size, reward / size) for sign, penalty, reward in sides)
        linear = read_expression(self._solver, expression, place)
        self._goals[name] = _Goal(name, linear, float(target), scaled, level, objective)

    def _needing_bounds(self) -> list[int]:
        """The variables of goals whose reward exceeds their penalty, which take a big M."""
        bent = [g for g in self._goals.values() if any(r > p for _, p, r in g.sides)]
        return sorted({j for goal in bent for j in goal.expression.terms})

    def _levels(self, method: Method, rows: dict[str, Rows]) -> dict[int, Level]:
        everything = Level(tuple(rows.values()))
        if method == "weighted":
            return {1: everything}
        if method == "minimax":
            misses = [rows[name] for name, goal in self._goals.items() if not goal.objective]
            if not misses:
                raise refuse("solve", "minimax needs a goal with a target")
            worst = Rows.joined("worst miss", misses)
            return {
                1: Level((replace(worst, reward=0 * worst.reward, minimax=True),)),
                2: everything,
            }
        numbers = {goal.level for goal in self._goals.values()}
        if unused := self._tolerances.keys() - numbers:
            raise refuse(f"level {unused.pop()}", "it has a tolerance but no goal")
        last = max((number for number in numbers if number is not None), default=0) + 1
        levels = {
            last if number is None else number: Level(
                tuple(rows[name] for name, goal in self._goals.items() if goal.level == number),
                *self._tolerances.get(number, ()),
            )
            for number in numbers
        }
        return dict(sorted(levels.items()))


def _require_numbers(place: str, target: object, level: object) -> None:
    if not (isinstance(target, Real) and isinstance(level, Integral | None)):
        raise refuse(place, "the target must be a number, and the level a whole number")


def _require_non_negative(place: str, **values: float) -> None:
    for name, value in values.items():
        if not 0 <= value < math.inf:
            raise refuse(place, f"{name} must be a finite number, 0 or more, not {value}")
