"""What a GoalProgram found."""

import math
from collections.abc import Hashable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property, partial
from html import escape
from itertools import chain, count
from typing import TYPE_CHECKING, Any

from goalprog.clock import Clock
from goalprog.engine.export import FORMS, Form, export_pass
from goalprog.engine.judge import Value
from goalprog.engine.levels import SolveState, Status
from goalprog.engine.model.rows import ZERO, Objective
from goalprog.engine.reasons import Cause
from goalprog.errors import refuse
from goalprog.program import arguments
from goalprog.program.conflict import Conflict
from goalprog.program.explanation import Explanation, changes
from goalprog.program.figures import Figures, as_float
from goalprog.program.goals import label
from goalprog.program.plan import Plan
from goalprog.program.shortfall import account_for
from goalprog.report.wording.reasons import reason_text
from goalprog.words import number

if TYPE_CHECKING:
    import pandas as pd


_MOST_NAMES = 8


class Solution:
    """The result of `GoalProgram.solve`. Every figure is computed from the variables' values."""

    def __init__(self, plan: Plan, end: SolveState, states: Sequence[SolveState] = ()) -> None:
        """`states` are the start and the state after each level. A what-if solution has none."""
        self._plan, self._end, self._states = plan, end, states
        numbers = chain(plan.levels, count(max(plan.levels) + 1))  # a frontier adds two passes
        self._passes = dict(zip(numbers, end.passes, strict=False))

    @property
    def status(self) -> Status:
        """The status of the whole solve. It is `optimal` only if every level is proven."""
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
    def cause(self) -> Cause | None:
        """The reason as a word that a program can test, such as `time_limit` or `big_m`."""
        return next((done.reason.cause for done in self._passes.values() if done.reason), None)

    @property
    def failed_level(self) -> int | None:
        """The level that was infeasible, unbounded or without any solution."""
        return max(self._passes) if self._end.failed else None

    @property
    def objective(self) -> float:
        """The value of all goals together. Higher is better."""
        return self._figure(Objective(tuple(self._plan.goals.values())).value(self._figures.point))

    @property
    def levels(self) -> list[dict[str, Any]]:
        """A dict for each level that was solved.

        Its keys are level, goals, value, bound, status, reason, cause and seconds.
        """
        point, entries = self._end.point, []
        for level, done in self._passes.items():
            value = done.best if point is None else done.objective.value(point)
            entries.append(
                {
                    "level": level,
                    "goals": list(self._plan.names(done.objective)),
                    "value": self._figure(value) if math.isfinite(value) else None,
                    "bound": self._figure(done.bound) if math.isfinite(done.bound) else None,
                    "status": done.status,
                    "reason": reason_text(done.reason),
                    "cause": done.reason and done.reason.cause,
                    "seconds": done.seconds,
                }
            )
        return entries

    @property
    def goals(self) -> "pd.DataFrame":
        """A table of results, with a row for each goal, or for each key of a family."""
        return self._figures.table()

    def value(self, expression: Any) -> Any:
        """The value of a variable or a linear expression, or a dict or Series of those.

        In a CpModel, a whole one is an int.

        Args:
            expression: It is over the model's own variables.
        """
        if isinstance(expression, Mapping):
            return {key: self.value(item) for key, item in expression.items()}
        if hasattr(expression, "items"):
            return expression.map(self.value)
        total = self._figures.value(expression)
        return int(total) if self._end.region.structure and not total % 1 else self._figure(total)

    def shortfall(self, name: str, key: Hashable = None) -> float:
        """By how much a goal misses its target, unweighted. For a family, one key or the total.

        Args:
            name: The goal's name.
            key: One member of a family, in place of them all.
        """
        return self._figure(
            sum((member.shortfall for member in self._figures.members(name, key)), ZERO)
        )

    def surplus(self, name: str, key: Hashable = None) -> float:
        """By how much a goal beats its target, unweighted. An exact goal cannot be beaten.

        Args:
            name: The goal's name.
            key: One member of a family, in place of them all.
        """
        return self._figure(
            sum((member.surplus for member in self._figures.members(name, key)), ZERO)
        )

    def explain(
        self, name: str, key: Hashable = None, *, time_limit: float | None = None
    ) -> "Explanation[Solution]":
        """Why a goal was missed, and what meeting it would cost. It takes further solves.

        Args:
            name: The goal's name.
            key: One member of a family, in place of them all.
            time_limit: Seconds, by default as many as the solve had.
        """
        shortfall, subject = self.shortfall(name, key), label(name, key)
        with self._asking("explain", time_limit) as clock:
            if not shortfall:
                return Explanation(subject, shortfall, shortfall)
            found = account_for(self._plan.goal(name), key, self._plan, self._states, clock)
        other = Solution(self._plan, found.alternative) if found.alternative else None
        return Explanation(
            subject,
            shortfall,
            unavoidable=self._figure(found.least),
            conflict=tuple(found.conflict),
            bounds=found.conflict.bounds,
            irreducible=found.conflict.irreducible,
            level=found.level,
            cost=self._figure(found.cost),
            alternative=other,
            changes=changes(self._figures, other._figures) if other else (),
            proven=found.proven,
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
        """The Pareto front: where neither of two goals can gain unless the other loses.

        Args:
            first: A goal's name.
            second: The goal to trade it against.
            hold: How many of the first levels to hold. By default, all before either goal.
            points: The most points to find, or 0 for all.
            time_limit: Seconds, by default as many as the solve had.
        """
        from goalprog.program.tradeoff import curve_table

        plan, names = self._figures.plan, (first, second)
        with self._asking("frontier", time_limit) as clock:
            as_solution = partial(_InATable, plan)
            return curve_table(plan, self._states, names, hold, points, clock, as_solution)

    def conflict(self, *, time_limit: float | None = None) -> Conflict:
        """Constraints of an infeasible model that already cannot hold together: an IIS.

        Args:
            time_limit: Seconds for the search, by default as many as the solve had.
        """
        if self.status != "infeasible":
            raise refuse("conflict", f"the status is {self.status}, not infeasible")
        with self._asking("conflict", time_limit) as clock:
            return self._plan.model.conflict(self._states[0], lambda state: state, clock)

    def export(self, level: int, form: Form = "mps") -> str:
        """One level's pass as an MPS or LP file, with the earlier levels held.

        An MPS file always minimises, so its optimum is minus the level's value.

        Args:
            level: Its number.
            form: `mps` or `lp`.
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
            names, rest = entry["goals"][:_MOST_NAMES], len(entry["goals"]) - _MOST_NAMES
            goals = ", ".join(names) + f" and {rest:,} more" * (rest > 0)
            lines.append(f"  level {entry['level']} ({goals}): {entry['status']}{value}")
            lines += [f"  {entry['reason']}"] * bool(entry["reason"])
        if not self._end.failed:
            phrases = (self._figures.phrase(goal, with_keys=True) for goal in self._plan.goals)
            lines += [f"  {phrase}" for phrase in phrases if phrase]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        heading, *lines = (escape(line.strip()) for line in repr(self).splitlines())
        return f"<b>{heading}</b><ul>{''.join(f'<li>{line}</li>' for line in lines)}</ul>"

    def _figure(self, value: Value) -> float:
        return as_float(value, self._end.point)

    @cached_property
    def _figures(self) -> Figures:
        if self._end.point is None:
            cause = f"it is {self.status}, so there are no values"
            advice = "; conflict() names the constraints at fault" * (self.status == "infeasible")
            raise refuse(f"level {self.failed_level}", cause + advice)
        return Figures(self._plan, self._end.point)

    def _require_own_solve(self, question: str) -> None:
        if not self._states:
            raise refuse(question, "this solution answers a what-if; ask the one that solve gave")

    def _asking(self, question: str, time_limit: float | None) -> AbstractContextManager[Clock]:
        """A clock for a follow-up question. Its time limit defaults to that of the solve."""
        self._require_own_solve(question)
        limit = self._plan.time_limit if time_limit is None else time_limit
        return Clock.start(arguments.seconds(question, limit)).catching_interrupts()


class _InATable(Solution):
    """A solution that prints on one line, so that it fits in a cell of a table."""

    def __repr__(self) -> str:
        return f"Solution: {self.status}"
