"""One suite for every solver behind the interface."""

import threading
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

from goalprog.clock import Clock
from goalprog.engine.model.arrays import Columns, Constraints, Groups, Model
from goalprog.engine.solvers import panel
from goalprog.engine.solvers.interface import Effort, Reply, watched
from tests.cases import forever

INF = float("inf")
every_solver = pytest.mark.parametrize("solver", ["scip", "highs", "cp-sat"])
triples = st.lists(st.integers(-4, 4), min_size=3, max_size=3)


def model_of(gain, rows, lower, upper=(3, 3, 3)):
    constraints = Constraints.counting(csr_array(np.array(rows, float)), np.array(lower, float))
    columns = Columns.integers(np.array(upper, float))
    return Model(columns, Groups.none(), constraints, np.array(gain, float), step=1)


@every_solver
@given(triples, st.lists(triples, min_size=2, max_size=2), st.sampled_from([1e-7, 1, 1e9]))
def test_the_point_is_optimal_and_the_bound_is_true(solver, gain, rows, size):
    points = [np.array(x) for x in product(range(4), repeat=3) if (np.dot(rows, x) >= 2).all()]
    model = replace(model_of(np.multiply(gain, size), rows, [2, 2]), step=size, offset=5 * size)
    reply = panel.ask(model, solver, Effort(gap=size / 2), None, forever())
    best = max(map(model.value, points), default=-INF)
    assert best - size / 1e6 <= reply.bound <= best + size / 2
    assert not points or model.value(reply.point) == pytest.approx(best, abs=size / 1e3)


@every_solver
def test_with_no_time_nothing_is_claimed(solver):
    reply = panel.ask(model_of([1, 1, 1], [[1, 1, 1]], [0]), solver, Effort(0.5), None, Clock(0))
    assert (reply.point, reply.bound) == (None, INF)


@pytest.mark.parametrize(
    ("scip", "highs", "believed"),
    [
        (Reply(None, 7, resolution=0), Reply(None, 8, INF), 7),
        (Reply(None, 7, resolution=INF), Reply(None, 8, INF), 8),
        (Reply(None, 7, resolution=INF), Reply(), INF),
        (Reply(None, 1, resolution=0), Reply(None, 8, 0), 8),
    ],
    ids=["sure", "seconded", "alone in doubt", "refuted by the hint"],
)
def test_which_bound_the_panel_believes(monkeypatch, scip, highs, believed):
    solvers = {
        name: lambda *_, name=name: scip if "scip" in name else highs for name in panel.SOLVERS
    }
    monkeypatch.setattr(panel, "SOLVERS", solvers)
    client = panel.Client(None, lambda _: 0.5, lambda _: False, lambda: None, integral=False)
    model, hint = model_of([1, 1, 1], [[1, 1, 1]], [0]), np.ones(3)
    assert panel.prove(model, "scip", Effort(0.5), hint, forever(), client) == believed


def test_a_solver_that_forgets_a_request_to_stop_is_asked_again():
    requests, stopped = iter(range(10**6)), threading.Event()

    def stop():
        if next(requests) >= 3:
            stopped.set()

    clock = Clock(INF)
    clock.interrupt.set()
    assert watched(lambda: stopped.wait(60), stop, clock) is True
