import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goalprog import Custom, InputError, Priorities, solve
from tests.cases import about, cadet, cases, cohort_of, inputs
from tests.conftest import edit, flowing
from tests.oracle import exact


@given(
    cases(hard=False, fancy=False),
    st.sampled_from(["count", "share", "average"]),
    st.sampled_from(["at_least", "at_most"]),
    st.booleans(),
    st.sampled_from([0, 0.5, 3]),
)
def test_every_form_against_brute_force(case, form, side, pooled, reward):
    for place, row in enumerate(case.cadets):
        row["GPA"] = round(place * 1.37 % 1, 2)
    what, bound = (
        "gpa" if form == "average" else {"source": ["ots", "USAFA"]},
        1.5 if form == "count" else 0.4,
    )
    goal = Custom(
        name="mine",
        penalty=2,
        reward=reward,
        afscs=["A", "B"],
        pooled=pooled,
        **{form: what, side: bound},
    )

    def value(assignment):
        groups, total = [case.members(assignment, code) for code in "AB"], 0
        for members in [groups[0] + groups[1]] if pooled else groups:
            amount = sum(
                exact(row["GPA"]) if form == "average" else row["source"] != "ROTC"
                for row in members
            )
            slack = amount - exact(bound) * (1 if form == "count" else len(members))
            slack *= 1 if side == "at_least" else -1
            total += slack * (exact(reward) if slack > 0 else 2)
        return total

    result = solve(inputs(case)[0], Priorities(goals=[goal], usafa_limit=None))
    assert result.objective == about(value(tuple(result.assignments["afsc"])))
    assert result.objective == about(max(map(value, case.feasible())))


def counted(match):
    marks = [("yes", "3.5"), ("TRUE", "2"), ("no", "3.9")]
    cadets = [cadet(f"c{k}", {"A": "P"}, stem=stem, gpa=gpa) for k, (stem, gpa) in enumerate(marks)]
    goal = Custom(name="mine", count=match, at_least=0)
    return solve(cohort_of(cadets, [{"afsc": "A", "target": 1}]), Priorities(goals=[goal])).goals[
        "achieved"
    ][0]


def test_matching():
    assert counted({"STEM": True}) == 2
    assert counted({"stem": "y", "gpa": ">= 3.5"}) == 1
    assert counted({"gpa": [2.0, "3.90"]}) == 2
    with pytest.raises(InputError, match="no column 'stemm'; did you mean stem"):
        counted({"stemm": "yes"})
    with pytest.raises(InputError, match="no cadet has source 'ROTCC'; did you mean ROTC"):
        counted({"source": "ROTCC"})


def test_a_custom_goal_works_where_the_others_do(cli, small):
    edit(
        small,
        "goals:\n",
        "goals:\n  Few ROTC: {share: {source: ROTC}, at_least: 0, at_most: 50%, afscs: 62E1}\n",
    )
    assert "Few rotc (maximum)" in cli("run", small).stdout
    assert "Few rotc (maximum)" in (small.parent / "results/small/report.html").read_text(
        encoding="utf-8"
    )
    (miss,) = json.loads(cli("explain", small, "--goal", "few_rotc", "--json").stdout)["misses"]
    assert (miss["afsc"], miss["cause"], miss["level"]) == ("62E1", "earlier_level", 1)
    assert json.loads(cli("greedy", small, "--json").stdout)["runs"][-1]["focus"] == "few_rotc"
    assert "Few rotc (maximum)" in cli("normalise", small).stdout
    assert "Few rotc (maximum)" in flowing(cli("compare", small).stdout)
    assert (
        len(json.loads(cli("frontier", small, "target", "few_rotc", "--json").stdout)["points"]) > 1
    )
