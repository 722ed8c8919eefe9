"""The exact values of a GoalProgram's goals and expressions at one point."""

from collections.abc import Hashable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from goalprog.engine.judge import Value
from goalprog.engine.model.arrays import sparse_rows
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Rows
from goalprog.errors import refuse
from goalprog.exact import exact
from goalprog.program.goals import ModelGoal, Standing, key_text
from goalprog.program.plan import Plan
from goalprog.words import listing, number

if TYPE_CHECKING:
    import pandas as pd

_SOLVER_DIGITS = 12
"""The digits of a floating-point solver's continuous values that are not noise."""
_MOST_KEYS = 4


def as_float(value: Value, point: Point | None) -> float:
    noisy = point is not None and point.is_approximate
    return float(f"{float(value):.{_SOLVER_DIGITS}g}") if noisy and value % 1 else float(value)


class Figures:
    def __init__(self, plan: Plan, point: Point) -> None:
        self.plan, self.point = plan, point
        self._standings: dict[ModelGoal, dict[Hashable, Standing]] = {}

    def value(self, expression: Any) -> Fraction:
        reader, point = self.plan.reader, self.point
        linear = reader.expression(expression, "value")
        if (last := max(linear.terms, default=-1)) >= self.plan.model.count:
            raise refuse("value", f"the variable {reader.name_of(last)} was added after this solve")
        if point.is_approximate and len(linear.terms) + bool(linear.constant) > 1:
            matrix = sparse_rows([linear.terms], len(point.x))  # `slacks` rounds tiny sums to 0
            return Rows.rules("", ("",), matrix, -np.array([linear.constant])).slacks(point)[0]
        terms = (exact(a) * int(point.numerators[j]) for j, a in linear.terms.items())
        return sum(terms, ZERO) / point.denominator + exact(linear.constant)

    def standings(self, goal: ModelGoal) -> dict[Hashable, Standing]:
        if goal not in self._standings:
            self._standings[goal] = goal.standings(self.plan.goals[goal], self.point)
        return self._standings[goal]

    def members(self, name: str, key: Hashable) -> list[Standing]:
        """The standing of the named goal's member `key`, or of all its members if `key` is None.

        The goal must have a target.
        """
        standings = self.standings(self.plan.goal(name, with_target=True))
        if key is None:
            return list(standings.values())
        if not isinstance(key, Hashable) or key not in standings:
            raise refuse(f"goal {name}", f"it has no key {key!r}")
        return [standings[key]]

    def plain(self, goal: ModelGoal) -> float:
        """The goal's total unweighted shortfall if it has a target, or else its total value."""
        members = self.standings(goal).values()
        total = sum(
            (attained.shortfall if goal.has_target else attained.value for attained in members),
            ZERO,
        )
        return as_float(total, self.point)

    def phrase(self, goal: ModelGoal, with_keys: bool = False) -> str:
        """Describe a goal's result in a few words, or return "" if its target is met.

        For example `span is 55`, or `cover misses by 3: 2 at Fri and 1 at Sat`.
        """
        figure = self.plain(goal)
        if not goal.has_target:
            return f"{goal.name} is {number(figure)}"
        keys = [
            f"{number(attained.shortfall)} at {key_text(key)}"
            for key, attained in self.standings(goal).items()
            if with_keys and attained.shortfall and key is not None
        ]
        where = f": {listing(keys, _MOST_KEYS)}" if keys else ""
        return f"{goal.name} misses by {number(figure)}{where}" if figure else ""

    def table(self) -> "pd.DataFrame":
        import pandas as pd

        rows = []
        for goal in self.plan.goals:
            for key, attained in self.standings(goal).items():
                aims = [
                    attained.member.limit(1),
                    attained.member.limit(-1),
                    attained.shortfall,
                    attained.surplus,
                ]
                figures = [
                    attained.value,
                    *(aims if goal.has_target else [None] * 4),
                    attained.worth,
                ]
                floats = (None if one is None else as_float(one, self.point) for one in figures)
                rows.append([goal.name, key, self.plan.level_of(goal), *floats])
        numbers = ["value", "at_least", "at_most", "shortfall", "surplus", "worth"]
        table = pd.DataFrame(rows, columns=["goal", "key", "level", *numbers], dtype=object)
        return table.astype({"goal": str, "level": int} | dict.fromkeys(numbers, float))
