"""Families, softened constraints, limits, progress and explanations, on both kinds of model."""

import math
from types import SimpleNamespace

import pandas as pd
import pytest
from ortools.linear_solver import pywraplp
from ortools.sat.python import cp_model

from goalprog import GoalProgram, InputError

NEED = {"Mon": 4, "Tue": 5, "Wed": 2}


@pytest.fixture(params=["CpModel", "MPSolver"])
def week(request):
    """Nine shifts for three days that need eleven."""
    if request.param == "CpModel":
        model = cp_model.CpModel()
        new, add, maximize = model.new_int_var, model.add, model.maximize
    else:
        model = pywraplp.Solver.CreateSolver("SCIP")
        new, add, maximize = model.IntVar, model.Add, model.Maximize
    staff = {day: new(0, 6, day) for day in NEED}
    budget = add(sum(staff.values()) <= 9)
    return SimpleNamespace(
        program=GoalProgram(model), staff=staff, budget=budget, add=add, maximize=maximize
    )


@pytest.mark.parametrize("keyed", [dict, pd.Series])
def test_a_family_has_a_row_for_each_key(week, keyed):
    penalties = keyed({"Wed": 3, "Tue": 0.5, "Mon": 2})
    week.program.at_least("cover", keyed(week.staff), keyed(NEED), penalty=penalties, level=1)
    week.program.maximize("Wednesday", week.staff["Wed"])
    week.program.at_most("nothing", {}, 1)
    result = week.program.solve()
    nan = math.nan
    rows = [
        ["cover", "Mon", 1, 4.0, 4, nan, 0, 0, 0.0],
        ["cover", "Tue", 1, 3, 5, nan, 2, 0, -1],
        ["cover", "Wed", 1, 2, 2, nan, 0, 0, 0],
        ["Wednesday", None, 2, 2, nan, nan, nan, nan, 2],
    ]
    header = [
        "goal",
        "key",
        "level",
        "value",
        "at_least",
        "at_most",
        "shortfall",
        "surplus",
        "worth",
    ]
    expected = pd.DataFrame(rows, columns=header).fillna({"key": ""})
    pd.testing.assert_frame_equal(result.goals.fillna({"key": ""}), expected, check_dtype=False)
    assert [result.shortfall("cover", key) for key in (None, "Mon", "Tue")] == [2, 0, 2]
    assert "cover misses by 2: 2 at Tue" in repr(result)


def test_many_goals_on_a_level_keep_their_names(week):
    for k in range(30):
        week.program.at_least(f"g{k}", week.staff["Mon"] - week.staff["Tue"], k / 4, reward=k / 10)
    result = week.program.solve()
    assert result.levels[0]["goals"] == [f"g{k}" for k in range(30)]
    worths = ((6 - k / 4) * (1 if k > 24 else k / 10) for k in range(30))
    assert result.objective == pytest.approx(sum(worths))
    assert (result.shortfall("g29"), result.surplus("g1")) == (1.25, 5.75)


def test_a_softened_constraint_gives_way_and_the_models_objective_is_a_level(week):
    week.program.at_least("cover", week.staff, NEED, level=1)
    week.program.soften("budget", week.budget, level=2)
    week.program.own_objective(level=3)
    with pytest.raises(InputError, match="goal objective: the model has no objective"):
        week.program.solve()
    week.maximize(2 * week.staff["Mon"] + 0.5)
    week.program.tolerance(2, absolute=1)
    result = week.program.solve()
    assert [own["value"] for own in result.levels] == [0, -3, 10.5]
    assert result.shortfall("budget") == 3


def test_a_level_out_of_time_keeps_the_solution_above_it(week):
    week.program.exactly("Monday", week.staff["Mon"], 4, level=1)
    week.program.at_least("Tuesday", week.staff["Tue"], 7, level=2)
    week.program.minimize("Wednesday", week.staff["Wed"], level=3)
    week.program.limit(2, time_limit=0)
    result = week.program.solve()
    assert [own["status"] for own in result.levels] == ["optimal", "feasible", "optimal"]
    assert result.reason == "level 2: its own time limit ran out; raise that limit"


