"""The greedy study, lowered targets and re-planning, against brute force."""

import json
from dataclasses import replace
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from goalprog import load
from goalprog.analysis.greedy import TABLE_1, greedy_study
from goalprog.analysis.replan import changes, with_fewest_moves
from goalprog.analysis.targets import attainable_targets
from goalprog.methods.ordered import solve_in_order
from goalprog.methods.problem import Problem
from tests.cases import SHIPPED, about, cases, codes_of, forever, problem_of
from tests.conftest import edit


@given(cases(hard=False, fancy=False, required=["target"], most_cadets=4))
def test_each_greedy_run(case):
    case.goals, case.levels = (
        {name: {} for name in dict.fromkeys(["target", *list(case.goals)[:3]])},
        [],
    )
    feasible = case.feasible()
    least = min(case.shortfall("target", a) for a in feasible)
    for run in greedy_study(problem_of(case, "weighted"), forever()).runs:
        focus = [
            goal
            for goal in case.goals
            if goal.removesuffix("_min").removesuffix("_max") == run.focus
        ]
        table_2 = {
            name: dict(zip(("penalty", "reward"), TABLE_1[name], strict=True))
            for name in case.goals
        }
        for name in focus:
            table_2[name]["penalty"] = 50
        table_2["target"]["penalty"] = 100
        if run.letter == "f" and "preference_order" in table_2:
            table_2["preference_order"]["reward"] = 0.05
        weighted = replace(case, goals=table_2)
        assert run.outcome.objective == about(max(weighted.value(table_2, a) for a in feasible))
        meeting = [a for a in feasible if not any(case.shortfall(goal, a) for goal in focus)]
        assert run.hard == bool(meeting)
        assert run.hard_with_targets == any(case.shortfall("target", a) == least for a in meeting)


@given(cases(hard=False, fancy=False))
def test_lowered_targets_are_attainable_and_lowered_least(case):
    lowered = attainable_targets(problem_of(case), forever()).target
    cut = sum(afsc["target"] for afsc in case.afscs) - lowered.sum()
    assert cut == about(min(case.shortfall("target", a) for a in case.feasible()))
    new = replace(
        case, afscs=[row | {"target": t} for row, t in zip(case.afscs, lowered, strict=True)]
    )
    assert any(not new.shortfall("target", a) for a in case.feasible())


def test_the_lowered_table_is_ready_to_run(cli, small):
    cli("targets", small, "--out", "lower")
    assert Path("lower/afscs.csv").read_text().splitlines()[1:3] == [
        "15A,2,1.1,0.65,,,,,,0.35,,0,",
        "62E1,2,1,1,,,,,,,,1,",
    ]
    edit(small, "afscs.csv", "lower/afscs.csv")
    assert json.loads(cli("run", small, "--json").stdout)["levels"][0]["value"] == 0


def replanned(problem, published, level):
    cohort = replace(problem.cohort, published=published)
    priorities = with_fewest_moves(Problem.of(cohort, problem.priorities), level)
    return solve_in_order(Problem.of(cohort, priorities), forever()).outcome


@given(
    cases(hard=False), st.sampled_from(["lexicographic", "weighted"]), st.sampled_from([None, 1, 2])
)
def test_replanning_an_unchanged_class_moves_nobody(case, method, level):
    problem = problem_of(case, method)
    first = solve_in_order(problem, forever()).outcome
    published = dict(zip(problem.cohort.cadets.ids, codes_of(first), strict=True))
    assert changes(replanned(problem, published, level)).rows == []


@given(cases(hard=False), st.data())
def test_the_fewest_cadets_move_that_earlier_levels_allow(case, data):
    ids = [row["cadet"] for row in case.cadets]
    published = {name: data.draw(st.sampled_from(case.codes)) for name in [*ids[1:], "gone"]}
    level = data.draw(st.integers(1, len(case.levels) + 1))
    listed = changes(replanned(problem_of(case), published, level)).rows
    fewest = min(
        sum(published.get(name, code) != code for name, code in zip(ids, assignment, strict=True))
        for assignment in case.survivors()[0][level - 1]
    )
    assert [row[1] for row in listed] == ["moves"] * fewest + ["joins", "withdrew"]


def test_replan_lists_who_moves(cli, small):
    cli("run", small)
    edit(small.with_name("cadets.csv"), "c4,OTS,0.45,NA,100,,,I,I,P\n", "")
    edit(small.with_name("afscs.csv"), "15A,2", "15A,1")
    assert "1 cadet moved, 0 joined and 1 withdrew" in cli("replan", small, "results/small").stdout
    assert "c5,moves,15A,NA" in Path("results/small-replan/changes.csv").read_text()
    assert (
        "this is an input"
        in cli("replan", small, "results/small", "--out", "results/small", code=2).stderr
    )


def test_a_level_of_billions_of_steps_is_held_exactly_and_the_next_is_proven():
    cohort, priorities = load(SHIPPED / "run2.yaml")
    first_choices = map(cohort.code, (cohort.cadets.rank == 1).argmax(axis=1))
    published = dict(zip(cohort.cadets.ids, first_choices, strict=True))
    outcome = replanned(Problem.of(cohort, priorities), published, None)
    assert outcome.status == "optimal"
    assert outcome.levels[0].value >= outcome.levels[0].best
