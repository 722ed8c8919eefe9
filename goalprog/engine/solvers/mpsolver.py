"""Pass a model to OR-Tools' MPSolver, and read its solution, each in one call.

MPSolver is imported on first use, since that takes a sixth of a short run which may not need it.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model

_LONGEST = 1e9
"""Seconds. MPSolver takes the time limit as a whole number of milliseconds."""


def to_proto(model: Model) -> Any:
    """The model's LP relaxation as an MPModelProto.

    It is built in one call, since adding terms one by one takes longer than the solve.
    """
    from ortools.linear_solver.python import model_builder_helper

    builder = model_builder_helper.ModelBuilderHelper()
    builder.fill_model_from_sparse_data(
        model.columns.lower,
        model.columns.upper,
        model.gain,
        *model.row_bounds(),
        csr_matrix(model.full_matrix()),
    )
    builder.set_maximize(True)
    return model_builder_helper.to_mpmodel_proto(builder)


def load(name: str, proto: Any, clock: Clock) -> Any:
    """The named solver with this model and time limit, or None if it refuses the model."""
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver(name)
    if solver.LoadModelFromProto(proto):  # returns an error message, empty on success
        return None
    solver.SetTimeLimit(int(1000 * min(clock.remaining, _LONGEST)) + 1)
    return solver


def parameters() -> Any:
    from ortools.linear_solver import pywraplp

    return pywraplp.MPSolverParameters()


def values(solver: Any) -> Floats:
    from ortools.linear_solver import linear_solver_pb2

    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    return np.array(response.variable_value)
