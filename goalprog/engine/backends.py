"""Hand a model to OR-Tools' MPSolver, and read back what it found and what it proved."""

import threading
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.linear_solver.python import model_builder_helper
from scipy.sparse import csr_matrix

from goalprog.arrays import Floats
from goalprog.engine.clock import Clock
from goalprog.engine.model import Model

Backend: TypeAlias = Literal["scip", "cp-sat"]

_GRACE = 0.6
"""Seconds that a solver gets to stop by itself before it is left behind."""
_GRID = 2.0**-28
"""The steps in which CP-SAT moves a continuous column."""


@dataclass(frozen=True, eq=False)
class Reply:
    point: Floats | None
    bound: float
    """-inf if there is no solution, inf if nothing was proved."""
    unbounded: bool = False


@dataclass(frozen=True)
class Effort:
    """When the solver may stop."""

    gap: float = 0
    relative_gap: float = 0
    enough: float = np.inf
    quick: bool = False
    """Look only briefly: by a count of work and not by the clock, so that runs repeat."""


def solve(
    model: Model, backend: Backend, effort: Effort, hint: Floats | None, clock: Clock
) -> Reply:
    if clock.expired:
        return Reply(None, np.inf)
    lower, upper = model.row_bounds()
    if (lower > upper).any() or (model.columns.lower > model.columns.upper).any():
        return Reply(None, -np.inf)  # which OR-Tools would refuse to load
    if len(model.columns) == 0:
        return Reply(np.zeros(0), model.offset)
    # A reward of 7e-5 sits near the solvers' tolerances, so the smallest gain is scaled up to 1.
    gains = np.abs(model.gain[model.gain != 0])
    scale = min(1 / gains.min(), 1e6 / gains.max()) if gains.size else 1.0
    scaled = replace(model, gain=model.gain * scale, offset=model.offset * scale)
    effort = replace(effort, gap=effort.gap * scale, enough=effort.enough * scale)
    if backend == "scip":
        units = np.ones(len(model.columns))
        solver, settings = pywraplp.Solver.CreateSolver("SCIP"), _scip_settings(model, effort)
    else:
        scaled, units = _in_integers(scaled)
        solver, settings = pywraplp.Solver.CreateSolver("CP_SAT"), _cp_sat_settings(effort)

    proto = _to_proto(scaled)
    if hint is not None:
        proto.solution_hint.var_index.extend(range(len(hint)))
        proto.solution_hint.var_value.extend(np.where(units == 1, hint, np.ceil(hint / units)))
    if refusal := solver.LoadModelFromProto(proto):
        raise RuntimeError(f"OR-Tools refused the model: {refusal}")
    solver.SetSolverSpecificParametersAsString(settings)
    status = _run(solver, effort, clock)
    if status == solver.MODEL_INVALID:
        raise RuntimeError(f"{backend} refused the model or its settings")
    if status == solver.INFEASIBLE:
        return Reply(None, -np.inf)
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return Reply(None, np.inf, unbounded=status == solver.UNBOUNDED)
    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    bound = solver.Objective().BestBound()
    return Reply(
        np.array(response.variable_value) * units, bound / scale if bound < 1e19 else np.inf
    )


def _to_proto(model: Model) -> Any:
    """The model as an MPModelProto, loaded in one call: term by term costs more than the solve."""
    columns, choices = model.columns, model.choices
    builder = model_builder_helper.ModelBuilderHelper()
    builder.fill_model_from_sparse_data(
        columns.lower,
        columns.upper,
        model.gain,
        *model.row_bounds(),
        csr_matrix(model.full_matrix()),
    )
    for column in np.flatnonzero(columns.integer).tolist():
        builder.set_var_integrality(column, True)
    builder.set_maximize(True)
    builder.set_objective_offset(model.offset)
    proto = model_builder_helper.to_mpmodel_proto(builder)
    if choices.columns:  # branch on whether a row is met, then on how many, and last on who
        for column in range(choices.columns, len(columns)):
            proto.variable[column].branching_priority = 1 + int(columns.switch[column])
    return proto


def _run(solver: Any, effort: Effort, clock: Clock) -> int:
    """Solve off the main thread, which stays free to hear Ctrl-C and to watch the clock."""
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, effort.relative_gap)
    solver.SetTimeLimit(int(1000 * min(clock.remaining, 1e9)) + 1)
    status = [solver.NOT_SOLVED]
    worker = threading.Thread(target=lambda: status.append(solver.Solve(parameters)), daemon=True)
    worker.start()
    while worker.is_alive() and not clock.expired:
        worker.join(0.05)
    if worker.is_alive():
        solver.InterruptSolve()
        worker.join(_GRACE)
    return int(status[-1])


def _scip_settings(model: Model, effort: Effort) -> str:
    settings = ["misc/catchctrlc = FALSE", f"limits/absgap = {effort.gap:.17g}"]
    if model.choices.columns:  # presolving takes longer than the search, and undoes the tallies
        settings += ["presolving/maxrounds = 0", "presolving/maxrestarts = 0"]
    if np.isfinite(effort.enough):
        settings.append(f"limits/primal = {effort.enough:.17g}")
    if effort.quick:
        settings.append("limits/totalnodes = 50")
    return "\n".join(settings)


def _cp_sat_settings(effort: Effort) -> str:
    settings = [
        f"absolute_gap_limit: {effort.gap:.17g}",
        f"relative_gap_limit: {effort.relative_gap:.17g}",  # MPSolver's own never reaches CP-SAT
        "num_workers: 1",  # a parallel search does not repeat
        "linearization_level: 2",
        "catch_sigint_signal: false",
        "mip_max_bound: 1e17",
        "mip_wanted_precision: 1e-9",
    ]
    if effort.quick:
        settings.append("max_deterministic_time: 2")
    return " ".join(settings)


def _in_integers(model: Model) -> tuple[Model, Floats]:
    """Put continuous columns on a grid, and return each column's unit.

    Their rows give way by one step of it, so this is a relaxation and its bound stays true.
    """
    columns, rows = model.columns, model.constraints
    units = np.where(columns.whole, 1, _GRID)
    matrix = rows.matrix.copy()
    matrix.data *= units[matrix.indices]
    give = abs(matrix) @ (~columns.whole).astype(float)
    rows = replace(rows, matrix=matrix, lower=rows.lower - give, upper=rows.upper + give)
    everything = np.ones(len(columns), bool)
    lower, upper = np.floor(columns.lower / units), np.ceil(columns.upper / units)
    columns = replace(columns, lower=lower, upper=upper, integer=everything, whole=everything)
    return replace(model, columns=columns, constraints=rows, gain=model.gain * units), units
