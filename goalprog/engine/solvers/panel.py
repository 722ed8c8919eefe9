"""Ask one solver after another, until a bound can be believed.

A bound is believed if its solver had no reason for doubt, or if a second solver confirms it.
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
"""The work of a turn. CP-SAT's bound is exact, but it can be far slower than the others, so unless
it was chosen it gets a brief turn before the second opinion and a long one after."""
_BRIEF_COLUMNS = 5000
"""On a larger model, CP-SAT spends a brief turn on loading it."""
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
"""In case the scaling is what the solvers could not cope with."""
_KNAPSACK_TURNS = [("scip", GLANCE), ("cp-sat", 20.0)]
"""These come first on a small model with groups and sums of measurements. If SCIP's first node does
not close it, the gap is in those knapsacks, where CP-SAT's learning beats SCIP's branching."""
_KNAPSACK_COLUMNS = 12_000
"""On more, CP-SAT's linear programs are too slow."""
_EARLY_STOP = 0.2
"""A solver may stop for its time limit with this share of it left, rather than overrun it."""


class Client(NamedTuple):
    """Whoever wants the proof."""

    check: Callable[[Floats], float]
    """Is shown each solver's point, and returns its true value, or -inf if it is no solution."""
    margin: Callable[[float], float]
    """How far above a value a bound may be, and still prove it."""
    is_enough: Callable[[float], bool]
    """Whether this bound leaves nothing to do."""
    note_trouble: Callable[[], None]
    """Is told when a solver has finished, and the level is still undecided."""
    integral: bool
    """Every decision variable is an integer. CP-SAT has nothing to add otherwise."""


def ask(model: Model, solver: str, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
    """One solver's answer, as it stands."""
    lower, upper = model.row_bounds()
    if (lower > upper).any() or (model.columns.lower > model.columns.upper).any():
        return Reply(None, -np.inf)  # which the solvers would refuse to load
    if len(model.columns) == 0:
        return Reply(None, -np.inf) if (lower > 0).any() else Reply(np.zeros(0), model.offset)
    return Reply() if clock.expired else SOLVERS[solver](model, effort, hint, clock)


def simplex_answers(model: Model, backend: Backend, clock: Clock) -> Iterator[SimplexAnswer]:
    """Answers about a linear program: GLOP's if it was chosen, and then HiGHS's.

    Integrality is ignored. Each further answer is found with more care than the one before.
    """
    if backend == "glop":
        yield from glop.simplex(model, clock)
    yield from highs.simplex(model, clock)


def look(
    model: Model, backend: Backend, effort: Effort, hint: Floats | None, clock: Clock
) -> Reply:
    """The best point that a short search finds. Its bound is not to be relied on."""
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
    """A bound on the model that can be believed: at worst, infinity.

    The search ends when the best true solution meets the bound, or the bound is enough.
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
    """CP-SAT loses its lead among large integers, and among the binaries of rewards."""
    rows, columns = model.constraints, model.columns
    small = model.groups.columns and len(columns) <= _KNAPSACK_COLUMNS
    if not (backend == "scip" and small and rows.measured.any() and rows.whole.all()):
        return []
    has_small_integers = np.abs(rows.matrix.data).max(initial=0) <= LARGEST_COUNT
    has_small_integers &= np.abs(model.gain).max() <= LARGEST_COUNT * model.step
    return _KNAPSACK_TURNS if has_small_integers and not columns.indicator.any() else []


def _believed(replies: list[tuple[str, Reply]], gap: float) -> float:
    """Each reply comes with its solver's name, since a solver cannot confirm its own bound."""
    least: dict[str, float] = {}
    for solver, reply in replies:
        least[solver] = min(reply.bound, least.get(solver, np.inf))
    _, confirmed, *_ = sorted([np.inf, np.inf, *least.values()])
    return min([confirmed, *(reply.bound for _, reply in replies if reply.resolution <= gap)])