def test_progress_tells_each_level(week):
    week.program.at_least("cover", week.staff, NEED, level=10)
    week.program.minimize("Monday", week.staff["Mon"], level=20)
    heard = []
    week.program.solve(progress=heard.append).explain("cover", "Mon")
    steps = [own for own in heard if own.status != "improved"]
    assert [(own.task, own.status, own.value, own.goals, own.outcome) for own in steps] == [
        ("level 10", "started", None, ("cover",), ""),
        ("level 10", "optimal", -2, ("cover",), "cover misses by 2"),
        ("level 20", "started", None, ("Monday",), ""),
        ("level 20", "optimal", -2, ("Monday",), "Monday is 2"),
    ]
    assert heard[-1] is steps[-1]
    assert all(-11 <= own.value <= -2 for own in heard if own.status == "improved")


def test_an_explanation_in_sentences(week):
    week.program.at_least("Monday", week.staff["Mon"], 5, level=1)
    week.program.at_least("rest", week.staff["Tue"] + week.staff["Wed"], 10, level=2)
    week.program.at_least("Tuesday", week.staff["Tue"], 7.5, level=3)
    result = week.program.solve()
    assert str(result.explain("Monday")) == "Monday is met."
    lines = str(result.explain("rest")).splitlines()
    assert [line for line in lines if line != "  bound: Mon >= 0"] == [
        "rest misses by 6.",
        "No solution misses by less than 1, because of:",
        "  constraint 0: Mon + Tue + Wed <= 9",
        "It gave way to level 1. Cutting the miss to that would change:",
        "  level 1: Monday misses by 5 instead of 0",
        "  level 2: rest misses by 1 instead of 6",
        "  level 3: Tuesday misses by 1.5 instead of 3.5",
    ]
    assert "less than 1.5, whatever the constraints." in str(result.explain("Tuesday"))
    hurried = result.explain("rest", time_limit=0)
    assert (hurried.proven, "not proven" in str(hurried)) == (False, True)


def test_an_unavoidable_miss_is_put_down_to_the_tightest_constraint(week):
    week.add(week.staff["Mon"] <= 4), week.add(week.staff["Mon"] <= 2)
    week.program.at_least("Monday", week.staff["Mon"], 9)
    assert week.program.solve().explain("Monday").conflict == ("constraint 2: Mon <= 2",)


def test_a_tolerance_that_buys_nothing_is_won_back(week):
    week.program.maximize("Monday", week.staff["Mon"], level=1)
    week.program.tolerance(1, absolute=5)
    week.program.exactly("rest", pd.Series(week.staff)[1:], {"Tue": 3, "Wed": 1}, level=2)
    result = week.program.solve()
    assert result.value(week.staff) == {"Mon": 5, "Tue": 3, "Wed": 1}
    assert result.value(pd.Series(week.staff))["Mon"] == 5


def test_minimax_is_exact_with_weights_far_apart_and_tells_of_its_worst_miss(week):
    penalties = {"Mon": 1e5, "Tue": 6.5e4, "Wed": 1e-4}
    week.program.at_least("cover", week.staff, NEED | {"Tue": 6}, penalty=penalties)
    week.program.maximize("Wednesday", week.staff["Wed"], weight=0.5)
    result = week.program.solve("minimax")
    assert (result.status, result.levels[0]["value"]) == ("optimal", -6.5e4)
    assert "level 1: the worst miss costs 100,000 instead of 65,000" in str(
        result.explain("cover", "Tue")
    )
    assert len(result.frontier("cover", "Wednesday")) == 7


def test_a_loose_gap_leaves_a_curve_exact_and_a_price_unproven(week):
    week.program.maximize("Monday", week.staff["Mon"] + 100, level=1)
    week.program.at_least("rest", week.staff["Tue"] + week.staff["Wed"], 9, level=2)
    week.program.at_least("all", sum(week.staff.values()), 9, level=3)
    result = week.program.solve(gap=0.5)
    curve = result.frontier("Monday", "rest", points=0)
    assert (list(curve["Monday"]), curve.attrs["complete"]) == ([*range(106, 99, -1)], True)
    week.program.limit(1, gap=0)
    assert not week.program.solve(gap=0.5).explain("rest").proven


