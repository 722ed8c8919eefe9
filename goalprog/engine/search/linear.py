"""Solve a pass that is a linear program, with a simplex solver and the unscaled model.

The solver supplies a basis, from which the point and the bound are recomputed for the `Judge`. A
level that is solved exactly is then held by fixing the columns and rows with nonzero reduced costs
or duals (its optimal face), which needs no extra row.
"""

import math
from dataclasses import replace

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.tolerances import ROUNDING
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.farkas import proof_by_least_violation, proof_in
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.rational import BRIEF_WORK, is_small
from goalprog.engine.search.vertex import FactoredBasis, vertices
from goalprog.engine.settings import Backend
from goalprog.engine.solvers.panel import simplex_answers
from goalprog.engine.solvers.simplex import SimplexAnswer

_SLOW_TO_SOLVE = 50_000
"""With this many nonzeros, a feasible point is found before optimising.

Such a level can take seconds, and the dual simplex method has no feasible point if it is stopped.
"""
_SHARE_FOR_A_FIRST_POINT = 0.75
"""The share of the remaining time for finding a feasible point.

If that is not enough, the rest would not be enough for the optimum either.
"""


def solve_linear(incumbent: Incumbent, backend: Backend, clock: Clock) -> bool:
    """Solve the level by the simplex method. Returns whether the solver reports it unbounded.

    The caller still has to prove unboundedness.
    """
    judge, encoding = incumbent.judge, incumbent.encoding
    incumbent.take_bound(Certificate.of(encoding.model).bound)
    if judge.proven and not encoding.model.gain.any():
        return False
    model = encoding.without_implied_holds()
    if judge.point is None and model.constraints.matrix.nnz >= _SLOW_TO_SOLVE:
        aimless = replace(model, gain=0 * model.gain)
        for point in vertices(aimless, backend, clock.part(_SHARE_FOR_A_FIRST_POINT)):
            incumbent.offer(point)
            break
    # A reduced cost that was too small to fix its column can let a level slip, so the rows that
    # hold the earlier levels go back in if no vertex is accepted without them.
    with_rows = [encoding.with_holds_eased(encoding.model)] if encoding.slips else []
    for attempt in [model, *with_rows]:
        for answer in simplex_answers(attempt, backend, clock):
            if answer.status == "unbounded":
                return True
            _check(answer, attempt, incumbent)
            if judge.infeasible or (judge.proven and incumbent.optimal_face is not None):
                return False
        if judge.point is None and not clock.expired and proof_by_least_violation(attempt, clock):
            incumbent.take_bound(-math.inf)
        if judge.decided:
            break
    return False


def _check(answer: SimplexAnswer, model: Model, incumbent: Incumbent) -> None:
    """Recompute the point and the bound from a simplex answer, and give both to the incumbent."""
    if proof_in(answer, model):
        incumbent.take_bound(-math.inf)
    if answer.point is None:
        return
    if (factored := FactoredBasis.of(model, answer.basis)) is None:
        incumbent.offer(answer.point)
        return
    point = factored.vertex(answer.point)
    if (value := incumbent.offer(point)) == -math.inf:
        incumbent.offer(answer.point)
    duals = factored.duals(model.gain, incumbent.encoding.gross)
    terms = np.abs(duals.rows) @ (abs(model.constraints.matrix) @ np.abs(point))
    unseen = factored.unseen_gain(duals, point)
    gap = duals.gap_at(point) + unseen + ROUNDING * terms
    incumbent.take_bound(model.value(point) + gap)
    if value == -math.inf or unseen or not duals.have_right_signs_at(point):
        return
    incumbent.optimal_face, judge = duals.optimal_face(), incumbent.judge
    # A value of 1e13 times its cheapest unit is itself rounded by more than the gap. The optimal
    # basis is then the proof, unless the model is small enough for exact fractions.
    only_rounding = model.value(point) + gap - value <= judge.gap.rounding
    if only_rounding and not (judge.proven or is_small(judge, judge.region.variables, BRIEF_WORK)):
        judge.take_bound(judge.value)
