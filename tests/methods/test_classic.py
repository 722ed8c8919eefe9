from itertools import product

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goalprog import ConflictError, Priorities, score, solve
from tests.cases import about, cadet, cases, cohort_of, on_both_backends, solved
from tests.oracle import exact

ROWS = [
    "target",
    "overclass",
    "mandatory",
    "usafa_min",
    "usafa_max",
    "percentile_min",
    "percentile_max",
]


def meets(case, method, goal, afsc, assignment):
    members = case.members(assignment, afsc["afsc"])
    tiers = {row[f"qual_{afsc['afsc']}"] for row in case.cadets}
    if method == "classic" and goal == "mandatory" and tiers <= {"M", "I"}:
        return True
    if method == "original" and goal.startswith("percentile") and afsc[goal]:
        excess = sum(exact(row["percentile"]) for row in members) - exact(afsc[goal]) * exact(
            afsc["target"]
        )
        return excess >= 0 if goal.endswith("min") else excess <= 0
    return (case.slack(goal, afsc, members) or 0) >= 0


@on_both_backends
@pytest.mark.parametrize("method", ["classic", "original"])
@given(cases(fancy=False), st.sets(st.sampled_from(ROWS), min_size=1, max_size=3))
def test_the_utility_is_the_best_under_the_hard_rows(backend, method, case, rows):
    case.goals, case.levels = {goal: {} for goal in sorted(rows)}, []
    feasible = [
        assignment
        for assignment in product(*(case.options(row, any_degree=True) for row in case.cadets))
        if all(meets(case, method, goal, afsc, assignment) for goal in rows for afsc in case.afscs)
    ]
    if not feasible:
        with pytest.raises(ConflictError):
            solved(case, method, backend)
        return
    result, assignment = solved(case, method, backend)
    assert assignment in feasible
    assert result.objective == about(max(map(case.utility, feasible)))


@pytest.mark.parametrize(
    ("tier", "listed", "utility"),
    [
        ("M", 1, 1250),
        ("D", 1, 1150),
        ("P", 1, 1000),
        ("M", 0, 100),
        ("D", 0, 50),
        ("P", 0, 0),
        ("I", 1, -50_000),
    ],
)
def test_the_worked_utilities_of_section_3_1(tier, listed, utility):
    top = cadet("top", {"14N": tier, "13N": "P"}, *[("14N", 100)] * listed, percentile=1)
    cohort = cohort_of([top], [{"afsc": "14N", "target": 1}, {"afsc": "13N", "target": 0}])
    assignment = pd.DataFrame({"cadet": ["top"], "afsc": ["14N"]})
    assert score(cohort, Priorities(method="classic"), assignment).objective == utility


def test_ineligible_assignments_are_shown_and_the_original_forbids_them():
    cadets = [cadet("fit", {"A": "M", "B": "P"}), cadet("unfit", {"A": "I", "B": "P"})]
    cohort = cohort_of(
        cadets, [{"afsc": "A", "target": 2, "mandatory_min": 1}, {"afsc": "B", "target": 0}]
    )
    result = solve(cohort, Priorities(method="classic"))
    assert result.summary()["ineligible"] == ["unfit"]
    assert "INELIGIBLE: 1 cadet" in repr(result)
    with pytest.raises(ConflictError, match="A needs 2 cadets with a mandatory degree, and only 1"):
        solve(cohort, Priorities(method="original"))


def test_a_conflict_between_goals_names_only_the_rows_that_take_part():
    cadets = [cadet(f"c{k}", {"A": "P", "B": "P"}, source="USAFA") for k in range(4)]
    afscs = [{"afsc": "A", "target": 2, "usafa_max": 0.5}, {"afsc": "B", "target": 1}]
    with pytest.raises(ConflictError) as conflict:
        solve(cohort_of(cadets, afscs), Priorities(method="classic"))
    assert conflict.value.rules == (
        "target: A needs at least 2 cadets.",
        "usafa_max: A may have at most 1 USAFA cadet.",
    )
