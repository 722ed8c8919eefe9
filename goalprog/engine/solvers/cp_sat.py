"""Solve with CP-SAT in exact integers, through its own proto, since MPSolver would round them."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.tolerances import (
    GAP_BESIDE_ROUNDING,
    LARGEST_LIMIT,
    ROUNDING,
    SUM_ROUNDING,
)
from goalprog.engine.solvers.integers import InIntegers, in_integers
from goalprog.engine.solvers.interface import Effort, Reply, watched
from goalprog.engine.solvers.scaling import about_its_origin


def solve(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    """Solve with CP-SAT. Presolve is off for large coefficients, where it has cut off optima."""
    return _solve(model, effort, hint, clock, force_presolve=False)


def solve_with_presolve(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    """Solve with CP-SAT's presolve on a model for which `solve` turns it off.

    That is often far faster, but a second solver must confirm the bound. Any other model gets an
    empty reply.
    """
    return replace(_solve(model, effort, hint, clock, force_presolve=True), resolution=np.inf)


def _solve(
    model: Model, effort: Effort, hint: Floats | None, clock: Clock, force_presolve: bool
) -> Reply:
    from ortools.sat.python import cp_model_helper as sat

    centred, origin, noise = about_its_origin(model)
    restated = in_integers(centred, noise)
    if restated is None:
        return Reply()
    whole, large = restated.model, restated.is_large
    if force_presolve and not large:
        return Reply()
    if (whole.constraints.lower > whole.constraints.upper).any():
        return Reply(None, -np.inf)
    proto, parameters, solver = sat.CpModelProto(), sat.SatParameters(), sat.SolveWrapper()
    add_model(proto, whole)
    if hint is not None:
        within = np.clip((hint - origin) / restated.units, whole.columns.lower, whole.columns.upper)
        set_hint(proto, ints(within))
    gap = gap_in_steps(restated, effort)
    parameters.parse_text_format("\n".join(_settings(whole, effort, gap, clock)))
    parameters.cp_model_presolve = bool(force_presolve or not large)
    solver.set_parameters(parameters)

    response = watched(lambda: solver.solve(proto), solver.stop_search, clock)
    if response is not None and response.status == sat.CpSolverStatus.INFEASIBLE:
        return Reply(None, -np.inf)
    if response is None or not len(response.solution):
        return Reply()
    values = list(response.solution)
    steps = most_steps(response, whole, values, gap, effort.relative_gap)
    bound = (steps + whole.offset) / restated.scale
    error = ROUNDING * (abs(bound) + np.abs(model.gain) @ np.abs(origin))
    return Reply(np.array(values, float) * restated.units + origin, bound + centred.offset + error)


def gap_in_steps(restated: InIntegers, effort: Effort) -> int:
    return math.floor(effort.gap * restated.scale * (1 if restated.exact else GAP_BESIDE_ROUNDING))


def most_steps(response: Any, model: Model, values: list[int], gap: int, relative: float) -> int:
    """An upper bound on the integer objective, from CP-SAT's response.

    When CP-SAT stops within its gap limits, the bound that it reports can be far weaker than the
    value reached plus the gap, so the smaller of the two is used.
    """
    from ortools.sat.python.cp_model_helper import CpSolverStatus

    reported: int = -response.inner_objective_lower_bound if model.gain.any() else 0
    if response.status != CpSolverStatus.OPTIMAL:
        return reported
    reached = sum(gain * value for gain, value in zip(ints(model.gain), values, strict=True))
    share = math.floor(relative * max(abs(response.objective_value), 1) * (1 + SUM_ROUNDING))
    return min(reported, reached + max(gap, int(share)))


def _settings(model: Model, effort: Effort, gap: int, clock: Clock) -> list[str]:
    return [
        f"absolute_gap_limit: {gap}",
        f"relative_gap_limit: {effort.relative_gap:.17g}",
        f"max_time_in_seconds: {clock.remaining}",
        f"max_deterministic_time: {effort.work}",
        "num_workers: 1",  # a parallel search is not reproducible
        "linearization_level: 2",
        "catch_sigint_signal: false",
        over_wide_columns(model),
    ]


def over_wide_columns(model: Model) -> str:
    """The CP-SAT parameter for binary search on the objective, if a column has a huge range.

    Without it, CP-SAT would improve such a column one step at a time.
    """
    wide = model.columns.reach.max(initial=0) > LARGEST_LIMIT
    return "binary_search_num_conflicts: 50" if wide else ""


def add_model(proto: Any, model: Model, first_column: int = 0) -> None:
    """Add the model's rows, objective and columns to a proto that has the first `first_column`."""
    added, matrix = model.columns[np.arange(first_column, len(model.columns))], model.full_matrix()
    for domain in zip(ints(added.lower), ints(added.upper), strict=True):
        proto.variables.add().domain.extend(domain)
    indices, data = matrix.indices.tolist(), ints(matrix.data)
    limits = zip(*map(ints, model.row_bounds()), strict=True)
    for (start, end), domain in zip(pairwise(matrix.indptr.tolist()), limits, strict=True):
        row = proto.constraints.add().linear
        row.vars.extend(indices[start:end])
        row.coeffs.extend(data[start:end])
        row.domain.extend(domain)
    if (used := np.flatnonzero(model.gain)).size:
        proto.objective.vars.extend(used.tolist())
        proto.objective.coeffs.extend(ints(-model.gain[used]))  # CP-SAT only minimises


def set_hint(proto: Any, values: list[int]) -> None:
    """Replace the proto's solution hint with these values for its first variables."""
    proto.clear_solution_hint()
    proto.solution_hint.vars.extend(range(len(values)))
    proto.solution_hint.values.extend(values)


def ints(values: Floats) -> list[int]:
    whole: list[int] = np.rint(values).astype(np.int64).tolist()
    return whole