def test_a_curve_of_a_few_points_has_both_ends_and_says_that_it_is_not_all(week):
    week.program.maximize("Monday", week.staff["Mon"], level=1)
    week.program.at_least("rest", week.staff["Tue"] + week.staff["Wed"], 9, penalty=2, level=2)
    curve = week.program.solve().frontier("Monday", "rest", points=3)
    assert curve.iloc[:, :4].to_numpy().tolist() == [[6, 6, 6, -12], [3, 3, 3, -6], [0, 0, 0, 0]]
    assert not curve.attrs["complete"]


def test_continuous_variables_in_an_explanation_a_curve_and_a_conflict():
    solver = pywraplp.Solver.CreateSolver("GLOP")
    x, y = solver.NumVar(0, solver.infinity(), "x"), solver.NumVar(0, solver.infinity(), "y")
    solver.Add(x + 3 * y <= 10, "oven")
    program = GoalProgram(solver)
    program.maximize("x", x, level=1)
    program.at_least("y", y, 1 / 3, level=2)
    result = program.solve()
    why = result.explain("y")
    assert (why.level, why.cost, why.alternative.value(x), why.proven) == (1, 1, 9, True)
    curve = result.frontier("x", "y", points=5)
    assert list(curve["x"]) == pytest.approx(list(9 + 3 * curve["y"]))
    solver.Add(x - y >= 11)
    assert program.solve().conflict() == ["oven: x + 3 y <= 10", "constraint 1: x >= y + 11"]
    y.SetLb(1e9), y.SetUb(1)
    assert program.solve().conflict() == ["variable y: it can take no value from 1e+09 to 1"]
    with pytest.raises(InputError, match="workers and parameters are for a CpModel"):
        program.solve(workers=2)


def test_mistakes_name_the_goal(week):
    program, staff, monday = week.program, week.staff, week.staff["Mon"]
    program.at_least("cover", staff, NEED, level=1)
    program.minimize("Tuesday", staff["Tue"], level=2)
    program.soften("floor", floor := week.add(monday >= 1), level=2)
    result = program.solve()
    for mistake, message in [
        (lambda: program.at_most("g", staff, {"Mon": 1}), "goal g: the target lacks the key 'Tue'"),
        (lambda: program.at_most("g", staff, NEED | {"Thu": 1}), "the key 'Thu', which the family"),
        (lambda: program.at_most("g", staff, NEED | {"Wed": "2"}), r"goal g\[Wed\]: the target"),
        (lambda: program.at_most("g", {(1, "a"): None}, 1), r"goal g\[1, a\]: expected a linear"),
        (lambda: program.at_most("g", pd.Series([monday] * 2, [7, 7]), 1), "7 is there twice"),
        (lambda: program.at_most("g", pd.DataFrame([staff]), 1), r"goal g: .*stack\(\)"),
        (lambda: program.at_most("g", [monday], 1), "a dict makes a goal of each"),
        (lambda: program.at_most("g", monday, NEED), "goal g: the target must be a number"),
        (lambda: program.at_most("g", monday, 10**400), "goal g: the target must be finite"),
        (lambda: program.at_most("g", monday, 1, level=1.5), "goal g: a level is a whole number"),
        (
            lambda: program.soften("g", floor),
            "goal g: the constraint is already part of goal floor",
        ),
        (lambda: program.soften("g", week.budget, penalty=-1), "goal g: penalty must be"),
        (lambda: program.limit(1, time_limit="soon"), "level 1: time_limit must be"),
        (lambda: program.solve(progress=True), "progress must be a function"),
        (lambda: result.shortfall("cover", "Sun"), "goal cover: it has no key 'Sun'"),
        (lambda: result.explain("Tuesday"), "goal Tuesday: no goal with a target"),
        (lambda: result.frontier("cover", "Tusday"), "did you mean Tuesday"),
        (lambda: result.frontier("cover", "cover"), "two different goals"),
        (lambda: result.frontier("cover", "Tuesday", hold=3), "from 0 to 2"),
        (lambda: result.explain("cover", "Tue").alternative.explain("cover"), "answers a what-if"),
        (lambda: result.conflict(), "the status is optimal, not infeasible"),
        (lambda: (program.limit(9, gap=0.1), program.solve()), "level 9: it has a limit but no"),
    ]:
        with pytest.raises(InputError, match=message):
            mistake()
