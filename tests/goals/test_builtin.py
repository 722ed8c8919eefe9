"""The thesis's worked examples, and the options by hand-worked values."""

import pandas as pd
import pytest

from goalprog import (
    Cap,
    InputError,
    Mandatory,
    Overclass,
    Percentile,
    Permitted,
    Priorities,
    Target,
    Usafa,
    score,
    solve,
)
from tests.cases import cadet, cohort_of


def row_of(goal, afsc, cadets, **settings):
    """The goal's line in goals.csv when every cadet is in the one AFSC."""
    cohort = cohort_of(cadets, [afsc])
    everyone = pd.DataFrame({"cadet": [c["cadet"] for c in cadets], "afsc": afsc["afsc"]})
    return score(cohort, Priorities(goals=[goal], **settings), everyone).goals.iloc[0]


def many(count, code, tier="P", **more):
    return [cadet(f"{tier}{k}", {code: tier}, **more) for k in range(count)]


@pytest.mark.parametrize(("side", "required", "surplus"), [("min", 1.75, 0.8), ("max", 3.25, 0.7)])
def test_the_average_percentile_of_section_3_1(side, required, surplus):
    cadets = [cadet(str(p), {"13N": "P"}, percentile=p) for p in (0.25, 0.4, 0.15, 0.8, 0.95)]
    afsc = {"afsc": "13N", "target": 5, "percentile_min": 0.35, "percentile_max": 0.65}
    row = row_of(Percentile(side=side), afsc, cadets)
    assert list(row[["achieved", "required", "shortfall", "surplus"]]) == [
        2.55,
        required,
        0,
        surplus,
    ]


@pytest.mark.parametrize(
    ("goal", "afsc", "assigned", "tier", "y", "z"),
    [
        (Mandatory(), {"afsc": "15A", "target": 20, "mandatory_min": 0.65}, 5, "M", 8, 0),
        (Permitted(), {"afsc": "15A", "target": 20, "permitted_max": 0.1}, 1, "P", 0, 1),
        (Target(), {"afsc": "14N", "target": 100}, 50, "P", 50, 0),
        (Target(), {"afsc": "13N", "target": 10}, 15, "P", 0, 5),
    ],
)
def test_the_elastic_variables_of_sections_3_2_2_and_3_2_3(goal, afsc, assigned, tier, y, z):
    row = row_of(goal, afsc, many(assigned, afsc["afsc"], tier))
    assert (row["shortfall"], row["surplus"]) == (y, z)


def test_a_fraction_of_a_cadet_is_one_cadet_short_and_float_noise_is_none():
    afsc, twelve = {"afsc": "A", "target": 13, "mandatory_min": 0.95}, many(12, "A", "M")
    assert list(row_of(Mandatory(), afsc, twelve)[["shortfall", "miss"]]) == [0.35, "1 cadet short"]
    assert row_of(Mandatory(), afsc, twelve, whole_cadets=True)["shortfall"] == 1
    assert row_of(Mandatory(), afsc, twelve, share_of="assigned")["surplus"] == 0.6
    limited = {"afsc": "A", "target": 70, "overclass": 1.1}
    assert row_of(Overclass(), limited, many(77, "A"))["surplus"] == 0


def test_rising_penalties_by_share_of_the_target():
    goal = Target(
        penalty=10, rising=[{"beyond_share": "10%", "times": 2}, {"beyond_share": 0.25, "times": 5}]
    )
    assert row_of(goal, {"afsc": "A", "target": 20}, many(13, "A"))["value"] == -(
        2 * 10 + 3 * 20 + 2 * 50
    )


def open_class(count, targets, **columns):
    cadets = [cadet(f"c{k}", dict.fromkeys(targets, "P")) for k in range(count)]
    afscs = pd.DataFrame({"afsc": list(targets), "target": list(targets.values()), **columns})
    return cohort_of(cadets, afscs)


def counts(cohort, *goals):
    return solve(cohort, Priorities(goals=goals)).assignments["afsc"].value_counts().to_dict()


@pytest.mark.parametrize("form", [{"spread": True}, {"minimax": True, "scale": "1/target"}])
def test_a_surplus_is_shared_in_proportion(form):
    cohort = open_class(91, {"A": 40, "B": 20, "C": 10})
    assert counts(cohort, Overclass(default=1, **form)) == {"A": 52, "B": 26, "C": 13}


def test_rewards_by_afsc_and_caps_from_the_table_and_the_goal():
    cohort = open_class(10, {"A": 1, "B": 1, "C": 1}, cap=[4, 9, None])
    assert counts(cohort, Target(reward={"a": 0.5, "B": 0.2}), Cap(limit={"B": 3})) == {
        "A": 4,
        "B": 3,
        "C": 3,
    }


@pytest.mark.parametrize(
    ("options", "required"),
    [
        ({}, {"C": 5}),
        ({"afscs": "large"}, {"A": 8}),
        ({"afscs": "all"}, {"A": 8, "B": 4, "C": 5}),
        ({"afscs": ["b", "C"], "min": "10%"}, {"B": 2, "C": 1}),
    ],
)
def test_balance_on_large_all_or_named_afscs(options, required):
    cohort = open_class(3, {"A": 40, "B": 20, "C": 10}, usafa_min=[None, None, 0.5])
    goals = solve(cohort, Priorities(goals=[Usafa(side="min", **options)])).goals
    assert dict(zip(goals["afsc"], goals["required"], strict=True)) == required


def test_an_unknown_afsc_in_a_goal_is_named():
    with pytest.raises(
        InputError, match=r"goals.target.penalty: '17X' is not in .* did you mean 17D"
    ):
        counts(open_class(1, {"17D": 1}), Target(penalty={"17X": 2}))
