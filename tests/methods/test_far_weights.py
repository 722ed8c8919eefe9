"""Classes with weights that are very large, very small or far apart."""

from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import goalprog as gp
from goalprog.engine.order import in_order
from goalprog.engine.search import maximise, strategies
from goalprog.engine.solvers import panel
from goalprog.engine.solvers.interface import Reply
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from tests.cases import SHIPPED, cases, inputs, on_both_backends
from tests.differential.classes import draw
from tests.oracle import exact


@pytest.fixture(scope="module")
def shipped():
    return gp.load(SHIPPED / "2022.yaml")[0]


def solve(cohort, *goals, levels=(), **solver):
    result = gp.solve(cohort, gp.Priorities(goals=goals, levels=levels, solver=solver))
    assert result.status == "optimal"
    return result


@on_both_backends
@given(cases(fancy=False), st.data())
def test_at_the_default_gap_no_level_is_a_unit_of_any_miss_short(backend, case, data):
    assume(case.feasible())
    weights = st.sampled_from([1e-7, 2.5e-3, 1, 3e5, 1e9])
    for options in case.goals.values():
        options |= {key: data.draw(weights) for key in ("penalty", "reward") if options.get(key)}
    cohort, priorities = inputs(case)
    result = gp.solve(cohort, priorities.replace(solver={"backend": backend}))
    assert result.status == "optimal"
    ours = tuple(result.assignments["afsc"])
    (_, *remaining), bests = case.survivors()
    for level, allowed, best, claimed in zip(
        case.levels, remaining, bests, result.levels["best"], strict=True
    ):
        unit = min(exact(case.goals[goal].get("penalty", 1)) for goal in level)
        assert case.value(level, ours) > min(case.value(level, a) for a in allowed) - unit / 2
        assert claimed >= float(best) - 1e-6 * abs(best)


def test_weights_that_amount_to_an_order_are_solved_in_it(shipped):
    goals = [
        gp.Target(penalty=1e9),
        gp.Usafa(side="min", penalty=1e3),
        gp.PreferenceOrder(reward=1e-7),
    ]
    formulation = Formulation(Problem.of(shipped, gp.Priorities(goals=goals)))
    region = formulation.free.region
    parts = in_order(
        formulation.objective(formulation.problem.levels[0]), region.variables, region.groups
    )
    names = [[rows.name for rows in part.objective.goals if len(rows)] for part in parts]
    assert names == [["target"], ["usafa_min"], ["preference_order"]]

    together, apart = solve(shipped, *goals), solve(shipped, *goals, levels=["target", "usafa"])
    totals = [r.goals.groupby("goal")["value"].sum().to_dict() for r in (together, apart)]
    assert totals[0] == pytest.approx(totals[1], rel=1e-9)


def test_an_unavoidable_miss_hides_no_cadet(shipped):
    light = gp.Mandatory(), gp.Usafa(), gp.Overclass(), gp.Preference(share=0.75)
    heavy = gp.Target(penalty=1e5)  # 61 are missed whatever is done, so 1e-6 is six cadets
    assert solve(shipped, heavy, *light).objective == solve(shipped, heavy, *light, gap=0).objective


@on_both_backends
@pytest.mark.parametrize("penalty", [1e-7, 1e9])
def test_minimax_at_any_penalty(shipped, backend, penalty):
    goal = gp.Target(penalty=penalty, minimax=True, scale="target")
    # Only 28 can go to 62EXE, which needs 85.
    assert solve(shipped, goal, backend=backend).objective == pytest.approx(-57 * 85 * penalty)


def test_the_worst_share_does_not_depend_on_its_penalty():
    case, _ = draw(4)
    cohort, _ = inputs(replace(case, afscs=[afsc | {"overclass": ""} for afsc in case.afscs]))
    goals = [
        gp.Overclass(penalty=p, minimax=True, scale="1/target", default=0.5) for p in (1, 1e-7)
    ]
    usual, tiny = (solve(cohort, goal).objective for goal in goals)
    assert usual < 0
    assert tiny == pytest.approx(usual * 1e-7, rel=1e-9)


@on_both_backends
def test_a_large_penalty_on_long_decimals_does_not_blur_a_small_reward(backend):
    case, _ = draw(53, sizes=(60, 60))
    afscs = [afsc | {"percentile_min": 0.4, "percentile_max": 0.5} for afsc in case.afscs]
    cohort, _ = inputs(replace(case, afscs=afscs))
    assert len(str(case.cadets[0]["percentile"])) > 15
    order = gp.PreferenceOrder(reward=7e-5)
    hard = solve(cohort, gp.Percentile(hard=True), order, gap=0, backend=backend)
    heavy = solve(cohort, gp.Percentile(penalty=1e7), order, gap=0, backend=backend)
    assert heavy.objective == hard.objective


def test_a_level_after_one_with_far_weights_is_the_same_on_both_backends():
    cohort, _ = inputs(draw(11, sizes=(130, 130))[0])
    goals = gp.PreferenceOrder(reward=4.1e6), gp.Overclass(penalty=0.03, spread=True, default=1)
    later = gp.Custom(name="merit", average="percentile", at_least=0.55, penalty=0.02)
    scip, sat = (
        solve(cohort, *goals, later, levels=[["preference_order", "overclass"]], backend=backend)
        for backend in ("scip", "cp-sat")
    )
    assert list(scip.levels["value"]) == list(sat.levels["value"])


def test_numerical_trouble_is_not_called_a_time_out(cli, small, monkeypatch):
    monkeypatch.setattr(panel, "ask", lambda *_: Reply())
    monkeypatch.setattr(maximise, "is_small", lambda *_: False)
    monkeypatch.setattr(strategies, "solve_as_flow", lambda *_: None)
    message = cli("run", small, code=4).stderr
    assert "no assignment was found, because of numerical trouble" in message
    assert "time" not in message.splitlines()[-1]
