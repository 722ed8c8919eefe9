import math

import pytest
from hypothesis import given

from goalprog import ConflictError, Mandatory, Overclass, PreferenceOrder, Priorities, Target, solve
from tests.cases import about, cadet, cases, cohort_of, on_both_backends, solved
from tests.oracle import DUMMY, exact


def first_pass_rank(case, assignment):
    over = 0
    for afsc in case.afscs:
        target, count = exact(afsc["target"]), len(case.members(assignment, afsc["afsc"]))
        over += max(
            count - (exact(afsc["overclass"]) * target if afsc["overclass"] else math.ceil(target)),
            0,
        )
    others = case.goals.keys() - {"target", "mandatory", "overclass"}
    least = [-case.shortfall(goal, assignment) for goal in ("target", "mandatory")]
    return *least, -over, case.value(others, assignment)


@on_both_backends
@given(cases(hard=False, fancy=False, required=("target", "overclass", "mandatory"), most_cadets=4))
def test_pass_one_is_best_and_kept_and_the_dummy_is_emptied(backend, case):
    result, final = solved(case, "tiered", backend)
    first = tuple(
        code if tier == 1 else DUMMY
        for code, tier in zip(final, result.assignments["pass"], strict=True)
    )
    assert first_pass_rank(case, first) == max(
        first_pass_rank(case, other) for other in case.feasible(dummy=True)
    )
    holding = [
        a for a in case.feasible() if all(x in (y, DUMMY) for x, y in zip(first, a, strict=True))
    ]
    assert final in holding
    assert result.objective == about(max(case.value(case.goals, other) for other in holding))
    relaxed = sum(row["shortfall"] for row in result.summary()["relaxed"])
    assert relaxed == about(-sum(first_pass_rank(case, first)[:3]))


def test_an_infeasible_first_pass_is_reported_or_refused():
    cadets = [cadet(f"c{k}", {"A": "MPP"[k], "B": "P"}) for k in range(3)]
    cohort = cohort_of(
        cadets, [{"afsc": "A", "target": 2, "mandatory_min": 1}, {"afsc": "B", "target": 0}]
    )
    priorities = Priorities(
        method="tiered", goals=[Target(), Overclass(), Mandatory(), PreferenceOrder(reward=1)]
    )
    result = solve(cohort, priorities)
    assert result.summary()["relaxed"] == [{"goal": "mandatory", "afsc": "A", "shortfall": 1}]
    assert sorted(result.assignments["pass"]) == [1, 1, 2]
    with pytest.raises(ConflictError, match=r"first tier:\n  mandatory: A needs 2 .* only 1"):
        solve(cohort, priorities.replace(tiered_relax=False))
