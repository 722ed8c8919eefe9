"""Hand a model to OR-Tools' MPSolver, and read back what it found and what it proved."""

import threading
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.linear_solver.python import model_builder_helper
from scipy.sparse import csr_array, csr_matrix, diags_array, hstack

from goalprog.arrays import Floats
from goalprog.engine.clock import Clock
from goalprog.engine.integers import in_integers
from goalprog.engine.model import Columns, Model

Backend: TypeAlias = Literal["scip", "cp-sat"]

_GRACE = 0.6
"""Seconds that a solver gets to stop by itself before it is left behind."""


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
    return (_scip if backend == "scip" else _cp_sat)(model, effort, hint, clock)


def _scip(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    # A reward of 7e-5 sits near SCIP's tolerances, so the smallest gain is scaled up to 1.
    gains = np.abs(model.gain[model.gain != 0])
    scale = min(1 / gains.min(), 1e6 / gains.max()) if gains.size else 1.0
    settings = ["misc/catchctrlc = FALSE", f"limits/absgap = {effort.gap * scale:.17g}"]
    if model.choices.columns:  # presolving takes longer than the search, and undoes the tallies
        settings += ["presolving/maxrounds = 0", "presolving/maxrestarts = 0"]
    if np.isfinite(effort.enough):
        settings.append(f"limits/primal = {effort.enough * scale:.17g}")
    if effort.quick:
        settings.append("limits/totalnodes = 50")
    scaled = replace(model, gain=model.gain * scale, offset=model.offset * scale)
    hint = None if hint is None else np.append(hint, 1)
    reply, _ = _run("SCIP", settings, _with_limits_at_zero(scaled), effort, hint, clock)
    point = None if reply.point is None else reply.point[:-1]
    return replace(reply, point=point, bound=reply.bound / scale)


def _with_limits_at_zero(model: Model) -> Model:
    """Move the large limits of held rows into a last column, which is fixed at 1.

    SCIP's tolerance is relative to a row's limit, so it would let a level of 1e9 steps slip by 100.
    """
    rows, one = model.constraints, Columns.integers(np.ones(1))
    large = rows.held & rows.whole & (np.abs(rows.lower) > 1e6)
    shift, factor = np.where(large, rows.lower, 0), np.where(large, 1e-4, 1)
    matrix = diags_array(factor) @ hstack([rows.matrix, csr_array(-shift[:, None])], format="csr")
    lower, upper = factor * (rows.lower - shift - 0.25 * large), factor * (rows.upper - shift)
    return replace(
        model,
        columns=model.columns + replace(one, lower=one.upper),
        constraints=replace(rows, matrix=matrix, lower=lower, upper=upper),
        gain=np.append(model.gain, 0),
    )


def _cp_sat(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    whole, units, scale = in_integers(model)
    gap = np.floor(effort.gap * scale * (1 if model.columns.whole.all() else 0.25))
    settings = [
        f"absolute_gap_limit: {gap:.17g}",
        f"relative_gap_limit: {effort.relative_gap:.17g}",  # MPSolver's own never reaches CP-SAT
        "num_workers: 1",  # a parallel search does not repeat
        "linearization_level: 2",
        "catch_sigint_signal: false",
        "mip_max_bound: 1e17",
        "mip_presolve_level: 0",
    ]
    if not (model.columns.whole.all() and model.constraints.whole.all()):
        settings.append("cp_model_presolve: false")  # it loses optima among such large integers
    if effort.quick:
        settings.append("max_deterministic_time: 2")
    hint = None if hint is None else np.ceil(hint / units - 1e-6)
    reply, finished = _run("CP_SAT", settings, whole, effort, hint, clock)
    if reply.point is None:
        return reply
    bound, value = reply.bound, whole.value(reply.point)
    if finished:  # the bound that MPSolver reports then can be far weaker than what was proved
        bound = value + max(gap, effort.relative_gap * max(abs(value), 1))
    return Reply(reply.point * units, bound / scale)


def _run(
    name: str, settings: list[str], model: Model, effort: Effort, hint: Floats | None, clock: Clock
) -> tuple[Reply, bool]:
    """The reply, and whether the solver finished its search."""
    solver, proto = pywraplp.Solver.CreateSolver(name), _to_proto(model)
    if hint is not None:
        proto.solution_hint.var_index.extend(range(len(hint)))
        proto.solution_hint.var_value.extend(hint)
    refusal = solver.LoadModelFromProto(proto)
    solver.SetSolverSpecificParametersAsString("\n".join(settings))
    status = solver.MODEL_INVALID if refusal else _watch(solver, effort.relative_gap, clock)
    if status == solver.MODEL_INVALID:
        raise RuntimeError(f"{name} refused the model or its settings. {refusal}")
    if status == solver.INFEASIBLE:
        return Reply(None, -np.inf), True
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return Reply(None, np.inf, unbounded=status == solver.UNBOUNDED), False
    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    bound = solver.Objective().BestBound()
    reply = Reply(np.array(response.variable_value), bound if bound < 1e19 else np.inf)
    return reply, status == solver.OPTIMAL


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


def _watch(solver: Any, relative_gap: float, clock: Clock) -> int:
    """Solve off the main thread, which stays free to hear Ctrl-C and to watch the clock."""
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, relative_gap)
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
