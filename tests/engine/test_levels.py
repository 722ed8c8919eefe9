import pytest
from scipy.sparse import csr_array

from goalprog.clock import Clock
from goalprog.engine import levels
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
