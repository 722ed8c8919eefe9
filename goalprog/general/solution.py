"""What a GoalProgram found."""

import math
from collections.abc import Mapping
from html import escape
from typing import Any

from goalprog.arrays import Floats
from goalprog.engine.export import Form, export_pass
from goalprog.engine.levels import Descent, Status
from goalprog.engine.rows import Rows
from goalprog.errors import refuse, suggestion
from goalprog.general.reading import read_expression
from goalprog.words import number


class Solution:
    """Made by `GoalProgram.solve`. Every figure is worked out from the variables' values."""

    def __init__(
        self,
        solver: Any,
        start: Descent,
        end: Descent,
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
    def failed_level(self) -> int | None:
        """The level that was infeasible, unbounded or out of time."""
        return max(self._passes) if self._end.failed else None

    @property
    def objective(self) -> float:
        """The value of all goals together. Higher is better."""
        return round(sum(rows.value(self._x) for rows in self._goals.values()), 9) + 0.0

    @property
    def levels(self) -> list[dict[str, Any]]:
        """One entry a pass: its level, goals, value, bound, status and seconds."""
        x = self._end.x
        entries = []
        for level, done in self._passes.items():
            value = done.best if x is None else done.level.value(x)
            entries.append(
                {
                    "level": level,
                    "goals": list(done.level.names),
                    "value": round(value, 9) + 0.0 if math.isfinite(value) else None,
                    "bound": round(float(done.bound), 9) + 0.0
                    if math.isfinite(done.bound)
                    else None,
                    "status": done.status,
                    "seconds": done.seconds,
                }
            )
        return entries

    def value(self, expression: Any) -> float:
        """The value of a variable or a linear expression."""
        return round(read_expression(self._solver, expression, "value").at(self._x), 9) + 0.0

    def shortfall(self, name: str) -> float:
        """By how much a goal misses its target, unweighted."""
        return float(self._rows(name).shortfall(self._x).sum())

    def surplus(self, name: str) -> float:
        """By how much a goal beats its target, unweighted. An exact goal cannot be beaten."""
        return float(self._rows(name).surplus(self._x).min())

    def export(self, level: int, form: Form = "mps") -> str:
        """One level's pass as an MPS or LP file, with the earlier levels held."""
        if level not in self._passes or form not in ("mps", "lp"):
            raise refuse("export", f"choose a level from {list(self._passes)}, and mps or lp")
        passes = [done for earlier, done in self._passes.items() if earlier <= level]
        return export_pass(self._start.stage, passes, form)

    def __repr__(self) -> str:
        lines = [f"Solution: {self.status}"]
        for entry in self.levels:
            value = "" if entry["value"] is None else f", value {number(entry['value'])}"
            goals = ", ".join(entry["goals"])
            lines.append(f"  level {entry['level']} ({goals}): {entry['status']}{value}")
        if not self._end.failed:
            misses = {
                name: self.shortfall(name) for name in self._goals if name in self._with_targets
            }
            lines += [f"  {name} misses by {number(y)}" for name, y in misses.items() if y > 1e-6]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        heading, *lines = (escape(line.strip()) for line in repr(self).splitlines())
        return f"<b>{heading}</b><ul>{''.join(f'<li>{line}</li>' for line in lines)}</ul>"

    @property
    def _x(self) -> Floats:
        if self._end.x is None:
            raise refuse(
                f"level {self.failed_level}", f"it is {self.status}, so there are no values"
            )
        return self._end.x

    def _rows(self, name: str) -> Rows:
        if name not in self._with_targets:
            known = self._with_targets
            raise refuse(
                f"goal {name}", f"no goal with a target has this name{suggestion(name, known)}"
            )
        return self._goals[name]
