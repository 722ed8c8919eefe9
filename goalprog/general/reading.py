"""Copy a user's MPSolver model and expressions into arrays, leaving the originals alone."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2
from ortools.linear_solver.python.linear_solver_natural_api import OFFSET_KEY
from scipy.sparse import csr_array

from goalprog.arrays import Floats
from goalprog.engine.clock import Clock
from goalprog.engine.levels import Descent, Level, Settings
from goalprog.engine.model import Choices, Columns, Constraints
from goalprog.engine.rows import Rows
from goalprog.engine.stage import Stage
from goalprog.errors import refuse


@dataclass(frozen=True)
class Linear:
    """`sum(terms[j] * x[j]) + constant`."""

    terms: dict[int, float]
    constant: float = 0

    def at(self, x: Floats) -> float:
        return float(sum(a * x[j] for j, a in self.terms.items()) + self.constant)


def read_expression(solver: Any, expression: Any, place: str) -> Linear:
    if isinstance(expression, Real):
        return Linear({}, float(expression))
    if not hasattr(expression, "GetCoeffs"):
        raise refuse(place, f"expected a linear expression, not {type(expression).__name__}")
    coefficients = dict(expression.GetCoeffs())
    constant = float(coefficients.pop(OFFSET_KEY, 0))
    for variable in coefficients:
        index = variable.index()
        if index >= solver.NumVariables() or solver.variable(index).this != variable.this:
            raise refuse(place, f"the variable {variable.name()} belongs to another solver")
    if not np.isfinite([constant, *coefficients.values()]).all():
        raise refuse(place, "the expression has a coefficient that is not finite")
    return Linear({x.index(): float(a) for x, a in coefficients.items() if a}, constant)


def as_matrix(rows: Iterable[dict[int, float]], width: int) -> csr_array:
    rows = list(rows)
    pointers = np.cumsum([0, *map(len, rows)])
    columns = np.array([j for row in rows for j in row], np.intp)
    values = np.array([a for row in rows for a in row.values()], float)
    return csr_array((values, columns, pointers), shape=(len(rows), width))


def read_model(solver: Any) -> Stage:
    """The variables and constraints as they stand. The model's own objective is not read."""
    proto = linear_solver_pb2.MPModelProto()
    solver.ExportModelToProto(proto)
    if proto.general_constraint:
        raise refuse("the model", "it has indicator constraints, and only linear ones can be read")
    integer = np.array([variable.is_integer for variable in proto.variable], bool)
    lower, upper = _bounds(proto.variable)
    lower = np.where(integer, np.ceil(lower - 1e-9), lower)
    upper = np.where(integer, np.floor(upper + 1e-9), upper)
    variables = Columns(lower, upper, integer, whole=integer, switch=np.zeros(len(lower), bool))

    terms = (dict(zip(row.var_index, row.coefficient, strict=True)) for row in proto.constraint)
    no = np.zeros(len(proto.constraint), bool)
    rows = Constraints(as_matrix(terms, len(lower)), *_bounds(proto.constraint), no, no, no)
    stage = Stage.over(variables, Choices.pick_one(np.zeros(0, np.intp)))
    return replace(stage, model=stage.model.with_rows(rows))


def _bounds(items: Any) -> tuple[Floats, Floats]:
    lower, upper = [item.lower_bound for item in items], [item.upper_bound for item in items]
    return np.array(lower, float), np.array(upper, float)


def with_finite_bounds(stage: Stage, variables: Iterable[int], clock: Clock) -> Stage:
    """Replace the infinite bounds of these variables by what the constraints imply, if anything."""
    lower, upper = stage.variables.lower.copy(), stage.variables.upper.copy()
    for j in variables:
        for sign, bounds in [(1.0, upper), (-1.0, lower)]:
            if np.isinf(bounds[j]):
                one = np.ones(1)
                reach = Rows("", ("",), as_matrix([{j: sign}], len(lower)), 0 * one, one, one)
                furthest = Descent(stage, Settings()).then(Level((reach,)), clock).passes[0]
                if furthest.status == "infeasible":
                    bounds[j] = np.clip(0, lower[j], upper[j])
                else:
                    bounds[j] = sign * (np.ceil(furthest.bound) + 1)
    columns = replace(stage.variables, lower=lower, upper=upper)
    return replace(stage, variables=columns, model=replace(stage.model, columns=columns))
