"""Limits on a worst miss, against the cost of each row worked out by hand."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import eye_array

from goalprog.engine.model.arrays import Columns, Groups
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.model.rows import Rises, Rows

MOST = 6
rows = st.tuples(st.sampled_from([1, 2.5, 4.35, 6]), st.sampled_from([1, 0.3, 75 / 7]))


def cost(target, penalty, count):
    return penalty * (max(target - count, 0) + 2 * max(target - count - 1.5, 0))


@given(st.lists(rows, min_size=2, max_size=2), st.sampled_from([0, 0.2, 1, 3.1, 25]))
def test_a_limit_shuts_out_exactly_the_costlier_points_and_names_the_next_cost(stated, limit):
    targets, penalties = np.array(stated, float).T
    rises = Rises(np.full((2, 1), 1.5), 2 * penalties[:, None])
    matrix = eye_array(2, format="csr")
    goal = Rows("g", ("a", "b"), matrix, targets, penalties, np.zeros(2), rises, minimax=True)
    variables = Columns.integers(np.full(2, float(MOST)))
    encoding = Encoding.over(variables, Groups.none()).with_objective([goal])
    (worst,) = encoding.worsts
    price = -encoding.model.gain[worst.column]

    limited, dearer = worst.at_most(encoding.model, limit / price), []
    for counts in product(range(MOST + 1), repeat=2):
        dearest = max(map(cost, targets, penalties, counts))
        point = encoding.complete(np.array(counts, float))
        assert (point <= limited.columns.upper + 1e-9).all() == (dearest <= limit)
        dearer += [dearest] * bool(dearest > limit)
    assert list(price * worst.next_costs(limit / price)[:1]) == pytest.approx(sorted(dearer)[:1])
