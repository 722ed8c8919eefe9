"""A solve that starts from kept levels ends where a fresh one does."""

import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

import goalprog as gp
from tests.cases import SHIPPED, cases, inputs


def outcome(solve, *arguments):
    try:
        summary = solve(*arguments).summary()
    except gp.ConflictError as error:
        return error.rules
    return summary["assignment_sha256"], [
        (own["value"], own["status"]) for own in summary["levels"]
    ]


@given(cases(), st.data())
def test_any_run_of_changes(case, data):
    cohort, priorities = inputs(case)
    bench, (first, *_) = gp.Workbench(cohort), case.cadets
    heavier = [goal.model_copy(update={"reward": 3.0}) for goal in priorities.goals]
    for _ in range(4):
        assert outcome(bench.solve, priorities) == outcome(gp.solve, cohort, priorities)
        kept, levels = data.draw(st.integers(0, len(priorities.levels))), priorities.levels
        changes = [
            {"levels": [*levels[:kept], *levels[kept:][::-1]]},
            {"levels": [{"goals": own.goals, "tolerance": {"absolute": kept}} for own in levels]},
            {"goals": [*priorities.goals[:kept], *heavier[kept:]]},
            {"targets": {"A": kept}},
            {"pins": {first["cadet"]: case.options(first)[-1]}},
            {"seed": kept},
            {"usafa_limit": None},
            {"method": "weighted"},
        ]
        priorities = priorities.replace(**data.draw(st.sampled_from(changes)))


@pytest.mark.long
def test_only_the_levels_from_the_first_change_are_solved_again():
    cohort, priorities = gp.load(SHIPPED / "2022.yaml")
    bench, heard, levels = gp.Workbench(cohort), [], priorities.levels
    bench.solve(priorities, trades=True)
    swapped = priorities.replace(levels=[*levels[:4], levels[5], levels[4], *levels[6:]])
    result = bench.solve(swapped, progress=heard.append)
    assert [step.goals[0] for step in heard if step.status == "started"] == [
        *("desired_min", "percentile_min", "preference", "preference_order")
    ]
    assert outcome(lambda: result) == outcome(gp.solve, cohort, swapped)


def test_a_cancelled_level_is_not_kept(small):
    cohort, priorities = gp.load(small)
    bench, cancel = gp.Workbench(cohort), threading.Event()
    cut = bench.solve(
        priorities, cancel=cancel, progress=lambda step: step.status == "started" or cancel.set()
    )
    assert (cut.status, cut.summary()["interrupted"]) == ("feasible", True)
    assert outcome(bench.solve, priorities) == outcome(gp.solve, cohort, priorities)
