"""CP-SAT, which reasons in exact integers. It is given them directly: MPSolver would round."""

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
    LARGEST_COUNT,
    LARGEST_LIMIT,
    ROUNDING,
)
from goalprog.engine.solvers.integers import in_integers
from goalprog.engine.solvers.interface import Effort, Reply, watched
from goalprog.engine.solvers.scaling import about_its_origin


def solve(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    """Without presolve if the integers are large, since among those it has lost optima."""
    return _solve(model, effort, hint, clock, daring=False)


def solve_daringly(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    """With presolve where `solve` goes without. That is often far faster, but needs a seconder."""
    return replace(_solve(model, effort, hint, clock, daring=True), resolution=np.inf)


def _solve(model: Model, effort: Effort, hint: Floats | None, clock: Clock, daring: bool) -> Reply:
    from ortools.sat.python import cp_model_helper as sat

    centred, origin, noise = about_its_origin(model)
    restated = in_integers(centred, noise)
    if restated is None:
        return Reply()
    whole, units, scale, exact = restated
    large = not exact or np.abs(whole.constraints.matrix.data).max(initial=0) > LARGEST_COUNT
    if daring and not large:
        return Reply()
    if (whole.constraints.lower > whole.constraints.upper).any():
        return Reply(None, -np.inf)
    proto, parameters, solver = sat.CpModelProto(), sat.SatParameters(), sat.SolveWrapper()
    _fill(proto, whole, None if hint is None else (hint - origin) / units)
    gap = math.floor(effort.gap * scale * (1 if exact else GAP_BESIDE_ROUNDING))
    parameters.parse_text_format("\n".join(_settings(whole, effort, gap, clock)))
    parameters.cp_model_presolve = bool(daring or not large)
    solver.set_parameters(parameters)

    response = watched(lambda: solver.solve(proto), solver.stop_search, clock)
    if response is not None and response.status == sat.CpSolverStatus.INFEASIBLE:
        return Reply(None, -np.inf)
    if response is None or not len(response.solution):
        return Reply()
    point = np.array(list(response.solution), float)
    steps = -response.inner_objective_lower_bound if whole.gain.any() else 0
    if response.status == sat.CpSolverStatus.OPTIMAL and not effort.relative_gap:
        # The bound that it reports then can be far weaker than what it proved.
        steps = min(steps, sum(np.multiply(_ints(whole.gain), _ints(point), dtype=object)) + gap)
    bound = (steps + whole.offset) / scale
    error = ROUNDING * (abs(bound) + np.abs(model.gain) @ np.abs(origin))
    return Reply(point * units + origin, bound + centred.offset + error)


def _settings(model: Model, effort: Effort, gap: int, clock: Clock) -> list[str]:
    settings = [
        f"absolute_gap_limit: {gap}",
        f"relative_gap_limit: {effort.relative_gap:.17g}",
        f"max_time_in_seconds: {clock.remaining}",
        f"max_deterministic_time: {effort.work}",
        "num_workers: 1",  # a parallel search does not repeat
        "linearization_level: 2",
        "catch_sigint_signal: false",
    ]
    if model.columns.reach.max() > LARGEST_LIMIT:
        settings.append("binary_search_num_conflicts: 50")  # or it improves by one step at a time
    return settings


def _fill(proto: Any, model: Model, hint: Floats | None) -> None:
    columns, matrix = model.columns, model.full_matrix()
    for domain in zip(_ints(columns.lower), _ints(columns.upper), strict=True):
        proto.variables.add().domain.extend(domain)
    indices, data = matrix.indices.tolist(), _ints(matrix.data)
    limits = zip(*map(_ints, model.row_bounds()), strict=True)
    for (start, end), domain in zip(pairwise(matrix.indptr.tolist()), limits, strict=True):
        row = proto.constraints.add().linear
        row.vars.extend(indices[start:end])
        row.coeffs.extend(data[start:end])
        row.domain.extend(domain)
    if (used := np.flatnonzero(model.gain)).size:
        proto.objective.vars.extend(used.tolist())
        proto.objective.coeffs.extend(_ints(-model.gain[used]))  # it only minimises
    if hint is not None:
        proto.solution_hint.vars.extend(range(len(hint)))
        proto.solution_hint.values.extend(_ints(np.clip(hint, columns.lower, columns.upper)))


def _ints(values: Floats) -> list[int]:
    whole: list[int] = np.rint(values).astype(np.int64).tolist()
    return whole
