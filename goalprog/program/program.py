"""Prioritised goals for any MPSolver or CP-SAT model."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, Literal, cast, get_args

from goalprog.clock import Clock
from goalprog.engine.model.rows import Rows
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.engine.reclaiming import reclaim
from goalprog.engine.settings import Backend
from goalprog.errors import refuse
from goalprog.program import arguments
from goalprog.program.arguments import amount, by_key
from goalprog.program.goals import Member, ModelGoal, Side
from goalprog.program.model import Limits, ModelReader, Snapshot
from goalprog.program.plan import Plan, PlannedLevel
from goalprog.program.solution import Solution
from goalprog.program.watching import Watch
from goalprog.progress import Listener

Method = Literal["lexicographic", "weighted", "minimax"]


class _Unchosen(str):
    """A string that marks a default argument, to tell it from the same value passed explicitly."""


_SUITED_TO_THE_MODEL = cast(Backend, _Unchosen("scip"))


class GoalProgram:
    """Goals over a `pywraplp.Solver` or a `CpModel`, which is read at each solve and never changed.

    A goal is worth `reward * surplus - penalty * shortfall`. Lower level numbers come first, and
    goals without one form a last level. `relative=True` divides a goal's weights by the size of
    its target, so that goals in different units can be added.

    A dict or a Series in place of an expression or a constraint makes a family, with a goal for
    each key. Its target and weights are then numbers, or have the same keys.

    Args:
        solver: The model.
    """

    def __init__(self, solver: Any) -> None:
        self._reader = _reader_of(solver)
        self._goals: dict[str, Callable[[Snapshot], ModelGoal]] = {}
        self._softened: dict[int, str] = {}
        self._tolerances: dict[int, dict[str, Any]] = {}
        self._limits: dict[int, dict[str, Any]] = {}

    def at_least(
        self,
        name: str,
        expression: Any,
        target: Any,
        *,
        penalty: Any = 1,
        reward: Any = 0,
        level: int | None = None,
        relative: bool = False,
    ) -> None:
        """Aim for `expression >= target`.

        Args:
            name: What the goal is called in results and in later questions.
            expression: A linear expression, or a dict or Series of them for a family of goals.
            target: The value to aim for. In a family, a number or one for each key.
            penalty: The cost of each unit of shortfall.
            reward: The gain from each unit beyond the target.
            level: Lower numbers come first. Goals without one form a last level.
            relative: Divide the weights by the size of the target.
        """
        self._add_target(name, expression, (1,), target, penalty, reward, level, relative)

    def at_most(
        self,
        name: str,
        expression: Any,
        target: Any,
        *,
        penalty: Any = 1,
        reward: Any = 0,
        level: int | None = None,
        relative: bool = False,
    ) -> None:
        """Aim for `expression <= target`.

        Args:
            name: What the goal is called in results and in later questions.
            expression: A linear expression, or a dict or Series of them for a family of goals.
            target: The value to aim for. In a family, a number or one for each key.
            penalty: The cost of each unit of shortfall.
            reward: The gain from each unit beyond the target.
            level: Lower numbers come first. Goals without one form a last level.
            relative: Divide the weights by the size of the target.
        """
        self._add_target(name, expression, (-1,), target, penalty, reward, level, relative)

    def exactly(
        self,
        name: str,
        expression: Any,
        target: Any,
        *,
        penalty: Any = 1,
        level: int | None = None,
        relative: bool = False,
    ) -> None:
        """Aim for `expression == target`.

        Args:
            name: What the goal is called in results and in later questions.
            expression: A linear expression, or a dict or Series of them for a family of goals.
            target: The value to aim for. In a family, a number or one for each key.
            penalty: The cost of each unit off the target, or a pair for under and for over.
            level: Lower numbers come first. Goals without one form a last level.
            relative: Divide the weights by the size of the target.
        """
        self._add_target(name, expression, (1, -1), target, penalty, 0, level, relative)

    def maximize(
        self, name: str, expression: Any, *, weight: Any = 1, level: int | None = None
    ) -> None:
        """Add `weight * expression` to the level's value.

        Args:
            name: What the goal is called in results and in later questions.
            expression: A linear expression, or a dict or Series of them for a family of goals.
            weight: What each unit of it is worth.
            level: Lower numbers come first. Goals without one form a last level.
        """
        self._add_objective(name, expression, 1, weight, level)

    def minimize(
        self, name: str, expression: Any, *, weight: Any = 1, level: int | None = None
    ) -> None:
        """Take `weight * expression` from the level's value.

        Args:
            name: What the goal is called in results and in later questions.
            expression: A linear expression, or a dict or Series of them for a family of goals.
            weight: What each unit of it is worth.
            level: Lower numbers come first. Goals without one form a last level.
        """
        self._add_objective(name, expression, -1, weight, level)

    def own_objective(
        self, name: str = "objective", *, weight: float = 1, level: int | None = None
    ) -> None:
        """Make the model's own objective a goal, in the direction that the model gives it.

        Args:
            name: What the goal is called in results and in later questions.
            weight: What each unit of it is worth.
            level: Lower numbers come first. Goals without one form a last level.
        """
        place = self._new_goal(name, level)
        weight = amount(place, "weight", weight)

        def read(model: Snapshot) -> ModelGoal:
            if (stated := model.objective(place)) is None:
                raise refuse(place, "the model has no objective")
            member = Member(None, stated[1], (Side(stated[0], 0, weight, weight),))
            return ModelGoal(name, level, (member,), has_target=False)

        self._goals[name] = read

    def soften(
        self, name: str, constraint: Any, *, penalty: Any = 1, level: int | None = None
    ) -> None:
        """Treat one of the model's constraints as a goal.

        A linear one is missed by its distance from holding, and any other by 1.

        Args:
            name: What the goal is called in results and in later questions.
            constraint: The constraint, or a dict or Series of them for a family of goals.
            penalty: The cost of each unit of shortfall.
            level: Lower numbers come first. Goals without one form a last level.
        """
        self._new_goal(name, level)
        members: dict[int, tuple[Hashable, float]] = {}
        for key, place, item, (price,) in by_key(name, constraint, penalty=penalty):
            index = self._reader.constraint(item, place)
            if index in self._softened or index in members:
                cause = f"the constraint is already part of goal {self._softened.get(index, name)}"
                raise refuse(place, cause)
            members[index] = key, amount(place, "penalty", price)
        self._softened |= dict.fromkeys(members, name)
        self._goals[name] = lambda model: ModelGoal(
            name,
            level,
            tuple(_keeping(model.softened[k], *member) for k, member in members.items()),
        )

    def tolerance(self, level: int, *, absolute: float = 0, relative: float = 0) -> None:
        """Let later levels lower this level's best value by the looser of two amounts.

        Args:
            level: Its number.
            absolute: An amount, in the level's weighted units.
            relative: A share of its best value, such as 0.05.
        """
        place = f"level {level}"
        self._tolerances[arguments.level_number(place, level)] = {
            "absolute": amount(place, "absolute", absolute),
            "relative": amount(place, "relative", relative),
        }

    def limit(self, level: int, *, time_limit: float = math.inf, gap: float | None = None) -> None:
        """End a level after these seconds or within this gap, and go on from the best found.

        Args:
            level: Its number.
            time_limit: The most seconds that it may take.
            gap: Its relative gap, in place of the solve's.
        """
        place = f"level {level}"
        self._limits[arguments.level_number(place, level)] = {
            "time_limit": arguments.seconds(place, time_limit),
            "gap": None if gap is None else amount(place, "gap", gap),
        }

    def solve(
        self,
        method: Method = "lexicographic",
        *,
        backend: Backend = _SUITED_TO_THE_MODEL,
        time_limit: float = math.inf,
        gap: float = DEFAULT_GAP,
        workers: int | None = None,
        parameters: Any = None,
        progress: Listener | None = None,
    ) -> Solution:
        """Solve. An infeasible or unbounded level is a result, which names that level.

        Args:
            method: `lexicographic` solves the levels in turn. `weighted` adds all goals up.
                `minimax` first makes the worst weighted miss as small as it can be.
            backend: `highs`, `glop`, `scip` or `cp-sat`. Unless one is named, a model without
                integers goes to HiGHS, any other MPSolver model to SCIP, and a CpModel to CP-SAT.
            time_limit: Seconds for the whole solve, after which the best solution is returned.
            gap: The share of a level's value by which its bound may exceed it in a proof.
            workers: CP-SAT's number of threads, for a CpModel.
            parameters: CP-SAT's other parameters, for a CpModel.
            progress: A function, such as `print`, that is given a `Progress` for each step.
        """
        for value, allowed in [(method, get_args(Method)), (backend, get_args(Backend))]:
            if value not in allowed:
                raise refuse("solve", f"{value!r} is not one of {', '.join(allowed)}")
        if not self._goals:
            raise refuse("solve", "there are no goals")
        if not (progress is None or callable(progress)):
            raise refuse("solve", "progress must be a function, such as print")
        chosen = None if backend is _SUITED_TO_THE_MODEL else backend
        gap, seconds = amount("solve", "gap", gap), arguments.seconds("solve", time_limit)
        with Clock.start(seconds).catching_interrupts() as clock:
            model = self._reader.snapshot(self._softened)
            settings = replace(model.settings(chosen, workers, parameters), gap=gap)
            goals = [read(model) for read in self._goals.values()]
            start, rows = model.start([goal.rows(model.width) for goal in goals], settings, clock)
            stated = dict(zip(goals, rows, strict=True))
            plan = Plan(self._reader, model, stated, self._levels(method, stated), seconds)
            watch = Watch(plan, progress) if progress else None
            start = replace(start, settings=replace(settings, tell=watch.found)) if watch else start
            states = start.through(plan.objectives, clock, watch)
            states = [replace(state, settings=settings) for state in states]
            states[-1] = reclaim(states[-1], clock)
        return Solution(plan, states[-1], states)

    def _new_goal(self, name: str, level: int | None) -> str:
        place = f"goal {name}"
        if not isinstance(name, Hashable):
            raise refuse(place, "a goal's name is text")
        if name in self._goals:
            raise refuse(place, "there is already a goal of this name")
        if level is not None:
            arguments.level_number(place, level)
        return place

    def _add_target(
        self,
        name: str,
        expression: Any,
        signs: tuple[int, ...],
        target: Any,
        penalty: Any,
        reward: Any,
        level: int | None,
        relative: bool,
    ) -> None:
        self._new_goal(name, level)
        members, options = [], {"target": target, "penalty": penalty, "reward": reward}
        for key, place, item, (aim, cost, prize) in by_key(name, expression, **options):
            linear = self._reader.expression(item, place)
            aim = arguments.target_of(place, aim, relative, self._reader.largest)
            two_sided, size = len(signs) == 2, abs(aim) if relative else 1
            costs = (
                arguments.penalties(place, cost) if two_sided else [amount(place, "penalty", cost)]
            )
            prize = amount(place, "reward", prize) / size
            sides = (Side(sign, aim, c / size, prize) for sign, c in zip(signs, costs, strict=True))
            members.append(Member(key, linear, tuple(sides)))
        self._goals[name] = lambda _: ModelGoal(name, level, tuple(members))

    def _add_objective(
        self, name: str, expression: Any, sign: int, weight: Any, level: int | None
    ) -> None:
        self._new_goal(name, level)
        members = []
        for key, place, item, (worth,) in by_key(name, expression, weight=weight):
            linear, worth = self._reader.expression(item, place), amount(place, "weight", worth)
            members.append(Member(key, linear, (Side(sign, 0, worth, worth),)))
        self._goals[name] = lambda _: ModelGoal(name, level, tuple(members), has_target=False)

    def _levels(self, method: Method, goals: dict[ModelGoal, Rows]) -> dict[int, PlannedLevel]:
        if method == "weighted":
            return {1: PlannedLevel.of(goals)}
        if method == "minimax":
            misses = {goal: rows for goal, rows in goals.items() if goal.has_target}
            if not misses:
                raise refuse("solve", "minimax needs a goal with a target")
            return {1: PlannedLevel.worst_of(misses), 2: PlannedLevel.of(goals)}
        last = max((goal.level for goal in goals if goal.level is not None), default=0) + 1
        levels: dict[int, dict[ModelGoal, Rows]] = {}
        for goal, rows in goals.items():
            levels.setdefault(last if goal.level is None else goal.level, {})[goal] = rows
        for what, given in [("tolerance", self._tolerances), ("limit", self._limits)]:
            if unused := given.keys() - levels.keys():
                raise refuse(f"level {unused.pop()}", f"it has a {what} but no goal")
        return {
            k: PlannedLevel.of(levels[k], **self._tolerances.get(k, {}), **self._limits.get(k, {}))
            for k in sorted(levels)
        }


def _reader_of(model: Any) -> ModelReader:
    """The reader for an MPSolver or a CP-SAT model. Only that kind's libraries are imported."""
    if hasattr(model, "ExportModelToProto"):
        from goalprog.program.mpsolver import MpReader

        return MpReader(model)
    from ortools.sat.python.cp_model_helper import CpBaseModel

    if isinstance(model, CpBaseModel):
        from goalprog.program.cp.reader import CpReader

        return CpReader(model)
    kind = model if isinstance(model, type) else type(model)
    given = f"{kind.__module__}.{kind.__name__}".removeprefix("builtins.")
    given = f"the class {given} itself" if kind is model else given
    raise refuse("GoalProgram", f"expected a pywraplp.Solver or a cp_model.CpModel, not {given}")


def _keeping(limits: Limits, key: Hashable, penalty: float) -> Member:
    """The goal member that aims to satisfy a softened constraint's limits.

    A constraint without a finite limit gives a member that is always met.
    """
    ends = (1, limits.lower), (-1, limits.upper)
    sides = tuple(Side(sign, end, penalty) for sign, end in ends if math.isfinite(end))
    expression = limits.expression if sides else replace(limits.expression, terms={})
    return Member(key, expression, sides or (Side(1, 0, penalty),))
