"""A goal class of the user's own."""

import numpy as np
import pytest

import goalprog as gp
from goalprog.goals.base import Aim, Goal
from goalprog.goals.measure import AT_LEAST
from tests.cases import ROOT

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
        ({"name": "other"}, "one Aim named merit"),
        ({"form": "sum"}, "its form must be one of"),
        ({"sense": ">="}, "AT_LEAST or AT_MOST"),
        ({"amounts": np.ones(3)}, "amounts must be by cadet"),
        ({"amounts": np.nan}, "amounts must be finite"),
        ({"form": "count"}, "true or false"),
        ({"amounts": "abc"}, "finite numbers"),
        ({"bound": None}, "bound must be finite"),
        ({"form": "share", "amounts": True, "bound": 25}, "from 0 to 1"),
        ({"pooled": True, "bound": [1, 2, 3]}, "the same bound"),
        ({"bound": [1, 2]}, "one for each AFSC"),
    ],
)
def test_a_faulty_aim_is_named(small, change, message):
    with pytest.raises(gp.InputError, match=f"goals.merit: .*{message}"):
        solve(small, AIM._replace(**change))


class Academy(gp.Goal):
    family = "academy"

    def aims(self, cohort, conventions):
        yield gp.Aim("academy", "cadets", "count", gp.AT_LEAST, cohort.cadets.usafa, 1)


def test_it_can_be_swept_and_cannot_change_the_cohort(small, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    cohort, priorities = gp.load(small)[0], gp.Priorities(goals=[Academy()])
    swept = gp.sweep(cohort, priorities, vary={"academy.penalty": "12"}, workers=1)
    assert list(swept.table["academy"]) == [1]  # neither of the two can go to 62E1
    with pytest.raises(ValueError, match="read-only"):
        cohort.afscs.target[0] = 9
