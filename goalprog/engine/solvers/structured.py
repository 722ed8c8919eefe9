"""Solve a copy of the user's CP-SAT model, with one pass's rows and objective added."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.model.point import Point
from goalprog.engine.model.structure import Structure, copy_of
from goalprog.engine.model.tolerances import ROUNDING
from goalprog.engine.settings import Settings
from goalprog.engine.solvers import cp_sat
from goalprog.engine.solvers.integers import InIntegers, in_integers
from goalprog.engine.solvers.interface import Effort, watched

_CAUTION = "keep_all_feasible_solutions_in_presolve: true presolve_inclusion_work_limit: 0"
"""CP-SAT parameters that turn off two parts of presolve that cut off optima in OR-Tools 9.15.

They are dual reductions, on small models with `!=`, and the detection of one constraint included in
another, with large coefficients.
"""
_SECONDS_TO_MEASURE = 10
"""The time limit for minimising the slacks of softened constraints in a solution.

That runs even after the solve's time limit. With all other variables fixed it takes far less.
"""


class Answer(NamedTuple):
    point: Point | None = None
    bound: Fraction | float = math.inf
    """An upper bound on the encoded model's value. -inf if there is no solution."""
    exact: bool = True
    """Nothing was rounded on the way to the bound."""
    stopped: bool = False
    """Whether CP-SAT reached a limit before it finished."""


class CpSatTask:
    """One pass, restated in integers for CP-SAT. `whole` is None if its numbers are too large."""

    def __init__(self, structure: Structure, encoding: Encoding, elsewhere: Fraction) -> None:
        """`elsewhere` is the worth of the level's other parts."""
        self.structure, self.encoding, self.elsewhere = structure, encoding, elsewhere
        model = _without_idle_columns(encoding.model)
        self.whole = in_integers(model, np.zeros(len(model.constraints)))

    def solve(
        self, effort: Effort, hint: Point | None, settings: Settings, presolve: bool, clock: Clock
    ) -> Answer:
        from ortools.sat.python.cp_model_helper import CpSolverStatus as Status

        if (whole := self.whole) is None:
            return Answer()
        if (whole.model.constraints.lower > whole.model.constraints.upper).any():
            return Answer(None, -math.inf)
        gap, count = cp_sat.gap_in_steps(whole, effort), len(self.encoding.variables)
        proto, tell = self._proto(whole, hint), settings.tell
        if effort.relative_gap and proto.has_objective():
            proto.objective.offset = -float(self.encoding.offset + self.elsewhere) * whole.scale
        parameters = [
            _CAUTION,
            cp_sat.over_wide_columns(whole.model),
            settings.parameters,
            f"absolute_gap_limit: {gap} relative_gap_limit: {effort.relative_gap:.17g}",
            "cp_model_presolve: false" * (whole.is_large or not presolve),
        ]
        each = (lambda values: tell(_point(values[:count]))) if tell else None
        response = _run(proto, "\n".join(parameters), clock, each)
        if response is not None and response.status == Status.INFEASIBLE:
            return Answer(None, -math.inf)
        if response is None or response.status not in (Status.OPTIMAL, Status.FEASIBLE):
            return Answer(stopped=response is None or response.status == Status.UNKNOWN)

        values = list(response.solution)
        steps = cp_sat.most_steps(response, whole.model, values, gap, effort.relative_gap)
        point = _point(self._with_least_breaches(values[:count]))
        if whole.exact:
            bound: Fraction | float = steps * self.encoding.step
        else:
            bound = (steps + whole.model.offset) / whole.scale
            bound += ROUNDING * abs(bound)
        return Answer(point, bound, whole.exact, response.status == Status.FEASIBLE)

    def _proto(self, whole: InIntegers, hint: Point | None) -> Any:
        proto, count = copy_of(self.structure.proto), len(self.encoding.variables)
        cp_sat.add_model(proto, whole.model, first_column=count)
        if hint is not None:
            columns = whole.model.columns
            complete = self.encoding.encoded(hint.x) / whole.units
            auxiliary = np.clip(complete, columns.lower, columns.upper)[count:]
            cp_sat.set_hint(proto, hint.numerators.tolist() + cp_sat.ints(auxiliary))
        return proto

    def _with_least_breaches(self, values: list[int]) -> list[int]:
        """The same solution, with the slack variables of softened constraints minimised."""
        breaches = self.structure.breaches
        if not any(values[j] for j in breaches):
            return values
        proto = copy_of(self.structure.proto)
        cp_sat.set_hint(proto, values[: breaches.start])
        proto.objective.vars.extend(breaches)
        proto.objective.coeffs.extend([1] * len(breaches))
        fixed = f"{_CAUTION} fix_variables_to_their_hinted_value: true num_workers: 1"
        response = _run(proto, fixed, Clock.start(_SECONDS_TO_MEASURE))
        return list(response.solution) if response and len(response.solution) else values


def _without_idle_columns(model: Model) -> Model:
    """Set the bounds of columns that no row or gain uses to 0, so that `in_integers` ignores them.

    A variable that no goal mentions may have as wide a domain as CP-SAT allows.
    """
    used, columns = model.gain != 0, model.columns
    used[model.constraints.matrix.indices] = True
    lower, upper = np.where(used, columns.lower, 0), np.where(used, columns.upper, 0)
    return replace(model, columns=replace(columns, lower=lower, upper=upper))


def _point(values: list[int]) -> Point:
    numerators = np.array(values, np.int64)
    return Point(numerators.astype(float), numerators)


def _run(
    proto: Any, parameters: str, clock: Clock, each: Callable[[list[int]], None] | None = None
) -> Any:
    """Run CP-SAT, pass improving solutions to `each`, and return its response.

    None if it is too slow to stop. Only the clock stops it: its own time limit can fire early.
    """
    from ortools.sat.python import cp_model_helper as sat

    solver, settings, latest = sat.SolveWrapper(), sat.SatParameters(), deque[Any](maxlen=1)
    settings.merge_text_format(f"{parameters}\ncatch_sigint_signal: false")
    solver.set_parameters(settings)

    class Listener(sat.SolutionCallback):  # type: ignore[misc]
        def OnSolutionCallback(self) -> None:  # noqa: N802
            latest.append(self.Response())

    def pass_on() -> None:
        if each and latest:
            response = latest.pop()  # keep a reference: its fields do not keep it alive
            each(list(response.solution))

    def solve() -> Any:
        listener = Listener()  # the solver keeps no reference to it
        if each:
            solver.add_solution_callback(listener)
        return solver.solve(proto)

    return watched(solve, solver.stop_search, clock, pass_on)
