"""The flow against every way of placing a few groups."""

from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from goalprog.engine.model.arrays import Groups
from goalprog.engine.search.filling import Overdrawn, Transport

TALLIES = 4
tallies = st.integers(0, TALLIES - 1)


def network_of(choices):
    widths = np.array([len(own) for own in choices])
    return Transport(Groups.pick_one(widths), np.concatenate(choices), TALLIES)


@given(
    st.lists(st.tuples(st.lists(tallies, min_size=1, max_size=3), tallies), min_size=1, max_size=6)
)
def test_counts_are_filled_or_else_refuted_by_a_row_that_every_placing_obeys(groups):
    choices, wishes = zip(*groups, strict=True)
    network, counts = network_of(choices), np.bincount(wishes, minlength=TALLIES)
    placings = np.array([np.bincount(picks, minlength=TALLIES) for picks in product(*choices)])
    filled = network.fill(counts)
    assert isinstance(filled, Overdrawn) == (counts.tolist() not in placings.tolist())
    if isinstance(filled, Overdrawn):
        for chosen in filled.sets:
            assert (placings @ chosen).max() == network.supply(chosen) < counts @ chosen
    else:
        assert (network.groups.total(filled) == 1).all()
        assert np.bincount(network.tally, filled, TALLIES).tolist() == counts.tolist()


def test_a_full_set_is_followed_through_the_tallies_that_it_draws_on():
    network = network_of([[0, 1], [1, 2], [3, 0]])
    sets = network.nearly_full(np.array([0, 1, 0, 1, 1, 0], float))
    assert sets[:TALLIES].astype(int).tolist() == [
        [1, 1, 1, 1],
        [0, 1, 1, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
    ]
