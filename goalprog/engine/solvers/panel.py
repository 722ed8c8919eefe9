"""Run one solver after another, until a bound can be trusted.

A bound is trusted if the gap is within its solver's resolution, or if a second solver confirms it.
A bound that a known solution refutes is discarded.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.tolerances import LARGEST_COUNT
from goalprog.engine.settings import Backend
from goalprog.engine.solvers import cp_sat, glop, highs, scip
from goalprog.engine.solvers.interface import GLANCE, Effort, Reply, Solver
from goalprog.engine.solvers.scaling import as_stated, scaled
from goalprog.engine.solvers.simplex import SimplexAnswer

SOLVERS: dict[str, Solver] = {
    "scip": scaled(scip.solve),
    "highs": scaled(highs.solve),
    "scip as stated": as_stated(scip.solve),
    "highs as stated": as_stated(highs.solve),
    "cp-sat": cp_sat.solve,
    "cp-sat with presolve": cp_sat.solve_with_presolve,
}

_BRIEF, _LONG, _FULL = 1, 60, np.inf
"""Work limits for one solver run (a "turn"), in approximate seconds.

CP-SAT's bound is exact, but it can be far slower than the other solvers. Unless it is the chosen
back end, it gets a brief run before the second floating-point solver and a long run after.
"""
_BRIEF_COLUMNS = 5000
"""With more columns, CP-SAT's brief runs are skipped: loading the model would use them up."""
_EXACT_TURNS = [("cp-sat", _BRIEF), ("cp-sat with presolve", _BRIEF)]
_TURNS: dict[Backend, list[tuple[str, float]]] = {
    "scip": [("scip", _FULL), *_EXACT_TURNS, ("highs", _FULL), ("cp-sat", _LONG)],
    "highs": [("highs", _FULL), *_EXACT_TURNS, ("scip", _FULL), ("cp-sat", _LONG)],
    "cp-sat": [
        ("cp-sat with presolve", _BRIEF),
        ("cp-sat", _FULL),
        ("scip", _FULL),
        ("highs", _FULL),
    ],
}
_LAST_TURNS = [("highs as stated", _FULL), ("scip as stated", _FULL)]
"""Final runs on the unscaled model, in case the scaling caused the solvers' trouble."""
_KNAPSACK_TURNS = [("scip", GLANCE), ("cp-sat", 20.0)]
"""The first runs on a small model with groups and knapsack rows (sums of measurements).

If SCIP's root node does not close the gap, the gap comes from those rows, where CP-SAT's clause
learning beats SCIP's branching.
"""
_KNAPSACK_COLUMNS = 12_000
"""The most columns for _KNAPSACK_TURNS. With more, CP-SAT's LP relaxations are too slow."""
_EARLY_STOP = 0.2
"""A solver that stops with less than this share of its time left is taken to have timed out."""


class Client(NamedTuple):
    """The callbacks and facts that `prove` needs from its caller."""

    check: Callable[[Floats], float]
    """Gets each solver's point, and returns its true value, or -inf if it is infeasible."""
    margin: Callable[[float], float]
    """Given a value, returns how far above it a bound may be and still prove it optimal."""
    is_enough: Callable[[float], bool]
    """Given a bound, returns whether the search can stop."""
    note_trouble: Callable[[], None]
    """Called when a solver has finished and the level is still undecided."""
    integral: bool
    """Whether every decision variable is an integer. If not, CP-SAT is skipped."""


