"""HiGHS, through highspy: it solves linear programs, and confirms other solvers' MIP bounds.

It shares no code with OR-Tools' solvers.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model, power_of_two
from goalprog.engine.model.tolerances import FEASIBILITY, TYPICAL
from goalprog.engine.solvers.interface import Effort, Reply, watched
from goalprog.engine.solvers.simplex import Basis, Outcome, SimplexAnswer

T = TypeVar("T")

_NODES_A_SECOND = 100
"""A rough rate to convert seconds of work to a node limit. HiGHS's nodes cost more than SCIP's."""
_STRICT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
"""The smallest tolerances that HiGHS accepts."""
_MAGNIFIED = 2.0**16
_SIMPLEX_ATTEMPTS: tuple[tuple[Mapping[str, object], float], ...] = (
    ({}, 1),
    ({**_STRICT, "presolve": "off"}, 1),
    ({"simplex_strategy": 4}, _MAGNIFIED),
    ({"simplex_scale_strategy": 0}, 1),
)
"""The options, which accumulate, and the objective's scale factor for each simplex attempt.

First come the defaults, then strict tolerances, then the primal simplex method with an objective so
large that no reduced cost is taken for 0, and last no scaling by HiGHS. Each attempt is
warm-started from the previous basis.
"""
_MOST_PIVOTS = 5
"""The iteration limit per row and column after the first attempt. Strict tolerances can cycle."""
_QUICK_TO_SOLVE = 10_000
"""A linear program with fewer nonzeros than this is solved without checking for Ctrl-C.

It ends within a second, and the check costs a call into Python at every iteration.
"""


def simplex(model: Model, clock: Clock) -> Iterator[SimplexAnswer]:
    """Solve a linear program with HiGHS, and yield an answer for each of _SIMPLEX_ATTEMPTS.

    Only the objective is scaled, by a power of two, since the dual tolerance is absolute.
    """
    largest = np.abs(model.gain).max(initial=0) or 1
    gain = model.gain * power_of_two(np.clip(largest, 1, TYPICAL**2) / largest)
    if (solver := _load(replace(model, gain=gain), with_integers=False)) is None:
        return
    for options, factor in _SIMPLEX_ATTEMPTS:
        if clock.expired:
            return
        solver.changeColsCost(len(gain), np.arange(len(gain), dtype=np.int32), factor * gain)
        _set(solver, {**options, "time_limit": solver.getRunTime() + clock.remaining})
        if model.constraints.matrix.nnz < _QUICK_TO_SOLVE:
            yield _run_simplex(solver)
        elif answer := _on_a_thread(partial(_run_simplex, solver), solver, clock):
            yield answer
        size = len(model.columns) + len(model.constraints)
        _set(solver, {"simplex_iteration_limit": _MOST_PIVOTS * size})


def _on_a_thread(run: Callable[[], T], solver: Any, clock: Clock) -> T | None:
    def run_and_release() -> T:
        try:
            return run()
        finally:  # as highspy's own solver thread does, or ending it can deadlock on Windows
            solver.resetThreadScheduler(False)

    solver.HandleUserInterrupt = True
    return watched(run_and_release, solver.cancelSolve, clock)


def _run_simplex(solver: Any) -> SimplexAnswer:
    import highspy

    solver.run()
    status, known = solver.getModelStatus(), highspy.HighsModelStatus
    if status == known.kInfeasible:
        _, found, ray = solver.getDualRay()  # if presolve decided, this solves again without it
        basis = _basis(solver) if found else None
        return SimplexAnswer("infeasible", basis=basis, ray=np.array(ray) if found else None)
    if status in (known.kUnbounded, known.kUnboundedOrInfeasible):
        return SimplexAnswer("unbounded")
    solution = solver.getSolution()
    if not solution.value_valid:
        return SimplexAnswer("unfinished")
    point = np.array(solution.col_value)
    if status in (known.kTimeLimit, known.kInterrupt):
        return SimplexAnswer("unfinished", point)
    outcome: Outcome = "optimal" if status == known.kOptimal else "unfinished"
    return SimplexAnswer(outcome, point, _basis(solver))


def _basis(solver: Any) -> Basis | None:
    import highspy

    if not solver.getBasis().valid:
        return None
    basis = Basis(np.zeros(solver.getNumCol(), bool), np.ones(solver.getNumRow(), bool))
    if solver.getNumNz() == 0:  # HiGHS factors no basis for such a model
        return basis._replace(active_rows=~basis.active_rows)
    status, basic = solver.getBasicVariables()
    if status == highspy.HighsStatus.kError:
        return None
    basis.basic_columns[basic[basic >= 0]] = True
    basis.active_rows[-1 - basic[basic < 0]] = False  # row i is listed as -1 - i
    return basis


def _load(model: Model, with_integers: bool) -> Any:
    """A solver with this model, or None if it refuses the model."""
    import highspy

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    _set(solver, {"output_flag": False, "small_matrix_value": 1e-12})  # the least HiGHS allows
    matrix, columns = model.full_matrix(), model.columns
    integer = (columns.integer & with_integers).astype(np.int32)
    loaded = solver.passModel(
        *(len(columns), matrix.shape[0], matrix.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), 0.0),
        *(model.gain, columns.lower, columns.upper, *model.row_bounds()),
        *(matrix.indptr, matrix.indices, matrix.data, integer),
    )
    return None if loaded == highspy.HighsStatus.kError else solver


def _set(solver: Any, options: Mapping[str, object]) -> None:
    for name, value in options.items():
        solver.setOptionValue(name, value)


def solve(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    import highspy

    if (solver := _load(model, with_integers=True)) is None:
        return Reply()
    _set(solver, _options(effort, clock))
    columns = model.columns
    if hint is not None and columns.integer.any():
        solver.setSolution(len(hint), np.arange(len(hint), dtype=np.int32), hint)
    if _on_a_thread(solver.run, solver, clock) is None:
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
