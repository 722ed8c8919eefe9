"""Copy a user's MPSolver model and expressions into arrays, leaving the originals alone."""

from collections.abc import Collection
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from scipy.sparse import csr_array

from goalprog.errors import refuse
from goalprog.program.linear_model import LinearModel, LinearSnapshot
from goalprog.program.model import LARGEST, Linear, not_linear, require_sizes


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
        offsets = [term for term in coefficients if not hasattr(term, "index")]
        constant = float(sum(map(coefficients.pop, offsets)))
        for variable in coefficients:
            index = variable.index()
            if index >= solver.NumVariables() or not _is_same(solver.variable(index), variable):
                raise refuse(place, f"the variable {variable.name()} belongs to another solver")
        require_sizes(place, "a coefficient", [constant, *coefficients.values()])
        return Linear({x.index(): float(a) for x, a in coefficients.items() if a}, constant)

    def constraint(self, constraint: Any, place: str) -> int:
        if not isinstance(constraint, pywraplp.Constraint):
            kind = type(constraint).__name__
            raise refuse(place, f"expected a constraint as solver.Add returns it, not {kind}")
        index, solver = int(constraint.index()), self._solver
        if index >= solver.NumConstraints() or not _is_same(solver.constraint(index), constraint):
            raise refuse(place, "the constraint belongs to another solver")
        return index

    def name_of(self, variable: int) -> str:
        return str(self._solver.variable(variable).name())

    def snapshot(self, softened: Collection[int]) -> LinearSnapshot:
        proto = linear_solver_pb2.MPModelProto()
        self._solver.ExportModelToProto(proto)
        if proto.general_constraint:
            cause = "it has indicator constraints, and only linear ones can be read"
            raise refuse("the model", cause)
        return LinearSnapshot(_linear_model(proto), softened)


def _is_same(one: Any, other: Any) -> bool:
    """Whether two Python wrappers refer to the same C++ object.

    SWIG makes a new wrapper, with the same `this`, for each call. pybind11 reuses one wrapper.
    """
    return one is other or (hasattr(one, "this") and bool(one.this == getattr(other, "this", None)))


def _linear_model(proto: Any) -> LinearModel:
    """Convert an MPModelProto to arrays.

    Each field is read in one pass, since a pass over a large proto takes as long as a solve.
    """
    variables, rows = list(proto.variable), list(proto.constraint)
    indices, coefficients = [row.var_index[:] for row in rows], [row.coefficient[:] for row in rows]
    entries = (
        np.fromiter(chain.from_iterable(coefficients), float),
        np.fromiter(chain.from_iterable(indices), np.intp),
        np.cumsum([0, *map(len, indices)]),
    )

    def variable_name(j: int) -> str:
        name: str = variables[j].name
        return f"x{j}" if name.startswith("auto_v_") else name

    def constraint_name(i: int) -> str:
        name: str = rows[i].name
        return "" if name.startswith("auto_c_") else name

    return LinearModel(
        lower=np.array([variable.lower_bound for variable in variables], float),
        upper=np.array([variable.upper_bound for variable in variables], float),
        integer=np.array([variable.is_integer for variable in variables], bool),
        matrix=csr_array(entries, shape=(len(rows), len(variables))),
        row_lower=np.array([row.lower_bound for row in rows], float),
        row_upper=np.array([row.upper_bound for row in rows], float),
        objective=np.array([variable.objective_coefficient for variable in variables], float),
        objective_constant=proto.objective_offset,
        maximize=proto.maximize,
        variable_name=variable_name,
        constraint_name=constraint_name,
    )
