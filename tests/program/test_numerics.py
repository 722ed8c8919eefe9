"""Models with very large or very small numbers, each with an answer that can be worked by hand."""

import sys
from itertools import product

import numpy as np
import pytest
from ortools.linear_solver import pywraplp
from scipy.optimize import linprog

from goalprog import GoalProgram, InputError
from goalprog.engine.search import direct, maximise
from goalprog.engine.solvers import highs, panel
from goalprog.engine.solvers.interface import Reply
from tests.cases import on_both_backends

INF = float("inf")


@pytest.fixture
def solver():
    return pywraplp.Solver.CreateSolver("SCIP")


@pytest.fixture
def program(solver):
    return GoalProgram(solver)


@pytest.fixture(params=["small", "large"])
def any_size(request, monkeypatch):
    """Also as if the model were too large for exact fractions."""
    if request.param == "large":
        for module in (direct, maximise):
            monkeypatch.setattr(module, "is_small", lambda *_: False)


def dot(coefficients, x):
    return sum(a * v for a, v in zip(coefficients, x, strict=True))


@on_both_backends
@pytest.mark.parametrize("cent", [1, 0.01])
def test_a_hard_budget_is_not_overspent_by_a_cent(solver, program, backend, cent, any_size):
    cents = [310_000_007, 420_000_011, 530_000_013, 940_000_017]
    spend = dot([c * cent for c in cents], [solver.BoolVar("") for _ in cents])
    solver.Add(spend <= (sum(cents) - 1) * cent)
    program.maximize("spend", spend)
    result = program.solve(backend=backend)
    assert (result.status, round(result.value(spend) / cent)) == ("optimal", sum(cents[1:]))


def test_a_light_goal_keeps_its_place_beside_a_heavy_one(solver, program, any_size):
    reach, trucks = solver.NumVar(0, 8e9, "reach"), solver.IntVar(0, 9, "trucks")
    program.at_least("reach", reach, 5e9, relative=True, level=1)
    program.at_most("fleet", 3e6 * trucks, 9e6, level=1)
    program.minimize("effort", reach - trucks, level=2)
    result = program.solve(gap=0)
    assert (result.status, result.value(reach), result.value(trucks)) == ("optimal", 5e9, 3)


def test_weights_sixteen_powers_apart_over_continuous_variables(solver, program):
    x, y, z = (solver.NumVar(0, INF, name) for name in "xyz")
    solver.Add(3 * x <= 1e10)
    solver.Add(y + z <= 10)
    program.at_least("heavy", x, 1e10, penalty=1e9, level=1)
    program.at_least("light", y, 7, penalty=1e-7, level=1)
    program.maximize("rest", z, level=2)
    result = program.solve()
    assert (result.status, result.value(y), result.value(z)) == ("optimal", 7, 3)


@on_both_backends
def test_a_constant_or_an_unavoidable_miss_does_not_widen_the_gap(solver, program, backend):
    sizes, gains = [23, 31, 29, 44, 53, 38, 63, 85], [92, 57, 49, 68, 60, 43, 67, 84]
    x = [solver.BoolVar("") for _ in sizes]
    solver.Add(dot(sizes, x) <= 165)
    program.maximize("gain", dot(gains, x) + 1e10)
    program.at_least("hopeless", x[0], 1e9)
    best = max(dot(gains, p) for p in product([0, 1], repeat=8) if dot(sizes, p) <= 165)
    result = program.solve(backend=backend)
    assert (result.status, result.value(dot(gains, x))) == ("optimal", best)


@on_both_backends
@pytest.mark.parametrize("upper", [1e7, 1e17, float(sys.maxsize), 1e30, sys.float_info.max, INF])
def test_a_loose_bound_changes_nothing(solver, program, backend, upper, any_size):
    x, y = solver.IntVar(0, upper, "x"), solver.IntVar(0, upper, "y")
    solver.Add(1.3 * x + 2.9 * y <= 12)
    program.maximize("gain", 3 * x + 7 * y)
    result = program.solve(backend=backend)
    assert (result.status, result.objective) == ("optimal", 28)


