"""Goals with a row for each person, or with variables of their own, against enumeration."""

from itertools import product

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

import goalprog as gp

PLACES = ["A", "B", "C"]


class GoodEnough(gp.Goal):
    """Each person gets a place to which they gave this much weight."""

    family = "good_enough"
    weight: float = 60

    def aims(self, cohort, conventions):
        weights = cohort.pairs["weight"]
        yield gp.Aim(
            self.family, "weight", "total", gp.AT_LEAST, weights, self.weight, per_person=True
        )


class FewPlaces(gp.Goal):
    family = "few_places"

    def aims(self, cohort, conventions):
        yield gp.Aim(
            self.family, "{places} in use", "count", gp.AT_MOST, False, 1, pooled=True, if_used=1
        )


def cohort_of(weights, caps):
    people = pd.DataFrame({"person": [f"p{k}" for k in range(len(weights))]})
    table = pd.concat([people, pd.DataFrame(weights, columns=PLACES)], axis=1)
    places = pd.DataFrame({"place": PLACES, "cap": caps})
    return gp.read_cohort(people=people, places=places, pairs={"weight": table}, weight_scale=100)


@given(
    st.lists(st.lists(st.integers(1, 100), min_size=3, max_size=3), min_size=2, max_size=5),
    st.lists(st.integers(2, 4), min_size=3, max_size=3),
    st.booleans(),
    st.permutations(["good_enough", "few_places"]),
)
def test_their_optimum_is_that_of_enumeration(weights, caps, minimax, order):
    def values(places):
        misses = [max(60 - row[place], 0) for row, place in zip(weights, places, strict=True)]
        worth = {
            "good_enough": -(max if minimax else sum)(misses),
            "few_places": 1 - len(set(places)),
        }
        return [worth[name] for name in order]

    every = product(range(3), repeat=len(weights))
    best = max(values(it) for it in every if all(it.count(k) <= caps[k] for k in range(3)))
    goals = [gp.Cap(), GoodEnough(minimax=minimax), FewPlaces()]
    result = gp.solve(
        cohort_of(weights, caps), gp.Priorities(goals=goals, levels=order), trades=True
    )
    assert (result.status, list(result.levels["value"])[:2]) == ("optimal", best)
    assert values(list(map(PLACES.index, result.assignments["place"]))) == best


def test_a_persons_miss_is_reported_and_explained(tmp_path):
    cohort = cohort_of([[100, 20, 10], [90, 50, 10]], [1, 1, 1])
    result = gp.solve(cohort, gp.Priorities(goals=[gp.Cap(), GoodEnough()]))
    result.write(tmp_path, excel=True)
    assert "1 person short: p1 (10 short)" in repr(result)
    assert list(result.goals.query("shortfall > 0")["person"]) == ["p1"]
    assert "p1 needs a total weight of at least 60" in repr(gp.explain(result, goal="good_enough"))
