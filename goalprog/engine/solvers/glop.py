"""GLOP, OR-Tools' simplex solver, through MPSolver."""

from collections.abc import Iterator

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.solvers import mpsolver
from goalprog.engine.solvers.interface import watched
from goalprog.engine.solvers.simplex import Basis, Outcome, SimplexAnswer

_ATTEMPTS = (
    "",
    "use_preprocessing: false "
    "primal_feasibility_tolerance: 1e-10 dual_feasibility_tolerance: 1e-10",
)
_ALWAYS = "change_status_to_imprecise: false"
"""Turns off GLOP's precision check, which would withhold the basis that we recompute from."""


def simplex(model: Model, clock: Clock) -> Iterator[SimplexAnswer]:
    """Solve a linear program with GLOP, yielding answers at default and then strict tolerances.

    MPSolver gives no Farkas ray, so nothing is yielded unless GLOP finds a point.
    """
    for parameters in _ATTEMPTS:
        if clock.expired:
            return
        solver = mpsolver.load("GLOP", mpsolver.to_proto(model), clock)
        if solver is None:
            return
        solver.SetSolverSpecificParametersAsString(f"{_ALWAYS} {parameters}")
        status = watched(solver.Solve, solver.InterruptSolve, clock)
        if status not in (solver.OPTIMAL, solver.FEASIBLE):
            return
        basic = np.array([x.basis_status() == solver.BASIC for x in solver.variables()], bool)
        lower, upper = model.row_bounds()
        active = np.isfinite(lower) | np.isfinite(upper)  # MPSolver loads no other row
        active[active] = [row.basis_status() != solver.BASIC for row in solver.constraints()]
        outcome: Outcome = "optimal" if status == solver.OPTIMAL else "unfinished"
        yield SimplexAnswer(outcome, mpsolver.values(solver), Basis(basic, active))
