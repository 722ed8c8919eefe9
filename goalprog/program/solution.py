"""What a GoalProgram found."""

import math
from collections.abc import Hashable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from fractions import Fraction
from html import escape
from itertools import chain, count
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.curve import trace_curve
from goalprog.engine.export import FORMS, Form, export_pass
from goalprog.engine.judge import Value
from goalprog.engine.levels import SolveState, Status
from goalprog.engine.model.arrays import sparse_rows
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.errors import refuse
from goalprog.exact import exact
from goalprog.program import arguments
from goalprog.program.explanation import Explanation, changes
from goalprog.program.goals import Goal, Standing, key_text, label
from goalprog.program.plan import Plan, plain_figure
from goalprog.program.shortfall import account_for
from goalprog.report.reasons import reason_text
from goalprog.words import listing, number

if TYPE_CHECKING:
    import pandas as pd

_SOLVER_DIGITS = 12
"""The digits of a floating-point solver's continuous values that are not noise."""


class Solution:
    """Made by `GoalProgram.solve`. Every figure is worked out from the variables' values."""

    def __init__(self, plan: Plan, end: SolveState, states: Sequence[SolveState] = ()) -> None:
        """`states` are the start and the state after each level, unless it answers a what-if."""
        self._plan, self._end, self._states = plan, end, states
        numbers = chain(plan.levels, count(max(plan.levels) + 1))  # a curve adds two passes
        self._passes = dict(zip(numbers, end.passes, strict=False))
        self._measured: dict[Goal, dict[Hashable, Standing]] = {}

    @property
    def status(self) -> Status:
        """`optimal` only if every level is proven within the gap."""
        return self._end.status

    @property
    def reason(self) -> str | None:
        """Why the status is only `feasible` or `unknown`, and what would help."""
        reasons = (
            f"level {k}: {reason_text(done.reason)}"
            for k, done in self._passes.items()
            if done.reason
        )
        return next(reasons, None)

    @property
    def failed_level(self) -> int | None:
        """The level that was infeasible, unbounded or without any solution."""
        return max(self._passes) if self._end.failed else None

    @property
    def objective(self) -> float:
        """The value of all goals together. Higher is better."""
        return self._figure(Objective(tuple(self._plan.goals.values())).value(self._point))

    @property
    def levels(self) -> list[dict[str, Any]]:
        """One entry a pass: its level, goals, value, bound, status, reason and seconds."""
        point, entries = self._end.point, []
        for level, done in self._passes.items():
            value = done.best if point is None else done.objective.value(point)
            entries.append(
                {
                    "level": level,
                    "goals": list(done.objective.names),
                    "value": self._figure(value) if math.isfinite(value) else None,
                    "bound": self._figure(done.bound) if math.isfinite(done.bound) else None,
                    "status": done.status,
                    "reason": reason_text(done.reason),
                    "seconds": done.seconds,
                }
            )
        return entries

    @property
    def goals(self) -> "pd.DataFrame":
        """A row for each goal, and for each key of a family."""
        import pandas as pd

        rows = []
        for goal in self._plan.goals:
            for key, (member, value, *misses, worth) in self._standings(goal).items():
                targeted = [member.limit(1), member.limit(-1), *map(self._figure, misses)]
                figures = [self._figure(value), *(targeted if goal.has_target else [None] * 4)]
                level = self._plan.level_of(goal)
                rows.append([goal.name, key, level, *figures, self._figure(worth)])
        numbers = ["value", "at_least", "at_most", "shortfall", "surplus", "worth"]
        table = pd.DataFrame(rows, columns=["goal", "key", "level", *numbers], dtype=object)
        return table.astype({"goal": str, "level": int} | dict.fromkeys(numbers, float))

    def value(self, expression: Any) -> float:
        """The value of a variable or a linear expression. In a CpModel, a whole one is an int."""
        reader, point = self._plan.reader, self._point
        linear = reader.expression(expression, "value")
        if (last := max(linear.terms, default=-1)) >= self._plan.model.count:
            raise refuse("value", f"the variable {reader.name_of(last)} was added after this solve")
        terms = [
            exact(a) * Fraction(int(point.numerators[j]), point.denominator)
            for j, a in linear.terms.items()
        ]
        total = sum(terms, exact(linear.constant))
        if point.is_approximate and len(terms) + bool(linear.constant) > 1:  # they may cancel
            matrix = sparse_rows([linear.terms], len(point.x))
            total = Rows.rules("", ("",), matrix, -np.array([linear.constant])).slacks(point)[0]
        return int(total) if self._end.region.structure and not total % 1 else self._figure(total)

    def shortfall(self, name: str, key: Hashable = None) -> float:
        """By how much a goal misses its target, unweighted. For a family, one key or the total."""
        return self._figure(sum((own.shortfall for own in self._members(name, key)), ZERO))

    def surplus(self, name: str, key: Hashable = None) -> float:
        """By how much a goal beats its target, unweighted. An exact goal cannot be beaten."""
        return self._figure(sum((own.surplus for own in self._members(name, key)), ZERO))

    def explain(
        self, name: str, key: Hashable = None, *, time_limit: float | None = None
    ) -> Explanation:
        """Why a goal was missed, and what meeting it would cost. It takes further solves."""
        plan, shortfall, subject = self._plan, self.shortfall(name, key), label(name, key)
        goal = plan.goal(name)
        asked = [key is None or own.key == key for own in goal.members for _ in own.sides]
        with self._asking("explain", time_limit) as clock:
            if not shortfall:
                return Explanation(subject, shortfall, shortfall)
            rows, level = plan.goals[goal].select(np.array(asked)), plan.levels[plan.level_of(goal)]
            found = account_for(rows, level, plan, self._states, clock)
        other = Solution(plan, found.alternative) if found.alternative else None
        return Explanation(
            subject,
            shortfall,
            self._figure(found.least),
            tuple(found.conflict or ()),
            found.level,
            self._figure(found.cost),
            other,
            tuple(changes(plan, self._point, other._point)) if other else (),
            found.proven,
        )

    def frontier(
        self,
        first: str,
        second: str,
        *,
        hold: int | None = None,
        points: int = 12,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """The solutions in which neither of two goals can gain unless the other loses.

        The first `hold` levels are held: by default, all before either goal. `points=0` finds all.
        """
        import pandas as pd

        plan, point = self._plan, self._point
        goals = plan.goal(first), plan.goal(second)
        if first == second or not isinstance(points, Integral) or points == 1 or points < 0:
            raise refuse("frontier", "it takes two different goals, and at least two points")
        numbers = list(plan.levels)
        held = numbers.index(min(map(plan.level_of, goals))) if hold is None else hold
        if not (isinstance(held, Integral) and 0 <= held <= len(numbers)):
            raise refuse("frontier", f"hold is a number of levels, from 0 to {len(numbers)}")
        one, other = (
            Objective((plan.goals[goal],), time_limit=plan.levels[plan.level_of(goal)].time_limit)
            for goal in goals
        )
        with self._asking("frontier", time_limit) as clock:
            base = replace(self._states[held], point=point)
            curve, complete = trace_curve(
                base, one, other, points, clock, lambda end: Solution(plan, end)
            )
        if not curve:
            raise refuse("frontier", "one of the goals can gain without end; hold more levels")
        rows = [
            [
                *(own.outcome._plain(goal) for goal in goals),
                float(own.first),
                float(own.second),
                own.proven,
                own.outcome,
            ]
            for own in curve
        ]
        columns = [first, second, f"{first} worth", f"{second} worth", "proven", "solution"]
        table = pd.DataFrame(rows, columns=columns)
        table.attrs["complete"] = complete
        return table

    def conflict(self, *, time_limit: float | None = None) -> list[str]:
        """A few constraints of an infeasible model that already cannot hold together."""
        if self.status != "infeasible":
            raise refuse("conflict", f"the status is {self.status}, not infeasible")
        with self._asking("conflict", time_limit) as clock:
            return self._plan.model.conflict(self._states[0], [], clock)

    def export(self, level: int, form: Form = "mps") -> str:
        """One level's pass as an MPS or LP file, with the earlier levels held.

        An MPS file always minimises, so its optimum is minus the level's value.
        """
        if self._end.region.structure:
            raise refuse("export", "MPS and LP files cannot hold a CpModel's constraints")
        if level not in list(self._passes) or form not in FORMS:
            raise refuse("export", f"choose a level from {list(self._passes)}, and mps or lp")
        self._require_own_solve("export")
        return export_pass(self._states[0].encoding, self._passes[level], form)

    def __repr__(self) -> str:
        lines = [f"Solution: {self.status}"]
        for entry in self.levels:
            value = "" if entry["value"] is None else f", value {number(entry['value'])}"
            goals = ", ".join(entry["goals"])
            lines.append(f"  level {entry['level']} ({goals}): {entry['status']}{value}")
            lines += [f"  {entry['reason']}"] * bool(entry["reason"])
        for goal in () if self._end.failed else self._plan.goals:
            missed = {key: own.shortfall for key, own in self._standings(goal).items()}
            keys = [
                f"{number(y)} at {key_text(key)}"
                for key, y in missed.items()
                if y and key is not None
            ]
            if not goal.has_target:
                lines.append(f"  {goal.name} is {number(self._plain(goal))}")
            elif figure := self._plain(goal):
                lines.append(
                    f"  {goal.name} misses by {number(figure)}"
                    + f": {listing(keys, 4)}" * bool(keys)
                )
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        heading, *lines = (escape(line.strip()) for line in repr(self).splitlines())
        return f"<b>{heading}</b><ul>{''.join(f'<li>{line}</li>' for line in lines)}</ul>"

    def _figure(self, value: Value) -> float:
        noisy = self._end.point is not None and self._end.point.is_approximate
        return float(f"{float(value):.{_SOLVER_DIGITS}g}") if noisy and value % 1 else float(value)

    @property
    def _point(self) -> Point:
        if self._end.point is None:
            raise refuse(
                f"level {self.failed_level}", f"it is {self.status}, so there are no values"
            )
        return self._end.point

    def _standings(self, goal: Goal) -> dict[Hashable, Standing]:
        if goal not in self._measured:
            self._measured[goal] = self._plan.standings(goal, self._point)
        return self._measured[goal]

    def _plain(self, goal: Goal) -> float:
        return self._figure(plain_figure(goal, self._standings(goal).values()))

    def _members(self, name: str, key: Hashable) -> list[Standing]:
        standings = self._standings(self._plan.goal(name, with_target=True))
        if key is None:
            return list(standings.values())
        if not isinstance(key, Hashable) or key not in standings:
            raise refuse(f"goal {name}", f"it has no key {key!r}")
        return [standings[key]]

    def _require_own_solve(self, question: str) -> None:
        if not self._states:
            raise refuse(question, "this solution answers a what-if; ask the one that solve gave")

    def _asking(self, question: str, time_limit: float | None) -> AbstractContextManager[Clock]:
        """By default it has as long as the solve had."""
        self._require_own_solve(question)
        limit = self._plan.time_limit if time_limit is None else time_limit
        return Clock.start(arguments.seconds(question, limit)).catching_interrupts()