def ask(model: Model, solver: str, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    """Run one solver and return its reply, unverified. Trivial models are answered directly."""
    lower, upper = model.row_bounds()
    if (lower > upper).any() or (model.columns.lower > model.columns.upper).any():
        return Reply(None, -np.inf)  # which the solvers would refuse to load
    if len(model.columns) == 0:
        return Reply(None, -np.inf) if (lower > 0).any() else Reply(np.zeros(0), model.offset)
    return Reply() if clock.expired else SOLVERS[solver](model, effort, hint, clock)


def simplex_answers(model: Model, backend: Backend, clock: Clock) -> Iterator[SimplexAnswer]:
    """Yield simplex answers for the LP relaxation: GLOP's if it is the back end, then HiGHS's.

    Each solver's later answers come from more careful settings.
    """
    if backend == "glop":
        yield from glop.simplex(model, clock)
    yield from highs.simplex(model, clock)


def look(
    model: Model, backend: Backend, effort: Effort, hint: Floats | None, clock: Clock
) -> Reply:
    """Search briefly for a good point. The reply has no bound."""
    for solver, work in _opening(model, backend) or [(backend, effort.work)]:
        reply = ask(model, solver, replace(effort, work=min(work, effort.work)), hint, clock)
        hint = hint if reply.point is None else reply.point
        reached = -np.inf if hint is None else model.value(hint)
        if reached >= min(reply.bound - effort.gap, effort.enough):
            break
    return Reply(hint)


def quick_bound(model: Model, backend: Backend, effort: Effort, clock: Clock) -> float:
    """The back end's bound within this effort, or infinity if another solver must confirm it."""
    reply = ask(model, backend, effort, None, clock)
    return np.inf if reply.point is None else _believed([(backend, reply)], effort.gap)


def prove(
    model: Model,
    backend: Backend,
    effort: Effort,
    hint: Floats | None,
    clock: Clock,
    client: Client,
) -> float:
    """Run the solvers in turn, and return a trusted upper bound on the model: at worst, infinity.

    The search ends when the best verified solution is within the gap of the bound, or the client
    accepts the bound.
    """
    reached = -np.inf if hint is None else model.value(hint)
    replies, bound = list[tuple[str, Reply]](), np.inf
    for solver, work in [*_opening(model, backend), *_TURNS[backend], *_LAST_TURNS]:
        too_slow = backend != "cp-sat" and work == _BRIEF and len(model.columns) > _BRIEF_COLUMNS
        if "cp-sat" in solver and (too_slow or not client.integral):
            continue
        allowed = clock.remaining
        reply = ask(model, solver, replace(effort, work=work), hint, clock)
        if reply.point is not None and (value := client.check(reply.point)) > reached:
            reached, hint = value, reply.point
        replies.append((solver.removesuffix(" as stated"), reply))
        gap = max(effort.gap, client.margin(reached))
        gap = gap if hint is None else max(gap, effort.relative_gap * abs(reached))
        bound = _believed([named for named in replies if named[1].bound >= reached - gap], gap)
        if client.is_enough(bound) or reached >= min(bound - gap, effort.enough) or clock.expired:
            break
        if work == _FULL and clock.remaining >= _EARLY_STOP * allowed:
            client.note_trouble()
    return bound


def _opening(model: Model, backend: Backend) -> list[tuple[str, float]]:
    """The solver runs to try first: _KNAPSACK_TURNS if they suit the model, or else none.

    CP-SAT loses its advantage with large coefficients, or with the indicators of rewards.
    """
    rows, columns = model.constraints, model.columns
    small = model.groups.columns and len(columns) <= _KNAPSACK_COLUMNS
    if not (backend == "scip" and small and rows.measured.any() and rows.whole.all()):
        return []
    has_small_integers = np.abs(rows.matrix.data).max(initial=0) <= LARGEST_COUNT
    has_small_integers &= np.abs(model.gain).max() <= LARGEST_COUNT * model.step
    return _KNAPSACK_TURNS if has_small_integers and not columns.indicator.any() else []


def _believed(replies: list[tuple[str, Reply]], gap: float) -> float:
    """The least bound that two solvers support, or that one supports at a resolution within `gap`.

    Each reply comes with its solver's name, since a solver cannot confirm its own bound.
    """
    least: dict[str, float] = {}
    for solver, reply in replies:
        least[solver] = min(reply.bound, least.get(solver, np.inf))
    _, confirmed, *_ = sorted([np.inf, np.inf, *least.values()])
    return min([confirmed, *(reply.bound for _, reply in replies if reply.resolution <= gap)])
