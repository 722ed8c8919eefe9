"""Minimum-cost flows against the plain model, on cities with many ties."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import goalprog as gp
from benchmarks import flow_peer, schools
from goalprog.engine import levels
from goalprog.engine.model.rows import Objective
from goalprog.engine.search import share_flows, strategies
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.priorities.schema import Level
from tests.cases import forever

NESTED = {
    "placed": gp.Placed(),
    "best": gp.Choices(),
    "target": gp.Target(),
    "spread": gp.Target(spread=True),
    "weight": gp.PreferenceOrder(reward=0.01),
    "quota": gp.Custom(name="quota", count={"home": "out"}, at_most=2, penalty=3),
    "district": gp.Custom(name="district", count={}, per="district", at_least=12, at_most=14),
}
CROSSING = {
    "girls": gp.Custom(name="girls", count={"sex": "girl"}, at_least=3),
    "share": gp.Custom(name="share", share={"home": "out"}, at_least=0.25),
    "promise": gp.Guarantee(name="promise", people={"home": "out"}, choice=1),
}


def tables(seed, people=40, places=8):
    rng = np.random.default_rng(seed)
    ids, names = [f"p{k}" for k in range(people)], [f"S{j}" for j in range(places)]
    ranks = rng.integers(0, 4, (people, places)) * (rng.random((people, places)) < 0.6)
    ranks[np.arange(people), rng.integers(0, 3, people)] = 1
    traits = {"home": rng.choice(["in", "out"], people), "sex": rng.choice(["girl", "boy"], people)}
    sizes = {"cap": rng.integers(3, 8, places), "target": rng.integers(2, 7, places)}
    return (
        pd.DataFrame({"person": ids, **traits}),
        pd.DataFrame({"place": names, "district": np.arange(places) % 3, **sizes}),
        pd.DataFrame(ranks, pd.Index(ids, name="person"), names).reset_index(),
    )


def cohort_of(people, places, ranks):
    return gp.read_cohort(people=people, places=places, pairs={"rank": ranks})


@st.composite
def priorities(draw, goals):
    chosen = draw(st.lists(st.sampled_from(sorted(goals)), min_size=1, max_size=4))
    by_title = {goals[name].title: goals[name] for name in [*chosen, "placed"]}
    slack = st.sampled_from([{}, {}, {"absolute": 1}, {"absolute": 2.5}, {"relative": 0.1}])
    order = [{"goals": [it], "tolerance": draw(slack)} for it in draw(st.permutations([*by_title]))]
    return gp.Priorities(goals=[gp.Cap(), *by_title.values()], levels=order, eligible="listed")


def optima(cohort, priorities, shortcuts):
    formulation = Formulation(Problem.of(cohort, priorities))
    start = formulation.start()
    start = replace(start, settings=replace(start.settings, gap=0, shortcuts=shortcuts))
    end = start.through(formulation.objectives, forever())[-1]
    assert end.status == "optimal"
    return [done.best for done in end.passes]


@settings(max_examples=2 * settings.default.max_examples)
@given(st.integers(0, 10**6), priorities(NESTED) | priorities(NESTED | CROSSING))
def test_flows_reach_the_optima_of_the_plain_model(seed, priorities):
    cohort = cohort_of(*tables(seed))
    assert optima(cohort, priorities, True) == optima(cohort, priorities, False)


@given(st.integers(0, 10**6), priorities(NESTED | CROSSING))
def test_shuffled_rows_change_nothing(seed, priorities):
    given = tables(seed)
    shuffled = [table.sample(frac=1, random_state=seed) for table in given]
    one, other = (gp.solve(cohort_of(*it), priorities).summary() for it in (given, shuffled))
    assert one["assignment_sha256"] == other["assignment_sha256"]


@pytest.mark.parametrize("name", sorted(NESTED.keys() - {"placed"}))
def test_nested_counts_need_no_other_strategy(name):
    goals = [gp.Cap(), gp.Placed(), NESTED[name]]
    with mock.patch.object(strategies, "search", side_effect=AssertionError):
        result = gp.solve(cohort_of(*tables(1)), gp.Priorities(goals=goals, levels=["placed"]))
    assert result.status == "optimal"


def test_a_city_gets_the_profile_of_a_bare_flow(tmp_path):
    folder = schools.city(tmp_path, 3000, 650, 5, seed=3)
    (file := tmp_path / "city.yaml").write_text(schools.priorities(folder))
    result = gp.solve(*gp.load(file))
    assert result.status == "optimal"
    assert list(result.levels["value"])[1:6] == flow_peer.solve(folder)


def test_running_out_of_memory_keeps_the_best_so_far(monkeypatch):
    def maximise(encoding, judge, *more, honest=levels.maximise):
        if judge.objective.names == ("choices_top_2",):
            raise MemoryError
        return honest(encoding, judge, *more)

    monkeypatch.setattr(levels, "maximise", maximise)
    goals = gp.Priorities(goals=[gp.Cap(), gp.Placed(), gp.Choices()], levels=["placed", "choices"])
    result = gp.solve(cohort_of(*tables(1)), goals)
    assert list(result.levels["status"])[:4] == ["optimal", "optimal", "feasible", "feasible"]
    assert "memory ran out" in repr(result)


def test_flows_alone_come_near_the_optimum_under_shares(monkeypatch):
    people, places, ranks = tables(1, people=600, places=12)
    cohort = cohort_of(people, places.assign(cap=60), ranks)
    goals = [gp.Cap(), gp.Custom(name="share", share={"home": "out"}, at_least=0.45, hard=True)]
    formulation = Formulation(Problem.of(cohort, gp.Priorities(goals=[*goals, gp.Choices()])))
    start = formulation.start().then(Objective(()), forever())
    firsts = formulation.objective(Level.of(["choices_top_1"]))
    best = start.then(firsts, forever()).passes[-1].best

    monkeypatch.setattr(share_flows, "_FEWEST_GROUPS", 0)
    monkeypatch.setattr(strategies, "search", lambda *arguments: None)
    found = start.then(firsts, forever()).passes[-1].best
    assert firsts.value(start.point) < 0.9 * best <= found <= best
