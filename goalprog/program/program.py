"""Prioritised goals for any MPSolver model."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Literal, get_args

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.arrays import Groups, sparse_rows
from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.engine.settings import Settings
from goalprog.errors import refuse
from goalprog.exact import difference
from goalprog.program.bounds import Ranges
from goalprog.program.mpsolver import Linear, read_expression, read_model, require_sizes
from goalprog.program.solution import Solution

Method = Literal["lexicographic", "weighted", "minimax"]
Backend = Literal["scip", "cp-sat"]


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
        terms = [{j: sign * a for j, a in self.expression.terms.items()} for sign in signs]
        rhs = signs * difference(self.target, self.expression.constant)
        labels = (self.name,) * len(signs)
        return Rows(self.name, labels, sparse_rows(terms, width), rhs, penalty, reward)


class GoalProgram:
    """Goals over a `pywraplp.Solver` model, which is read at each solve and never changed.

    A goal is worth `reward * surplus - penalty * shortfall`. Lower level numbers come first, and
    goals without one form a last level. `relative=True` divides a goal's weights by the size of
    its target, so that goals in different units can be added.
    """

    def __init__(self, solver: Any) -> None:
        if not hasattr(solver, "ExportModelToProto"):
            kind = type(solver).__name__
            raise refuse("GoalProgram", f"expected a pywraplp.Solver, not {kind}")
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
        pair = tuple(penalty) if isinstance(penalty, Iterable) else (penalty, penalty)
        if len(pair) != 2:
            raise refuse(f"goal {name}", "penalty must be a number, or a pair for under and over")
        under, over = pair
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
        place = f"level {level}"
        if not isinstance(level, Integral):
            raise refuse(place, "a level is a whole number")
        self._tolerances[level] = (
            _amount(place, "absolute", absolute),
            _amount(place, "relative", relative),
        )

    def solve(
        self,
        method: Method = "lexicographic",
        *,
        backend: Backend = "scip",
        time_limit: float = math.inf,
        gap: float = DEFAULT_GAP,
    ) -> Solution:
        """Solve. An infeasible or unbounded level is a result, which names that level."""
        for value, allowed in [(method, get_args(Method)), (backend, get_args(Backend))]:
            if value not in allowed:
                raise refuse("solve", f"{value!r} is not one of {', '.join(allowed)}")
        if not self._goals:
            raise refuse("solve", "there are no goals")
        settings = Settings(backend, _amount("solve", "gap", gap))
        seconds = (
            time_limit if time_limit == math.inf else _amount("solve", "time_limit", time_limit)
        )
        with Clock.start(seconds).catching_interrupts() as clock:
            variables, rules = read_model(self._solver)
            ranges = Ranges(variables, rules, clock)
            implied = ranges.for_cp_sat() if backend == "cp-sat" else ranges.implied
            rows = {name: goal.rows(len(variables)) for name, goal in self._goals.items()}
            rows = {name: ranges.bounding(own) for name, own in rows.items()}
            levels = self._levels(method, rows)
            start = SolveState.over(variables, Groups.none(), settings, implied).subject_to([rules])
            end = start.through(list(levels.values()), clock)[-1]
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
        if not isinstance(name, Hashable):
            raise refuse(place, "a goal's name is text")
        if name in self._goals:
            raise refuse(place, "there is already a goal of this name")
        if not (isinstance(target, Real) and isinstance(level, Integral | None)):
            raise refuse(place, "the target must be a number, and the level a whole number")
        if not math.isfinite(target) or (relative and target == 0):
            raise refuse(place, f"the target must be finite{' and not 0' if relative else ''}")
        require_sizes(place, "a target", [target])
        size = abs(float(target)) if relative else 1
        scaled = tuple(
            (
                sign,
                _amount(place, "penalty", penalty) / size,
                _amount(place, "reward", reward) / size,
            )
            for sign, penalty, reward in sides
        )
        linear = read_expression(self._solver, expression, place)
        self._goals[name] = _Goal(name, linear, float(target), scaled, level, objective)

    def _levels(self, method: Method, rows: dict[str, Rows]) -> dict[int, Objective]:
        everything = Objective(tuple(rows.values()))
        if method == "weighted":
            return {1: everything}
        if method == "minimax":
            misses = [rows[name] for name, goal in self._goals.items() if not goal.objective]
            if not misses:
                raise refuse("solve", "minimax needs a goal with a target")
            worst = Rows.joined("worst miss", misses)
            return {
                1: Objective((replace(worst, reward=0 * worst.reward, minimax=True),)),
                2: everything,
            }
        numbers = {goal.level for goal in self._goals.values()}
        if unused := self._tolerances.keys() - numbers:
            raise refuse(f"level {unused.pop()}", "it has a tolerance but no goal")
        last = max((number for number in numbers if number is not None), default=0) + 1
        levels = {
            last if number is None else number: Objective(
                tuple(rows[name] for name, goal in self._goals.items() if goal.level == number),
                *self._tolerances.get(number, ()),
            )
            for number in numbers
        }
        return dict(sorted(levels.items()))


def _amount(place: str, name: str, value: object) -> float:
    if not (isinstance(value, Real | Decimal) and 0 <= float(value) < math.inf):
        raise refuse(place, f"{name} must be a finite number, 0 or more, not {value}")
    require_sizes(place, f"a {name}", [float(value)])
    return float(value)
