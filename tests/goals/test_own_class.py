"""A goal class of the user's own."""

import numpy as np
import pytest

import goalprog as gp
from goalprog.goals.base import Aim, Goal
from goalprog.goals.measure import AT_LEAST

AIM = gp.Aim("merit", "percentile", "total", gp.AT_LEAST, [0.9, 0.65, 0.2, 0.45, 0.125], 1)


def solve(small, aim):
    class Merit(gp.Goal):
        family = "merit"

        def aims(self, cohort, conventions):
            yield aim

    return gp.solve(gp.load(small)[0], gp.Priorities(goals=[Merit()], usafa_limit=None))


def test_the_released_imports_are_the_public_names():
    assert (Aim, Goal, AT_LEAST) == (gp.Aim, gp.Goal, gp.AT_LEAST)


def test_amounts_by_cadet_and_one_bound_for_all(small):
    # The percentiles add up to 2.325, and they can be shared out so that no AFSC has over 1.
    assert solve(small, AIM).objective == -0.675


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": "other"}, "must be named merit"),
        ({"form": "sum"}, "its form must be one of"),
        ({"sense": ">="}, "AT_LEAST or AT_MOST"),
        ({"amounts": np.ones(3)}, "amounts must be by cadet"),
        ({"amounts": np.nan}, "amounts must be finite"),
        ({"form": "count"}, "true or false"),
        ({"bound": [1, 2]}, "one for each AFSC"),
    ],
)
def test_a_faulty_aim_is_named(small, change, message):
    with pytest.raises(gp.InputError, match=f"goals.merit: .*{message}"):
        solve(small, AIM._replace(**change))
