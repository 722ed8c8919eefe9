import math

import numpy as np
import pytest
from scipy.sparse import csr_array

from goalprog.clock import Clock
from goalprog.engine import levels
from goalprog.engine.levels import SolveState
from goalprog.engine.model.arrays import Columns, Groups
from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.settings import Settings


@pytest.mark.parametrize(("limit", "given"), [(1000, 900), (10, 8), (3, 1.5)])
def test_a_level_may_take_all_the_time_that_lower_ones_will_not_need(limit, given, monkeypatch):
    honest, allowed = levels.maximise, []

    def watched(encoding, judge, settings, clock):
        allowed.append(clock.deadline)
        return honest(encoding, judge, settings, clock)

    monkeypatch.setattr(levels, "maximise", watched)
    monkeypatch.setattr("goalprog.clock.time.monotonic", lambda: 0)
    most = Objective((Rows.linear("most", csr_array([[1.0]])),))
    start = levels.SolveState.over(Columns.binary(1), Groups.none(), Settings())
    assert start.through([most] * 3, Clock.start(limit))[-1].status == "optimal"
    assert (allowed[0], allowed[-1]) == pytest.approx((given, limit))


@pytest.mark.parametrize("start", [[0, 1], [1, 0]])
def test_time_that_lower_levels_leave_goes_back_to_an_unproven_one(start, monkeypatch):
    """The first level runs out at once, at its optimum or short of it."""
    honest, now, calls = levels.maximise, [0], []

    def slow_at_first(encoding, judge, settings, clock):
        calls.append(judge.objective.names[0])
        if len(calls) == 1:
            now[0] = clock.deadline
        return honest(encoding, judge, settings, clock)

    monkeypatch.setattr(levels, "maximise", slow_at_first)
    monkeypatch.setattr("goalprog.clock.time.monotonic", lambda: now[0])
    x, y = (
        Objective((Rows.linear(n, csr_array([row])),))
        for n, row in zip("xy", np.eye(2), strict=True)
    )
    state = levels.SolveState.over(Columns.binary(2), Groups.pick_one(np.array([2])), Settings())
    end = state.starting_from(np.array(start, float)).through([x, y], Clock.start(100))[-1]
    assert [(done.status, done.best) for done in end.passes] == [("optimal", 1), ("optimal", 0)]
    assert list(end.point.x) == [1, 0]
    assert calls == (["x", "y", "x", "y"] if start == [0, 1] else ["x", "y"])


@pytest.mark.parametrize("size", [1, 2, 3])
def test_a_group_may_pick_several_of_its_columns(size):
    worth = np.array([[5.0, 4, 3, 1, 9, 2, 7, 6]])
    groups = Groups(np.array([4, 4]), np.full(2, float(size)))
    not_both_firsts = Rows.rules(
        "rule", ("",), csr_array(-1.0 * np.isin(worth, [5, 9])), -np.ones(1)
    )
    start = SolveState.over(Columns.binary(8), groups, Settings()).subject_to([not_both_firsts])
    end = start.then(Objective((Rows.linear("worth", csr_array(worth)),)), Clock(math.inf))
    assert (end.status, end.passes[-1].best) == ("optimal", {1: 13, 2: 23, 3: 30}[size])
