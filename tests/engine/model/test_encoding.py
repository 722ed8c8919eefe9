"""An encoded model is worth what its stated rows are worth, at every point."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

from goalprog.engine.model.arrays import Columns, Groups
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Rises, Rows


def pairs(*values):
    return st.lists(st.sampled_from(values), min_size=2, max_size=2).map(np.array)


@st.composite
def goals(draw):
    coefficients = pairs(1.0, -1.0, 0.35, 1 / 3, 2**0.5)
    rises = Rises(np.array([[0.5], [2]]), np.array([[1.5], [0.25]]))
    return Rows(
        "goal",
        ("a", "b"),
        csr_array(np.array([draw(coefficients), draw(coefficients)])),
        rhs=draw(pairs(0.0, 1.35, -2.0, 40.0)),
        penalty=draw(pairs(1.0, 2.5, 0.0)),
        reward=draw(pairs(0.0, 0.5, 4.0)),
        rises=draw(st.sampled_from([None, rises])),
        minimax=draw(st.booleans()),
    )


@given(goals())
def test_every_point_is_in_the_model_at_its_stated_value(rows):
    encoding = Encoding.over(Columns.integers(np.full(2, 3.0)), Groups.none()).with_objective(
        [rows]
    )
    values = []
    for x in map(np.array, product([0.0, 1, 2, 3], repeat=2)):
        values.append(rows.value(Point.whole(x)))
        point = encoding.complete(x)
        assert encoding.model.accepts(point)
        assert encoding.model.value(point) == pytest.approx(float(values[-1] - encoding.offset))
    if encoding.step and not rows.give.any():
        assert all((value - values[0]) % encoding.step == 0 for value in values)


def test_rows_are_exact_whatever_the_order_of_their_entries():
    matrix = csr_array(([0.1, 0.2], [1, 0], [0, 2]), shape=(1, 2))
    rows = Rows.rules("row", ("",), matrix, np.array([0.3]))
    assert rows.slacks(Point.whole(np.ones(2))) == [0]
    abs(rows.matrix)  # which sorts a matrix in place
    assert rows.slacks(Point.whole(np.array([0.0, 1]))) == [Fraction(-1, 5)]
