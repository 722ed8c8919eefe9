"""The weighted and lexicographic methods against brute force."""

from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from benchmarks.jobs import GOALS
from goalprog import ConflictError
from tests.cases import about, cases, on_both_backends, solved

pytestmark = on_both_backends


@given(cases())
def test_weighted_is_never_beaten_on_its_own_objective(backend, case):
    feasible = case.feasible()
    assume(feasible)
    result, assignment = solved(case, "weighted", backend)
    assert assignment in feasible  # so everyone is assigned once, eligibly, and within the rules
    assert result.status == "optimal"
    assert result.objective == about(case.value(case.goals, assignment))
    assert result.objective == about(max(case.value(case.goals, other) for other in feasible))


@given(cases())
def test_each_level_is_the_best_that_earlier_tolerances_allow(backend, case):
    assume(case.feasible())
    result, assignment = solved(case, "lexicographic", backend)
    remaining, bests = case.survivors()
    assert assignment in remaining[-1]
    assert result.status == "optimal"
    assert list(result.levels["best"]) == [about(best) for best in bests]
    assert list(result.levels["value"]) == [
        about(case.value(level, assignment)) for level in case.levels
    ]


@given(cases(tolerances=False))
def test_lexicographic_is_never_beaten_in_its_order(backend, case):
    assume(case.feasible())
    _, assignment = solved(case, "lexicographic", backend)

    def rank(candidate):
        return [case.value(level, candidate) for level in case.levels]

    assert rank(assignment) == max(map(rank, case.feasible()))


@given(cases(), st.data())
def test_rules_conflict_exactly_when_nothing_obeys_them(backend, case, data):
    for name in data.draw(st.sets(st.sampled_from(list(case.goals)), min_size=1)):
        case.goals[name] = {"hard": True}
    if feasible := case.feasible():
        assert solved(case, "weighted", backend)[1] in feasible
        return
    with pytest.raises(ConflictError) as conflict:
        solved(case, "weighted", backend)
    named = {rule.partition(":")[0] for rule in conflict.value.rules}
    goals = {name: options for name, options in case.goals.items() if name in named}
    limit = case.usafa_limit if "usafa_limit" in named else None
    assert not replace(case, goals=goals, usafa_limit=limit).feasible()


@pytest.mark.parametrize("method", ["weighted", "lexicographic"])
@given(cases(hard=False, fancy=False, tolerances=False), st.data())
def test_goals_that_can_all_be_met_are_all_met(backend, method, case, data):
    witness = data.draw(st.sampled_from(case.feasible()))
    met = [goal for goal in GOALS[:-1] if not case.shortfall(goal, witness)]
    assume(met)
    case = replace(case, goals={goal: {} for goal in met}, levels=[[goal] for goal in met])
    _, assignment = solved(case, method, backend)
    assert not any(case.shortfall(goal, assignment) for goal in met)


@given(cases(hard=False, fancy=False), st.data())
def test_raising_a_penalty_never_raises_that_goals_shortfall(backend, case, data):
    goal = data.draw(st.sampled_from(list(case.goals)))
    _, before = solved(case, "weighted", backend)
    case.goals[goal]["penalty"] = case.goals[goal].get("penalty", 1) * data.draw(st.integers(2, 50))
    _, after = solved(case, "weighted", backend)
    assert case.shortfall(goal, after) <= case.shortfall(goal, before)


@pytest.mark.parametrize("method", ["lexicographic", "tiered"])
@given(cases(hard=False), st.data())
def test_row_order_changes_neither_the_optimum_nor_who_goes_where(backend, method, case, data):
    cadets, afscs = data.draw(st.permutations(case.cadets)), data.draw(st.permutations(case.afscs))
    one, _ = solved(case, method, backend)
    other, _ = solved(replace(case, cadets=cadets, afscs=afscs), method, backend)
    assert other.objective == about(one.objective)
    assert other.summary()["assignment_sha256"] == one.summary()["assignment_sha256"]
