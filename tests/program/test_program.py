"""GoalProgram against published answers, and against enumeration."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from ortools.linear_solver import pywraplp

from goalprog import GoalProgram, InputError
from tests.cases import on_both_backends


def plane():
    solver = pywraplp.Solver.CreateSolver("SCIP")
    return (
        solver,
        solver.NumVar(0, solver.infinity(), "x"),
        solver.NumVar(0, solver.infinity(), "y"),
    )


def taha():
    solver, x, y = plane()
    solver.Add(x + 2 * y <= 10)
    solver.Add(x <= 6)
    return GoalProgram(solver), x, y


def test_taha_8_2_1():
    program, x, y = taha()
    program.at_least("exposure", 4 * x + 8 * y, 45, penalty=2, level=1)
    program.at_most("budget", 8 * x + 24 * y, 100, level=2)
    assert program.solve("weighted").objective == pytest.approx(-10)
    result = program.solve("lexicographic")
    assert (result.status, result.shortfall("exposure"), result.shortfall("budget")) == (
        "optimal",
        5,
        0,
    )


def test_taha_8_2_3():
    program, x, y = taha()
    program.maximize("exposure", 4 * x + 8 * y, level=1)
    program.minimize("cost", 8 * x + 24 * y, level=2)
    result = program.solve("lexicographic")
    assert (result.value(x), result.value(y)) == pytest.approx((6, 2))


def test_ignizio_3_1():
    solver, x, y = plane()
    program = GoalProgram(solver)
    program.at_most("a", 10 * x + 15 * y, 40, level=1)
    program.at_least("b", 100 * x + 100 * y, 1000, level=2)
    program.at_least("c", y, 7, level=3)
    result = program.solve()
    assert (result.value(x), result.value(y), *map(result.shortfall, "abc")) == pytest.approx(
        (4, 0, 0, 600, 7)
    )


def test_ignizio_3_3():
    solver, x, y = plane()
    program = GoalProgram(solver)
    program.at_most("a", x + y, 10, penalty=2, level=1)
    program.at_most("b", x, 4, penalty=3, level=1)
    program.at_least("c", 5 * x + 3 * y, 56, level=2)
    program.at_most("d", x + y, 12, level=3)
    result = program.solve()
    assert (result.value(x), result.value(y)) == pytest.approx((4, 6))
    assert [level["value"] for level in result.levels] == pytest.approx([0, -18, 0])


def test_the_highs_multi_objective_example():
    solver, x, y = plane()
    for row in (3 * x + y <= 18, x + y <= 8, x + 2 * y <= 14):
        solver.Add(row)
    program = GoalProgram(solver)
    program.maximize("sum", x + y, level=1)
    program.minimize("x", x, level=2)
    result = program.solve()
    assert (result.value(x), result.value(y)) == pytest.approx((2, 6))
    program.tolerance(1, absolute=0.25, relative=0.0625)  # the looser is 0.5
    assert program.solve().value(x) == pytest.approx(1)


def test_a_continuous_row_is_not_rounded():
    solver, x, _ = plane()
    program = GoalProgram(solver)
    program.exactly("exact", x + 1, 13.35, level=1)
    program.maximize("more", x, level=2)
    assert program.solve().value(x) == pytest.approx(12.35)


def test_minimax_shares_the_miss_and_relative_scales_it():
    solver, x, y = plane()
    solver.Add(x + y <= 55)
    program = GoalProgram(solver)
    program.at_least("x", x, 100, relative=True)
    program.at_least("y", y, 10, relative=True)
    result = program.solve("minimax")
    assert (result.value(x), result.value(y)) == pytest.approx((50, 5))


def test_a_reward_above_its_penalty_takes_its_range_from_the_constraints():
    program, x, y = taha()
    program.at_least("x", x, 5, penalty=1, reward=4)
    program.at_least("y", y, 3, penalty=1, reward=3.5)
    assert program.solve("weighted").objective == pytest.approx(3)  # at (6, 2); (0, 5) gives 2
    solver, x, _ = plane()
    endless = GoalProgram(solver)
    endless.at_least("x", x, 5, reward=2)
    with pytest.raises(InputError, match="goal x: a reward above the penalty"):
        endless.solve()


@pytest.mark.parametrize("integer", [False, True])
def test_an_unbounded_level_is_named(integer):
    solver, x, y = plane()
    y.SetInteger(integer)
    program = GoalProgram(solver)
    program.at_least("fine", x, 1, level=10)
    program.maximize("endless", y, level=20)
    result = program.solve()
    assert (result.status, result.failed_level) == ("unbounded", 20)
    assert [level["status"] for level in result.levels] == ["optimal", "unbounded"]
    with pytest.raises(InputError, match="level 20: it is unbounded"):
        result.value(x)


def test_an_endless_reward_on_a_goal_that_is_always_met_is_unbounded():
    solver, x, _ = plane()
    program = GoalProgram(solver)
    program.at_least("x", x, -1, reward=2)
    assert program.solve().status == "unbounded"


def test_an_infeasible_model_is_not_taken_for_an_unbounded_one():
    solver, x, y = plane()
    solver.Add(x <= -1)
    program = GoalProgram(solver)
    program.maximize("endless", y, level=3)
    result = program.solve()
    assert (result.status, result.failed_level) == ("infeasible", 3)
    assert "infeasible" in result._repr_html_()


def test_the_users_model_is_left_as_it_was():
    solver, x, y = plane()
    solver.Add(x + y <= 4)
    solver.Maximize(x)
    before = solver.ExportModelAsLpFormat(False)
    program = GoalProgram(solver)
    program.at_least("y", y, 3)
    assert program.solve().shortfall("y") == 0
    assert solver.ExportModelAsLpFormat(False) == before
    assert solver.Solve() == solver.OPTIMAL
    assert x.solution_value() == 4


def test_mistakes_name_the_goal():
    program, x, _ = taha()
    program.at_least("once", x, 1)
    _other, stranger, _ = plane()
    for mistake, message in [
        (lambda: program.at_most("once", x, 1), "already a goal"),
        (lambda: program.at_most("g", x, 1, penalty=-1), "goal g: penalty"),
        (lambda: program.at_most("g", x, float("nan")), "goal g: the target"),
        (lambda: program.at_most("g", x <= 1, 1), "goal g: expected a linear expression"),
        (lambda: program.at_most("g", stranger, 1), "another solver"),
        (lambda: program.solve("fastest"), "not one of"),
        (lambda: program.solve(backend="cp-sat"), "only bounded integer"),
        (lambda: program.solve().shortfall("onse"), "did you mean once"),
    ]:
        with pytest.raises(InputError, match=message):
            mistake()


terms = st.lists(st.sampled_from([0, 1, 2, -1, 0.5, -3]), min_size=3, max_size=3)
goal = st.tuples(
    st.sampled_from(["at_least", "at_most", "exactly", "maximize", "minimize"]),
    terms,
    st.sampled_from([0, 2, 2.35, -1, 5]),
    st.sampled_from([1, 2.5, 0.1]),
    st.sampled_from([0, 0.5, 3]),
    st.integers(1, 3),
)


def miss_and_value(spec, point):
    kind, coefficients, target, penalty, reward, _ = spec
    total = sum(a * v for a, v in zip(coefficients, point, strict=True))
    if kind in ("maximize", "minimize"):
        return 0, total if kind == "maximize" else -total
    slack = {"at_least": total - target, "at_most": target - total}.get(kind, -abs(total - target))
    return penalty * max(-slack, 0), slack * (reward if slack > 0 else penalty)


@on_both_backends
@pytest.mark.parametrize("method", ["lexicographic", "weighted", "minimax"])
@given(st.lists(goal, max_size=4), st.lists(st.tuples(terms, st.integers(-2, 6)), max_size=2))
def test_random_integer_programs_against_enumeration(backend, method, goals, rows):
    goals = [("at_least", [1, 1, 1], 4.5, 1, 0, 2), *goals]
    solver = pywraplp.Solver.CreateSolver("SCIP")
    x = [solver.IntVar(-1.5, 3, "a"), solver.IntVar(0, 3, "b"), solver.BoolVar("c")]

    def dot(coefficients, values):
        return sum(a * v for a, v in zip(coefficients, values, strict=True))

    for coefficients, most in rows:
        solver.Add(dot(coefficients, x) <= most)
    program = GoalProgram(solver)
    for name, (kind, coefficients, target, penalty, reward, level) in enumerate(goals):
        options = {"target": target, "penalty": penalty, "reward": reward}
        kept = {"at": 3, "ex": 2}.get(kind[:2], 0)
        getattr(program, kind)(
            str(name), dot(coefficients, x), level=level, **dict(list(options.items())[:kept])
        )

    def rank(point):
        misses, values = zip(*(miss_and_value(spec, point) for spec in goals), strict=True)
        by_level = [
            sum(v for v, spec in zip(values, goals, strict=True) if spec[-1] == k)
            for k in (1, 2, 3)
        ]
        ranks = {"weighted": [sum(values)], "minimax": [-max(misses), sum(values)]}
        return [round(value, 6) for value in ranks.get(method, by_level)]

    points = [
        p for p in product(range(-1, 4), range(4), range(2)) if all(dot(a, p) <= b for a, b in rows)
    ]
    result = program.solve(method, backend=backend)
    assert result.status == ("optimal" if points else "infeasible")
    if points:
        assert rank([result.value(v) for v in x]) == max(map(rank, points))


@pytest.mark.parametrize(("target", "options"), [(5, {"penalty": 1e-9}), (1e9, {"relative": True})])
def test_a_tiny_weight_is_held_like_any_other(target, options):
    solver, x, _ = plane()
    program = GoalProgram(solver)
    program.at_least("enough", x, target, level=1, **options)
    program.minimize("least", x, level=2)
    result = program.solve()
    assert (result.status, result.value(x)) == ("optimal", pytest.approx(target))
