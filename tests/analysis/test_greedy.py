from dataclasses import replace

from hypothesis import given

from goalprog.airforce.thesis.greedy import TABLE_1, greedy_study
from tests.cases import about, cases, forever, problem_of


@given(cases(hard=False, fancy=False, required=["target"], most_cadets=4))
def test_each_greedy_run(case):
    case.goals, case.levels = (
        {name: {} for name in dict.fromkeys(["target", *list(case.goals)[:3]])},
        [],
    )
    feasible = case.feasible()
    least = min(case.shortfall("target", a) for a in feasible)
    for run in greedy_study(problem_of(case, "weighted"), forever()):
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
        assert run.assignment.objective == about(max(weighted.value(table_2, a) for a in feasible))
        meeting = [a for a in feasible if not any(case.shortfall(goal, a) for goal in focus)]
        assert run.hard == bool(meeting)
        assert run.hard_with_targets == any(case.shortfall("target", a) == least for a in meeting)
