"""The plain figures against brute force, and the brief's sentences."""

import math

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

import goalprog as gp
from goalprog.api.result import assignment_of, brief_of
from goalprog.report.wording.differences import differences
from goalprog.report.wording.figures import figures
from tests.cases import cadet, cases, cohort_of, inputs


def whole(case, goal, assignment):
    misses = [-slack for slack in case.slacks(goal, assignment).values() if slack < 0]
    return len(misses) if goal.startswith("percentile") else sum(map(math.ceil, misses))


def scored(cohort, priorities, codes):
    table = pd.DataFrame({"cadet": cohort.cadets.ids, "afsc": codes})
    return assignment_of(gp.score(cohort, priorities, table))


@given(cases(hard=False), st.data())
def test_a_difference_is_told_whenever_there_is_one(case, data):
    before, after = (data.draw(st.sampled_from(list(case.feasible()))) for _ in range(2))
    old, new = (scored(*inputs(case), own) for own in (before, after))
    for goal in case.goals:
        told, gain = (
            differences(old, new, [goal], located=True),
            case.value([goal], after) - case.value([goal], before),
        )
        assert not gain or (gain > 0) in [own.better for own in told]
        if goal != "preference_order" and case.slacks(goal, after):
            assert figures(new, goal)[0].value == whole(case, goal, after)
            if change := whole(case, goal, after) - whole(case, goal, before):
                size = "one" if abs(change) == 1 else abs(change)
                assert told[0].text.startswith(f"{size} {'more' if change > 0 else 'fewer'} ")
                assert told[0].better == (change < 0)
    assert differences(new, new) == []


def test_a_price_is_given_in_cadets_with_how_far_over_the_place_already_is():
    cadets = [cadet(f"c{k}", {"A": "P", "B": "P" if k == 0 else "I"}, ("A", 100)) for k in range(6)]
    cohort = cohort_of(cadets, {"afsc": ["A", "B"], "target": [4, 1], "overclass": [1, 1]})
    priorities = gp.Priorities(
        goals=[gp.Overclass(), gp.PreferenceOrder(reward=1)], levels=["overclass"]
    )
    result = gp.solve(cohort, priorities, trades=True)
    assert "one more cadet over the limit in A, which is already 25% over" in repr(
        gp.explain(result, cadet="c0")
    )
    assert brief_of(result).cost == [
        "Cadet choices gave way to Overclass limits. The other way round there would be one more "
        "first choice and one more top-three choice, but one more cadet over the limit."
    ]


def test_an_explanation_gives_a_shared_reason_once():
    codes = list("ABCDEF")
    wishes = [(code, 100 - k) for k, code in enumerate(codes)]
    only_f = cadet("c0", dict.fromkeys(codes, "I") | {"F": "P"}, *wishes)
    others = [cadet(f"c{k}", dict.fromkeys(codes, "P"), *wishes) for k in range(1, 12)]
    cohort = cohort_of(
        [only_f, *others], {"afsc": codes, "target": [3] * 6, "overclass": [0.5] * 6}
    )
    goals = [gp.Overclass(spread=True), gp.PreferenceOrder(reward=1)]
    result = gp.solve(cohort, gp.Priorities(goals=goals, levels=["overclass"]))
    assert repr(gp.explain(result, cadet="c0")).count("not eligible") == 1
    misses = gp.explain(result, goal="Overclass limits")
    assert (len(misses.table), repr(misses).count("too few places")) == (6, 1)


def test_those_whom_the_hard_limits_leave_over_are_not_blamed_on_the_order():
    cadets = [cadet(f"c{k}", {"A": "P", "B": "P"}, *[("A", 100)] * (k > 0)) for k in range(6)]
    cohort = cohort_of(cadets, {"afsc": ["A", "B"], "target": [1, 1], "cap": [2, 9]})
    goals = [gp.Target(), gp.Cap(), gp.Placed()]
    priorities = gp.Priorities(goals=goals, levels=["target", "placed"], eligible="listed")
    brief = brief_of(gp.solve(cohort, priorities))
    assert (brief.unmet[-1].extent, brief.cost) == ("4 cadets not placed", [])
    assert brief.unmet[-1].why == (
        "Unavoidable. A has room for 2 cadets, and 5 can go nowhere else. "
        "No AFSC is open to 1 cadet."
    )