@pytest.mark.parametrize("upper", [1e20, INF])
def test_an_expression_is_bounded_as_a_whole(solver, program, upper, any_size):
    x, y = solver.NumVar(0, upper, "x"), solver.NumVar(0, upper, "y")
    solver.Add(x - 2 * y <= 7)
    solver.Add(x - 2 * y >= -3)
    program.at_least("lead", x - 2 * y, 4, reward=5)
    result = program.solve()
    assert (result.status, result.objective) == ("optimal", 15)


def test_a_huge_finite_bound_is_not_unbounded(solver, program, any_size):
    program.maximize("x", solver.NumVar(0, 1e25, "x"))
    result = program.solve(gap=1e-4)
    assert (result.status, result.objective) == ("optimal", 1e25)


def test_a_tiny_endless_gain_is_unbounded(solver, program):
    program.maximize("heavy", solver.IntVar(0, 5, "x"), weight=1e9)
    program.maximize("light", solver.NumVar(0, INF, "y"), weight=1e-7)
    assert program.solve().status == "unbounded"


@on_both_backends
def test_amounts_in_millions_with_cents(solver, program, backend, any_size):
    x = [solver.BoolVar("") for _ in range(3)]
    sales = dot([7_100_000.03, 2_900_000.5, 6_400_000.75], x)
    program.at_least("sales", sales, 13_500_000.78, level=1)
    program.minimize("count", sum(x), level=2)
    result = program.solve(backend=backend)
    assert (result.status, list(map(result.value, x))) == ("optimal", [1, 0, 1])


@pytest.mark.parametrize("size", [1e-6, 1, 1e9])
def test_minimax_of_relative_goals_at_any_size(solver, program, size, any_size):
    x = [solver.NumVar(0, INF, "") for _ in range(4)]
    solver.Add(sum(x) <= 3 * size)
    for k, share in enumerate(x):
        program.at_least(f"goal {k}", share, size, relative=True)
    result = program.solve("minimax")
    assert (result.status, result.levels[0]["value"]) == ("optimal", pytest.approx(-0.25))


@pytest.mark.parametrize("size", [1, 1e8])
def test_a_linear_program_too_large_for_fractions(solver, program, size):
    random = np.random.default_rng(0)
    rows, limits, gains = random.random((60, 80)), random.uniform(20, 50, 60), random.random(80)
    x = [solver.NumVar(0, INF, "") for _ in gains]
    for row, limit in zip(rows, limits, strict=True):
        solver.Add(dot(row, x) <= limit * size)
    program.maximize("gain", dot(gains, x), level=1)
    program.minimize("total", sum(x), level=2)
    result, right = program.solve(), linprog(-gains, rows, limits)
    assert result.status == "optimal"
    values = [level["value"] / size for level in result.levels]
    assert values == pytest.approx([-right.fun, -right.x.sum()], rel=1e-6)


def test_equalities_in_large_numbers_are_feasible(solver, program, any_size):
    random = np.random.default_rng(3)
    known, x = random.integers(0, 20, 7).tolist(), [solver.IntVar(0, 20, "") for _ in range(7)]
    for row in random.integers(-9e8, 9e8, (3, 7)).tolist():
        solver.Add(dot([a / 100 for a in row], x) == dot(row, known) / 100)
    program.maximize("all", sum(x))
    result = program.solve()
    assert (result.status, list(map(result.value, x))) == ("optimal", known)


