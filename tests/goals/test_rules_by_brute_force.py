"""Random mixes of all the general goals, against trying every assignment."""

from dataclasses import replace
from unittest import mock

import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import goalprog as gp
from goalprog.analysis.causes import forced_misses
from goalprog.api.result import assignment_of
from goalprog.engine.search import strategies
from goalprog.methods import warm_starts
from tests.allocations import allocations, pairs_of
from tests.cases import on_both_backends

twice_as_many = settings(max_examples=2 * settings.default.max_examples)


def check_optimum(case, backend):
    feasible = case.assignments()
    if not feasible:
        with pytest.raises((gp.ConflictError, gp.InputError), match=r"cannot be met|eligible for"):
            gp.solve(*case.inputs(solver={"backend": backend}))
        return
    result = gp.solve(*case.inputs(solver={"backend": backend}))
    best, chosen = max(map(case.values, feasible)), pairs_of(result)
    assert (result.status, chosen in feasible) == ("optimal", True)
    assert case.values(chosen) == best == list(result.levels["value"])[: len(best)]
    assert result.summary()["blocking"] == case.blocking(chosen)

    problem = assignment_of(result).problem
    for name in case.goals.keys() & problem.measures.keys() - {"credits"}:
        least = min(sum(case.misses(name, pairs)) for pairs in feasible)
        assert forced_misses(problem, problem.measures[name]) <= least


@on_both_backends
@twice_as_many
@given(allocations())
def test_any_mix_reaches_the_optimum(backend, case):
    check_optimum(case, backend)


@twice_as_many
@given(allocations(among=("load", "quota"), always=("stability", "load")))
def test_stability_under_limits_reaches_the_optimum(case):
    check_optimum(
        replace(case, goals=case.goals | {"load": {"hard": True}}, levels=without(case, "load")),
        "scip",
    )


@twice_as_many
@given(allocations())
def test_the_shortcuts_for_large_models_reach_it_too(case):
    with (
        mock.patch.object(warm_starts, "_FEWEST_PAIRS_TO_RELAX", 0),
        mock.patch.object(strategies, "_GROUPS_A_VARIABLE", 0),
    ):
        check_optimum(case, "scip")


def without(case, name):
    return [kept for level in case.levels if (kept := [goal for goal in level if goal != name])]


@twice_as_many
@given(allocations(), st.data())
def test_scoring_counts_every_miss(case, data):
    assume(feasible := case.assignments())
    pairs = data.draw(st.sampled_from(feasible))
    absent = [(who["person"], "") for who in case.people if who["person"] not in dict(pairs)]
    result = gp.score(*case.inputs(), pd.DataFrame([*pairs, *absent], columns=["person", "place"]))
    summary = result.summary()
    assert (summary["violations"], summary["blocking"]) == ([], case.blocking(pairs))
    shortfalls = {goal["goal"]: goal["shortfall"] for goal in summary["goals"]}
    for name in case.goals.keys() - {"choices"}:
        assert shortfalls[name] == sum(case.misses(name, pairs)), name


@twice_as_many
@given(allocations(among=("load", "quota"), hard=True))
def test_the_stable_method_keeps_nested_limits_and_leaves_no_blocking_pair(case):
    case = replace(case, goals=case.goals | {"placed": {}})
    assume(case.assignments())
    result = gp.solve(*case.inputs(method="stable"))
    assert pairs_of(result) in case.assignments()
    assert case.blocking(pairs_of(result)) == result.summary()["blocking"] == 0


@pytest.mark.long
@given(allocations(), st.randoms(use_true_random=False))
def test_the_order_of_the_rows_changes_nothing(case, random):
    assume(case.assignments())
    people, places = (random.sample(rows, len(rows)) for rows in (case.people, case.places))
    shuffled = replace(case, people=people, places=places)
    assert pairs_of(gp.solve(*case.inputs())) == pairs_of(gp.solve(*shuffled.inputs()))


@pytest.mark.long
@given(allocations())
def test_why_someone_missed_a_choice(case):
    assume(feasible := case.assignments())
    result = gp.solve(*case.inputs(), trades=True)
    actual = case.values(pairs_of(result))
    for choice in gp.explain(result, person="p0").summary()["choices"]:
        granting = [pairs for pairs in feasible if ("p0", choice["place"]) in pairs]
        if not granting:
            assert choice["cause"] in ("ineligible", "pinned", "hard_rules")
        else:
            best = max(map(case.values, granting))
            harmed = next((k for k, value in enumerate(best, 1) if value < actual[k - 1]), None)
            assert (choice["cause"], choice["level"]) == ("level" if harmed else "tie", harmed)


@pytest.mark.long
@given(allocations())
def test_why_a_goal_was_missed(case):
    assume(feasible := case.assignments())
    result = gp.solve(*case.inputs())
    for name in (
        name
        for name in case.goals.keys() - {"choices", "credits"}
        if case.cost(name, pairs_of(result))
    ):
        misses = gp.explain(result, goal=name).summary()["misses"]
        assert sum(miss["shortfall"] for miss in misses) == sum(case.misses(name, pairs_of(result)))
        assert all(miss["proven"] for miss in misses)
        if any(not any(case.misses(name, pairs)) for pairs in feasible):
            assert not {"supply", "hard_rules"} & {miss["cause"] for miss in misses}
