from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csr_array

from goalprog.engine.judge import Gap, Hold, Judge, Region
from goalprog.engine.model.arrays import Columns, Groups
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Objective, Rows

X = Objective((Rows.linear("x", csr_array([[1.0, 0]])),))
Y = Objective((Rows.linear("y", csr_array([[0, 1.0]])),))
VARIABLES = Columns.integers(np.full(2, 1e10))


def at(*x):
    return Point.whole(np.array(x, float))


@pytest.fixture
def judge():
    """Maximise x, with x + y at most a billion and y held at 2."""
    budget = Rows.rules("budget", ("",), csr_array([[-1.0, -1]]), np.array([-1e9]))
    region = Region(VARIABLES, Groups.none(), (budget,), (Hold(Y, Fraction(2)),))
    return Judge(region, X, Gap.of(X, VARIABLES, 1e-6), step=Fraction(1))


@pytest.mark.parametrize("point", [at(1e9 - 1, 2), at(5, 1), at(-1, 2)])
def test_a_point_that_breaks_a_rule_a_hold_or_a_bound_is_refused(judge, point):
    assert (judge.offer(point), judge.point) == (-np.inf, None)


def test_a_bound_proves_only_what_it_leaves_no_whole_unit_above(judge):
    judge.offer(at(1e9 - 3, 2))
    judge.take_bound(Fraction(10**9 - 2))
    assert not judge.proven  # though it is within 1e-9
    judge.offer(at(1e9 - 2, 2))
    assert judge.proven


def test_a_bound_is_rounded_down_to_a_step_and_dropped_once_refuted(judge):
    judge.take_bound(-np.inf)
    assert judge.infeasible
    judge.offer(at(7, 2))
    assert judge.bound == np.inf
    judge.take_bound(Fraction(79, 10))
    assert (judge.bound, judge.proven) == (7, True)


def test_a_loose_gap_is_taken_as_it_stands():
    assert Gap.of(X, VARIABLES, 0.01).at(Fraction(10**9)) == 1e7
