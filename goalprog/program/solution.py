"""What a GoalProgram found."""

import math
from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np

from goalprog.engine.export import FORMS, Form, export_pass
from goalprog.engine.judge import Value
from goalprog.engine.levels import SolveState, Status
from goalprog.engine.model.arrays import sparse_rows
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.errors import refuse, suggestion
from goalprog.program.mpsolver import read_expression
from goalprog.report.reasons import reason_text
from goalprog.words import number

_SOLVER_DIGITS = 12
"""The digits of a floating-point solver's continuous values that are not noise."""


class Solution:
    """Made by `GoalProgram.solve`. Every figure is worked out from the variables' values."""

    def __init__(
        self,
        solver: Any,
        start: SolveState,
        end: SolveState,
        numbers: tuple[int, ...],
        goals: Mapping[str, Rows],
        with_targets: set[str],
    ) -> None:
        self._solver, self._start, self._end = solver, start, end
        self._passes = dict(zip(numbers, end.passes, strict=False))
        self._goals, self._with_targets = goals, with_targets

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
        return self._figure(Objective(tuple(self._goals.values())).value(self._point))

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

    def value(self, expression: Any) -> float:
        """The value of a variable or a linear expression."""
        linear, count = read_expression(self._solver, expression, "value"), len(self._point.x)
        if (last := max(linear.terms, default=-1)) >= count:
            name = self._solver.variable(last).name()
            raise refuse("value", f"the variable {name} was added after this solve")
        row = Rows.rules(
            "", ("",), sparse_rows([linear.terms], count), -np.array([linear.constant])
        )
        return self._figure(row.slacks(self._point)[0])

    def shortfall(self, name: str) -> float:
        """By how much a goal misses its target, unweighted."""
        return self._figure(max(-min(self._rows(name).slacks(self._point)), ZERO))

    def surplus(self, name: str) -> float:
        """By how much a goal beats its target, unweighted. An exact goal cannot be beaten."""
        return self._figure(max(min(self._rows(name).slacks(self._point)), ZERO))

    def export(self, level: int, form: Form = "mps") -> str:
        """One level's pass as an MPS or LP file, with the earlier levels held.

        An MPS file always minimises, so its optimum is minus the level's value.
        """
        if level not in list(self._passes) or form not in FORMS:
            raise refuse("export", f"choose a level from {list(self._passes)}, and mps or lp")
        return export_pass(self._start.encoding, self._passes[level], form)

    def _figure(self, value: Value) -> float:
        approximate = None if self._end.point is None else self._end.point.approximate
        noisy = approximate is not None and approximate.any()
        return float(f"{float(value):.{_SOLVER_DIGITS}g}") if noisy and value % 1 else float(value)

    def __repr__(self) -> str:
        lines = [f"Solution: {self.status}"]
        for entry in self.levels:
            value = "" if entry["value"] is None else f", value {number(entry['value'])}"
            goals = ", ".join(entry["goals"])
            lines.append(f"  level {entry['level']} ({goals}): {entry['status']}{value}")
            lines += [f"  {entry['reason']}"] * bool(entry["reason"])
        if not self._end.failed:
            misses = {
                name: self.shortfall(name) for name in self._goals if name in self._with_targets
            }
            lines += [f"  {name} misses by {number(y)}" for name, y in misses.items() if y]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        heading, *lines = (escape(line.strip()) for line in repr(self).splitlines())
        return f"<b>{heading}</b><ul>{''.join(f'<li>{line}</li>' for line in lines)}</ul>"

    @property
    def _point(self) -> Point:
        if self._end.point is None:
            raise refuse(
                f"level {self.failed_level}", f"it is {self.status}, so there are no values"
            )
        return self._end.point

    def _rows(self, name: str) -> Rows:
        if name not in self._with_targets:
            known = self._with_targets
            raise refuse(
                f"goal {name}", f"no goal with a target has this name{suggestion(name, known)}"
            )
        return self._goals[name]