@pytest.mark.parametrize("way", ["above", "below"])
def test_a_big_m_of_a_trillion(solver, program, way, any_size):
    """One set-up and four units held for a period cost less than a second set-up."""
    made, stock = [solver.NumVar(0, INF, "") for _ in range(2)], solver.NumVar(0, INF, "stock")
    running = [solver.BoolVar("") if way == "above" else 1 - solver.BoolVar("") for _ in made]
    for amount, runs in zip(made, running, strict=True):
        solver.Add(amount <= 1e12 * runs)
    solver.Add(made[0] - stock == 3)
    solver.Add(made[1] + stock == 4)
    program.minimize("cost", 2 * sum(made) + 50 * sum(running) + stock)
    result = program.solve()
    assert (result.status, result.objective) == ("optimal", -68)


def test_thirds_add_up_to_one(solver, program):
    x = [solver.BoolVar("") for _ in range(3)]
    solver.Add(sum(v / 3 for v in x) >= 1)
    solver.Add(0.1 * 3 * x[0] <= 0.3)
    program.minimize("count", sum(x))
    assert program.solve().objective == -3


def test_a_solver_that_wrongly_says_infeasible_is_overruled(solver, program, any_size, monkeypatch):
    monkeypatch.setitem(panel.SOLVERS, "scip", lambda *_: Reply(None, -INF, INF))
    x = solver.IntVar(0, 9, "x")
    solver.Add(2 * x <= 7)
    program.maximize("x", x)
    result = program.solve()
    assert (result.status, result.objective) == ("optimal", 3)


@pytest.mark.parametrize(("point", "status"), [(np.zeros(2), "feasible"), (None, "unknown")])
def test_when_no_solver_can_cope_the_reason_is_given(solver, program, monkeypatch, point, status):
    for module in (direct, maximise):
        monkeypatch.setattr(module, "is_small", lambda *_: False)
    monkeypatch.setattr(panel, "ask", lambda *_: Reply(point))
    monkeypatch.setattr(highs, "simplex", lambda *_: [])
    x, y = solver.NumVar(0, 9, "x"), solver.NumVar(0, 9, "y")
    solver.Add(x + y <= 9)
    program.maximize("heavy", x, weight=1e8)
    program.maximize("light", y)
    result = program.solve()
    assert result.status == status
    assert "numerical trouble" in result.reason
    assert "heavy far outweighs light; give them levels of their own" in repr(result)
    assert "time" not in result.reason


def market_split(solver, program):
    """Easy to satisfy roughly, and far too hard to prove."""
    x, random = [solver.BoolVar("") for _ in range(60)], np.random.default_rng(1)
    for k, row in enumerate(random.integers(0, 100, (7, 60)).tolist()):
        program.exactly(f"half {k}", dot(row, x), sum(row) // 2)


@on_both_backends
def test_a_time_out_keeps_the_solvers_solution(solver, program, backend):
    market_split(solver, program)
    result = program.solve(backend=backend, time_limit=1)
    assert result.status == "feasible"
    assert "time limit" in result.reason


def test_odd_arguments_work_or_are_refused_in_words(solver, program):
    x = solver.NumVar(0, 9, "x")
    program.exactly("four", x, np.int32(4), penalty=[1, np.float32(2)])
    result = program.solve(gap=np.float32(1e-4), time_limit=np.int64(60))
    assert result.value(x) == 4
    for mistake, message in [
        (lambda: result.value(solver.NumVar(0, 1, "late")), "late was added after this solve"),
        (lambda: program.exactly("g", x, 4, penalty=[1, 2, 3]), "goal g: penalty must be"),
        (lambda: program.at_least("g", x, 4, penalty="high"), "goal g: penalty must be"),
        (lambda: program.at_least("g", 1e-200 * x, 4), "goal g: it has a coefficient of 1e-200"),
        (lambda: program.solve(time_limit=None), "time_limit must be"),
        (lambda: program.tolerance("top", absolute=1), "a level is a whole number"),
        (lambda: GoalProgram("model"), "expected a pywraplp.Solver"),
        (lambda: (solver.Add(np.nan * x <= 3, "odd"), program.solve()), "constraint odd: it has"),
    ]:
        with pytest.raises(InputError, match=message):
            mistake()
