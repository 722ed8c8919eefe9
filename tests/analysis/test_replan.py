"""Re-planning, against brute force."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goalprog import load
from goalprog.analysis.replan import changes, with_fewest_moves
from goalprog.methods.ordered import solve_in_order
from goalprog.methods.problem import Problem
from tests.cases import SHIPPED, cases, codes_of, forever, problem_of
from tests.conftest import edit


def replanned(problem, published, level):
    cohort = replace(problem.instance, published=published)
    priorities = with_fewest_moves(
        problem.priorities, Problem.of(cohort, problem.priorities), level
    )
    return solve_in_order(Problem.of(cohort, priorities), forever()).assignment


@given(
    cases(hard=False), st.sampled_from(["lexicographic", "weighted"]), st.sampled_from([None, 1, 2])
)
def test_replanning_an_unchanged_class_moves_nobody(case, method, level):
    problem = problem_of(case, method)
    first = solve_in_order(problem, forever()).assignment
    published = dict(zip(problem.instance.cadets.ids, codes_of(first), strict=True))
    assert changes(replanned(problem, published, level)) == []


@given(cases(hard=False), st.data())
def test_the_fewest_cadets_move_that_earlier_levels_allow(case, data):
    ids = [row["cadet"] for row in case.cadets]
    published = {name: data.draw(st.sampled_from(case.codes)) for name in [*ids[1:], "gone"]}
    level = data.draw(st.integers(1, len(case.levels) + 1))
    listed = changes(replanned(problem_of(case), published, level))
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


@pytest.mark.long
def test_a_level_of_billions_of_steps_is_held_exactly_and_the_next_is_proven():
    cohort, priorities = load(SHIPPED / "run2.yaml")
    first_choices = map(cohort.code, (cohort.cadets.rank == 1).argmax(axis=1))
    published = dict(zip(cohort.cadets.ids, first_choices, strict=True))
    outcome = replanned(Problem.of(cohort, priorities), published, None)
    assert outcome.status == "optimal"
    assert outcome.levels[0].value >= outcome.levels[0].best
