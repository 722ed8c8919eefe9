"""Copy a user's MPSolver model and expressions into arrays, leaving the originals alone."""

from collections.abc import Collection, Sequence
from numbers import Real
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.linear_solver.python.linear_solver_natural_api import OFFSET_KEY
from scipy.sparse import vstack

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.conflict import shrink_conflict
from goalprog.engine.insisting import Demand
from goalprog.engine.levels import SolveState
from goalprog.engine.model.arrays import Columns, Groups, sparse_rows
from goalprog.engine.model.rows import Rows
from goalprog.engine.settings import Backend, Settings
from goalprog.errors import refuse
from goalprog.exact import denoise
from goalprog.program.bounds import Ranges
from goalprog.program.model import LARGEST, Limits, Linear, not_linear, require_sizes


class MpReader:
    largest = LARGEST

    def __init__(self, solver: Any) -> None:
        self._solver = solver

    def expression(self, expression: Any, place: str) -> Linear:
        if isinstance(expression, Real):
            require_sizes(place, "a constant", [float(expression)])
            return Linear({}, float(expression))
        if not hasattr(expression, "GetCoeffs"):
            raise not_linear(place, expression)
        coefficients, solver = dict(expression.GetCoeffs()), self._solver
        constant = float(coefficients.pop(OFFSET_KEY, 0))
        for variable in coefficients:
            index = variable.index()
            if index >= solver.NumVariables() or solver.variable(index).this != variable.this:
                raise refuse(place, f"the variable {variable.name()} belongs to another solver")
        require_sizes(place, "a coefficient", [constant, *coefficients.values()])
        return Linear({x.index(): float(a) for x, a in coefficients.items() if a}, constant)

    def constraint(self, constraint: Any, place: str) -> int:
        if not isinstance(constraint, pywraplp.Constraint):
            kind = type(constraint).__name__
            raise refuse(place, f"expected a constraint as solver.Add returns it, not {kind}")
        index, solver = int(constraint.index()), self._solver
        if index >= solver.NumConstraints() or solver.constraint(index).this != constraint.this:
            raise refuse(place, "the constraint belongs to another solver")
        return index

    def name_of(self, variable: int) -> str:
        return str(self._solver.variable(variable).name())

    def settings(self, backend: Backend | None, workers: object, parameters: object) -> Settings:
        if workers is not None or parameters is not None:
            raise refuse("solve", "workers and parameters are for a CpModel, not for MPSolver")
        return Settings(backend or "scip")

    def snapshot(self, softened: Collection[int]) -> "MpSnapshot":
        proto = linear_solver_pb2.MPModelProto()
        self._solver.ExportModelToProto(proto)
        return MpSnapshot(proto, softened)


class MpSnapshot:
    def __init__(self, proto: Any, softened: Collection[int]) -> None:
        if proto.general_constraint:
            cause = "it has indicator constraints, and only linear ones can be read"
            raise refuse("the model", cause)
        self._proto, self._variables = proto, _variables(proto)
        self.count = self.width = len(self._variables)
        self._limits = _limits(proto)
        self.softened = {index: self._limits[index] for index in softened}

        terms = [own.expression.terms for own in self._limits]
        matrix, names = sparse_rows(terms, self.width), tuple(row.name for row in proto.constraint)
        rhs = np.array([own.lower for own in self._limits] + [-own.upper for own in self._limits])
        sides = Rows.rules("constraints", 2 * names, vstack([matrix, -matrix], format="csr"), rhs)
        owners = np.tile(np.arange(len(names)), 2)
        kept = np.isfinite(rhs) & ~np.isin(owners, list(softened))
        self._rules, self._owners = sides.select(kept), owners[kept]

    def objective(self, place: str) -> tuple[int, Linear] | None:
        gains = (variable.objective_coefficient for variable in self._proto.variable)
        own = Linear({j: a for j, a in enumerate(gains) if a}, self._proto.objective_offset)
        require_sizes(place, "a coefficient", [own.constant, *own.terms.values()])
        return (1 if self._proto.maximize else -1, own) if own.terms or own.constant else None

    def start(
        self, goals: Sequence[Rows], settings: Settings, clock: Clock
    ) -> tuple[SolveState, list[Rows]]:
        ranges = Ranges(self._variables, self._rules, clock)
        implied = ranges.for_cp_sat() if settings.backend == "cp-sat" else ranges.implied
        start = SolveState.over(self._variables, Groups.none(), settings, implied)
        return start.subject_to([self._rules]), list(map(ranges.bounding, goals))

    def conflict(self, start: SolveState, demand: Demand, clock: Clock) -> list[str]:
        """It starts afresh, since `start` has bounds that follow from the constraints."""
        variables = self._proto.variable
        if empty := np.flatnonzero(self._variables.lower > self._variables.upper).tolist():
            own = variables[empty[0]]
            bounds = f"{own.lower_bound:g} to {own.upper_bound:g}"
            return [f"variable {own.name}: it can take no value from {bounds}"]
        free = demand(SolveState.over(self._variables, Groups.none(), Settings()))

        def under(chosen: list[int]) -> SolveState:
            return free.subject_to([self._rules.select(np.isin(self._owners, chosen))])

        every = np.unique(self._owners).tolist()
        return [self._describe(index) for index in sorted(shrink_conflict(every, under, clock))]

    def _describe(self, index: int) -> str:
        """MPSolver makes up a name for whatever has none."""

        def name_of(j: int) -> str:
            name: str = self._proto.variable[j].name
            return f"x{j}" if name.startswith("auto_v_") else name

        name = self._proto.constraint[index].name
        name = f"constraint {index}" if name.startswith("auto_c_") else name
        return f"{name}: {self._limits[index].text(name_of)}"


def _variables(proto: Any) -> Columns:
    integer = np.array([variable.is_integer for variable in proto.variable], bool)
    lower, upper = _bounds("variable", proto.variable)
    lower = np.where(integer, np.ceil(denoise(lower)), lower)
    upper = np.where(integer, np.floor(denoise(upper)), upper)
    return Columns(lower, upper, integer, whole=integer, indicator=np.zeros(len(lower), bool))


def _limits(proto: Any) -> list[Limits]:
    rows = proto.constraint
    for row in rows:
        require_sizes(f"constraint {row.name}", "a coefficient", row.coefficient)
    terms = (Linear(dict(zip(row.var_index, row.coefficient, strict=True))) for row in rows)
    lower, upper = _bounds("constraint", rows)
    return list(map(Limits, terms, lower.tolist(), upper.tolist()))


def _bounds(kind: str, items: Any) -> tuple[Floats, Floats]:
    """A bound beyond any amount, such as the largest float, stands for none."""
    for item in items:
        if not (item.lower_bound < LARGEST and item.upper_bound > -LARGEST):
            bounds = f"{item.lower_bound:g} to {item.upper_bound:g}"
            raise refuse(f"{kind} {item.name}", f"no number lies within its bounds, {bounds}")
    lower = np.array([item.lower_bound for item in items], float)
    upper = np.array([item.upper_bound for item in items], float)
    return np.where(lower < -LARGEST, -np.inf, lower), np.where(upper > LARGEST, np.inf, upper)
