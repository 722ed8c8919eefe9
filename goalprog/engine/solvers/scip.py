"""SCIP, through OR-Tools' MPSolver."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import ortools
from scipy.sparse import csr_array, hstack

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Columns, Model
from goalprog.engine.model.tolerances import FEASIBILITY, TYPICAL
from goalprog.engine.solvers import mpsolver
from goalprog.engine.solvers.interface import GLANCE, Effort, Reply, watched

_NODES_A_SECOND = 2000
_NODES_A_SECOND_WITH_GROUPS = 25
"""The node rate for a model with groups, whose first nodes are slow and find the solutions."""
_SHARE_OF_TIES = 0.2
"""Above this share of the rows, ties are the model's structure and no accident of a small core."""
_INFINITY = 1e19
"""Values from here up are treated as infinite. SCIP's infinity is 1e20."""


def solve(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    proto = _to_proto(_with_limits_at_zero(model))
    if hint is not None:
        proto.solution_hint.var_index.extend(range(len(hint) + 1))
        proto.solution_hint.var_value.extend([*hint.tolist(), 1])
    if (solver := mpsolver.load("SCIP", proto, clock)) is None:
        return Reply()
    solver.SetSolverSpecificParametersAsString("\n".join(_settings(model, effort)))
    parameters = mpsolver.parameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, effort.relative_gap)
    parameters.SetDoubleParam(parameters.PRIMAL_TOLERANCE, FEASIBILITY)

    with _errors_unprinted():
        status = watched(lambda: solver.Solve(parameters), solver.InterruptSolve, clock)
    if status == solver.INFEASIBLE:
        return Reply(None, -np.inf)
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return Reply()
    bound = solver.Objective().BestBound()
    return Reply(mpsolver.values(solver)[:-1], bound if bound < _INFINITY else np.inf)


@contextmanager
def _errors_unprinted() -> Iterator[None]:
    """Silence SCIP's error messages, which ignore its output settings. MPSolver cannot do so."""
    if (scip := _library()) is None:
        yield
        return
    scip.SCIPmessageSetErrorPrinting(None, None)
    try:
        yield
    finally:
        scip.SCIPmessageSetErrorPrintingDefault()


@cache
def _library() -> ctypes.CDLL | None:
    """The SCIP library that OR-Tools' wheels bundle and have loaded. None in other builds."""
    bundled = sorted((Path(ortools.__file__).parent / ".libs").glob("*scip*"))
    return ctypes.CDLL(str(bundled[0])) if bundled else None


def _settings(model: Model, effort: Effort) -> list[str]:
    settings = ["misc/catchctrlc = FALSE", f"limits/absgap = {effort.gap:.17g}"]
    if model.groups.columns and not _ties_choices(model):
        # Presolving takes longer than the search, and undoes the tallies.
        settings += ["presolving/maxrounds = 0", "presolving/maxrestarts = 0"]
        if effort.work <= GLANCE:
            settings.append("separating/maxroundsroot = 5")
    if abs(effort.enough) < _INFINITY:
        settings.append(f"limits/primal = {effort.enough:.17g}")
    if np.isfinite(effort.work):
        rate = _NODES_A_SECOND_WITH_GROUPS if model.groups.columns else _NODES_A_SECOND
        settings.append(f"limits/totalnodes = {int(effort.work * rate)}")
    return settings


def _ties_choices(model: Model) -> bool:
    """Whether many rows make one choice follow another. Presolve merges such columns."""
    choices = model.constraints.matrix[:, : model.groups.columns]
    has_two = (np.diff(choices.indptr) == 2) & (abs(choices).sum(axis=1) == 2)
    return bool((has_two & (choices.sum(axis=1) == 0)).sum() > _SHARE_OF_TIES * choices.shape[0])


def _with_limits_at_zero(model: Model) -> Model:
    """Move the large limits of held rows into a last column, which is fixed at 1.

    SCIP's tolerance is relative to a row's limit, so it would let a level of 1e9 steps slip by 100.
    """
    rows, one = model.constraints, Columns.integers(np.ones(1))
    counts = rows.lower == np.rint(rows.lower)  # scaling left these alone, as small enough
    large = rows.held & (np.abs(rows.lower) > TYPICAL) & ~counts
    shift = np.where(large, rows.lower, 0)
    matrix = hstack([rows.matrix, csr_array(-shift[:, None])], format="csr")
    return replace(
        model,
        columns=model.columns + replace(one, lower=one.upper),
        constraints=replace(
            rows, matrix=matrix, lower=rows.lower - shift, upper=rows.upper - shift
        ),
        gain=np.append(model.gain, 0),
    )


def _to_proto(model: Model) -> Any:
    columns, groups, proto = model.columns, model.groups, mpsolver.to_proto(model)
    for column in np.flatnonzero(columns.integer).tolist():
        proto.variable[column].is_integer = True
    if groups.columns:  # branch first on indicators, then on counts, and last on group columns
        indicators = np.flatnonzero(columns.indicator).tolist()
        runs = range(groups.columns, len(columns)), *model.branch_first, indicators
        for priority, run in enumerate(runs, 1):
            for column in run:
                proto.variable[column].branching_priority = priority
    return proto
