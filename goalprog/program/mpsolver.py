"""Copy a user's MPSolver model and expressions into arrays, leaving the originals alone."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2
from ortools.linear_solver.python.linear_solver_natural_api import OFFSET_KEY
from scipy.sparse import vstack

from goalprog.arrays import Floats
from goalprog.engine.model.arrays import Columns, sparse_rows
from goalprog.engine.model.rows import Rows
from goalprog.errors import refuse
from goalprog.exact import denoise

LARGEST = 1e60
"""A weight times a coefficient times a bound, all this large or this small, still fits a float."""


@dataclass(frozen=True)
class Linear:
    """`sum(terms[j] * x[j]) + constant`."""

    terms: dict[int, float]
    constant: float = 0


def read_expression(solver: Any, expression: Any, place: str) -> Linear:
    if isinstance(expression, Real):
        require_sizes(place, "a constant", [float(expression)])
        return Linear({}, float(expression))
    if not hasattr(expression, "GetCoeffs"):
        raise refuse(place, f"expected a linear expression, not {type(expression).__name__}")
    coefficients = dict(expression.GetCoeffs())
    constant = float(coefficients.pop(OFFSET_KEY, 0))
    for variable in coefficients:
        index = variable.index()
        if index >= solver.NumVariables() or solver.variable(index).this != variable.this:
            raise refuse(place, f"the variable {variable.name()} belongs to another solver")
    require_sizes(place, "a coefficient", [constant, *coefficients.values()])
    return Linear({x.index(): float(a) for x, a in coefficients.items() if a}, constant)


def read_model(solver: Any) -> tuple[Columns, Rows]:
    """The variables and the constraints as they stand. The model's own objective is not read."""
    proto = linear_solver_pb2.MPModelProto()
    solver.ExportModelToProto(proto)
    if proto.general_constraint:
        raise refuse("the model", "it has indicator constraints, and only linear ones can be read")
    integer = np.array([variable.is_integer for variable in proto.variable], bool)
    lower, upper = _bounds("variable", proto.variable)
    lower = np.where(integer, np.ceil(denoise(lower)), lower)
    upper = np.where(integer, np.floor(denoise(upper)), upper)
    variables = Columns(lower, upper, integer, whole=integer, indicator=np.zeros(len(lower), bool))

    terms = [dict(zip(row.var_index, row.coefficient, strict=True)) for row in proto.constraint]
    for row, coefficients in zip(proto.constraint, terms, strict=True):
        require_sizes(f"constraint {row.name}", "a coefficient", coefficients.values())
    matrix, (least, most) = sparse_rows(terms, len(lower)), _bounds("constraint", proto.constraint)
    names, limits = tuple(row.name for row in proto.constraint), np.append(least, -most)
    sides = Rows.rules("constraints", 2 * names, vstack([matrix, -matrix], format="csr"), limits)
    return variables, sides.select(np.isfinite(limits))


def _bounds(kind: str, items: Any) -> tuple[Floats, Floats]:
    """A bound beyond any amount, such as the largest float, stands for none."""
    for item in items:
        if not (item.lower_bound < LARGEST and item.upper_bound > -LARGEST):
            bounds = f"{item.lower_bound:g} to {item.upper_bound:g}"
            raise refuse(f"{kind} {item.name}", f"no number lies within its bounds, {bounds}")
    lower = np.array([item.lower_bound for item in items], float)
    upper = np.array([item.upper_bound for item in items], float)
    return np.where(lower < -LARGEST, -np.inf, lower), np.where(upper > LARGEST, np.inf, upper)


def require_sizes(place: str, what: str, numbers: Iterable[float]) -> None:
    for number in numbers:
        if not math.isfinite(number):
            raise refuse(place, f"it has {what} that is not finite")
        if number and not 1 / LARGEST <= abs(number) <= LARGEST:
            sizes = f"{1 / LARGEST:g} to {LARGEST:g}"
            raise refuse(place, f"it has {what} of {number:g}, and sizes must be from {sizes}")
