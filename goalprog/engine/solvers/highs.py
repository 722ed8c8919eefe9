"""HiGHS, through highspy. It shares no code with OR-Tools' solvers, so it is the second opinion."""

from typing import Any

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.tolerances import FEASIBILITY
from goalprog.engine.solvers.interface import Effort, Reply, watched
from goalprog.engine.solvers.scaling import scaled

_NODES_A_SECOND = 100
"""Roughly. HiGHS does far more at each node than SCIP does."""


@scaled
def solve(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    import highspy

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in _options(effort, clock).items():
        solver.setOptionValue(name, value)
    matrix, columns = model.full_matrix(), model.columns
    loaded = solver.passModel(
        *(len(columns), matrix.shape[0], matrix.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), 0.0),
        *(model.gain, columns.lower, columns.upper, *model.row_bounds()),
        *(matrix.indptr, matrix.indices, matrix.data, columns.integer.astype(np.int32)),
    )
    if loaded == highspy.HighsStatus.kError:
        return Reply()
    if hint is not None and columns.integer.any():
        solver.setSolution(len(hint), np.arange(len(hint), dtype=np.int32), hint)
    solver.HandleUserInterrupt = True
    if watched(solver.run, solver.cancelSolve, clock) is None:
        return Reply()

    status, info, known = solver.getModelStatus(), solver.getInfo(), highspy.HighsModelStatus
    if status == known.kInfeasible:
        return Reply(None, -np.inf)
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    point = np.array(solver.getSolution().col_value) if found else None
    stopped = known.kTimeLimit, known.kSolutionLimit, known.kInterrupt, known.kObjectiveTarget
    if columns.integer.any() and info.valid and status in (known.kOptimal, *stopped):
        return Reply(point, info.mip_dual_bound if np.isfinite(info.mip_dual_bound) else np.inf)
    return Reply(point, info.objective_function_value if status == known.kOptimal else np.inf)


def _options(effort: Effort, clock: Clock) -> dict[str, bool | int | float]:
    options: dict[str, bool | int | float] = {
        "output_flag": False,
        "time_limit": float(clock.remaining),
        "mip_abs_gap": float(effort.gap),
        "mip_rel_gap": float(effort.relative_gap),
        "mip_feasibility_tolerance": FEASIBILITY,
    }
    if np.isfinite(effort.enough):
        options["objective_target"] = float(effort.enough)
    if np.isfinite(effort.work):
        options["mip_max_nodes"] = int(effort.work * _NODES_A_SECOND)
    return options
