"""Linear and mixed models of ordinary size and numbers, against a referee on other solvers."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from ortools.linear_solver import pywraplp
from scipy.sparse import csr_array, eye_array, hstack, kron

from benchmarks import linear_models as models
from benchmarks.linear_models import INF, Model, family, to_program
from goalprog import GoalProgram, InputError
from goalprog.engine.search import direct, maximise
from goalprog.engine.solvers import highs, panel, scip
from goalprog.engine.solvers.interface import Reply
from tests.differential import sparse


@pytest.fixture
def solver():
    return pywraplp.Solver.CreateSolver("SCIP")


def with_one_integer(model):
    """The same optimum, but by way of the solvers for mixed models."""
    for goal in model.goals:
        goal.matrix = hstack([goal.matrix, csr_array((len(goal.targets), 1))], format="csr")
    return replace(
        model,
        lower=np.append(model.lower, 0),
        upper=np.append(model.upper, 1),
        integer=np.append(model.integer, True),
        matrix=hstack([model.matrix, csr_array((len(model.row_lower), 1))], format="csr"),
    )


def stock_forced_to_zero():
    """In each product's first week, demand takes all that can be made."""
    model = models.production(40, 9)
    made, sold = np.arange(0, 360, 9), np.arange(720, 1080, 9)
    model.upper[made] = model.lower[sold] = 60
    model.upper[360:720] = INF
    return model


def growth_with_tiny_inputs(goods=20, years=8):
    """Making one good uses between 3e-6 and 0.03 of each other."""
    rng, size = np.random.default_rng(1), goods * years
    inputs = (10 ** rng.uniform(-5.5, -1.5, (goods, goods))).round(6)
    carried = eye_array(size, k=-goods) - eye_array(size)
    matrix = hstack([kron(eye_array(years), 0.9 * np.eye(goods) - inputs), carried], format="csr")
    upper = np.append(rng.choice([3e3, 5e4, 1e6], size), np.full(size, 1e6))
    worth = family("minimize", 1, np.append(-rng.integers(1, 9, size), np.zeros(size))[None])
    return Model(0 * upper, upper, upper < 0, matrix, np.zeros(size), np.zeros(size), [worth])


MODELS = {
    "production": lambda: models.production(12, 26),
    "reservoirs": lambda: models.reservoirs(4, 60),
    "dense": lambda: models.dense(30, 40),
    "forced to zero": stock_forced_to_zero,
    "tiny inputs": growth_with_tiny_inputs,
}


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("backend", ["highs", "glop", "scip"])
def test_an_ordinary_linear_program_is_proven_in_silence(name, backend, capfd):
    assert sparse.trial(MODELS[name](), backend=backend) == "optimal"
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", MODELS)
def test_so_is_a_mixed_one(name):
    assert sparse.trial(with_one_integer(MODELS[name]())) == "optimal"


def test_a_linear_program_needs_neither_scaling_nor_fractions(monkeypatch):
    monkeypatch.delattr(panel, "ask")
    monkeypatch.delattr(direct, "solve_exactly")
    assert to_program(models.dense(30, 40))[0].solve().status == "optimal"


def test_a_mixed_model_is_tried_as_stated_if_scaling_fails(monkeypatch):
    for name in ("scip", "highs"):
        monkeypatch.setitem(panel.SOLVERS, name, lambda *_: Reply())
    assert sparse.trial(with_one_integer(models.production(12, 26))) == "optimal"


def test_scips_errors_are_not_printed(capfd):
    def print_an_error():
        scip._library().SCIPmessagePrintError(b"trouble\n")

    with scip._errors_unprinted():
        print_an_error()
    assert capfd.readouterr().err == ""
    print_an_error()
    assert capfd.readouterr().err == "trouble\n"


def test_glop_refuses_integers(solver):
    program = GoalProgram(solver)
    program.maximize("trucks", solver.IntVar(0, 3, "n"))
    with pytest.raises(InputError, match="n is an integer"):
        program.solve(backend="glop")


@pytest.mark.parametrize(
    ("is_binary", "coefficient", "cause", "words"),
    [
        (True, 1e9, "big_m", "big M"),
        (False, 1e9, "far_apart_coefficients", "coefficients a million times apart"),
        (True, 10, "numerics", "another back end"),
    ],
)
def test_a_reason_names_only_what_the_model_has(
    solver, monkeypatch, is_binary, coefficient, cause, words
):
    for module in (direct, maximise):
        monkeypatch.setattr(module, "is_small", lambda *_: False)
    monkeypatch.setattr(panel, "ask", lambda *_: Reply())
    monkeypatch.setattr(highs, "simplex", lambda *_: [])
    x, y = solver.NumVar(0, 9, "x"), solver.Var(0, 1, is_binary, "y")
    solver.Add(x <= coefficient * y)
    program = GoalProgram(solver)
    program.maximize("x", x)
    result = program.solve()
    assert (result.status, result.cause, result.levels[0]["cause"]) == ("unknown", cause, cause)
    assert words in result.reason
    assert ("big M" in result.reason) == (cause == "big_m")
    assert "gap" not in result.reason


def schedule_with_a_cycle(solver, tasks, cycle):
    """Each task follows three earlier ones, except that `cycle` of them wait for each other."""
    rng, starts = np.random.default_rng(0), [solver.NumVar(0, INF, f"t{i}") for i in range(tasks)]
    for i in range(cycle):
        solver.Add(starts[(i + 1) % cycle] >= starts[i] + 2.5, f"cycle {i}")
    for i in range(cycle, tasks):
        for j in set(rng.integers(0, i, 3).tolist()):
            solver.Add(starts[i] >= starts[j] + rng.integers(1, 9))
    program = GoalProgram(solver)
    program.minimize("end", starts[-1])
    return program.solve()


@pytest.mark.parametrize("tasks", [500, pytest.param(10_000, marks=pytest.mark.long)])
def test_a_conflict_is_the_one_cycle(solver, tasks):
    conflict = schedule_with_a_cycle(solver, tasks, 60).conflict()
    assert [line.split(":")[0] for line in conflict] == [f"cycle {i}" for i in range(60)]
    assert (conflict.bounds, conflict.irreducible) == ((), True)


def test_a_conflict_says_when_it_was_cut_short(solver):
    conflict = schedule_with_a_cycle(solver, 500, 60).conflict(time_limit=1e-9)
    assert not conflict.irreducible
    assert "cut short" in str(conflict)


def test_a_conflict_names_the_bounds_that_take_part(solver):
    x, y, z = solver.NumVar(0, 4, "x"), solver.NumVar(3, 9, "y"), solver.NumVar(0, 1, "z")
    solver.Add(x - y >= 2, "lead")
    solver.Add(x + z <= 20, "room")
    program = GoalProgram(solver)
    program.maximize("z", z)
    conflict = program.solve().conflict()
    assert (list(conflict), conflict.bounds) == (["lead: x >= y + 2"], ("x <= 4", "y >= 3"))


@pytest.fixture(scope="module", params=[(10, 26), pytest.param((65, 52), marks=pytest.mark.long)])
def plan(request):
    return to_program(models.production(*request.param))[0].solve()


def test_an_explanation_has_the_largest_changes_first_and_no_noise(plan):
    missed = plan.goals.query("goal == 'goal 1' and shortfall > 0")
    why = plan.explain("goal 1", missed.key[missed.shortfall.idxmax()])
    assert (why.proven, why.unavoidable) == (True, 0)
    figures = [line.replace(",", "").split()[-4::3] for line in why.changes]
    sizes = [abs(float(now) - float(then)) for now, then in figures]
    assert all(larger >= smaller - 1e-4 for larger, smaller in pairwise(sizes))
    assert sizes[-1] > 1e-4
    moved = (why.alternative.goals.worth - plan.goals.worth).abs()
    assert len(sizes) == (moved > 1e-4).sum() < len(moved) / 10


def test_a_frontier_has_no_dominated_point(plan):
    curve = plan.frontier("goal 0", "goal 1", points=6)
    assert len(curve) == 6
    assert curve.proven.all()
    assert (np.diff(curve["goal 0"]) > 1).all()
    assert (np.diff(curve["goal 1"]) < -1).all()


def test_goals_that_agree_have_a_frontier_of_one_point():
    model = models.reservoirs(4, 60)
    model.goals.append(replace(model.goals[0], penalties=model.goals[0].penalties / 3, level=9))
    assert len(to_program(model)[0].solve().frontier("goal 0", "goal 4")) == 1


def test_a_conflict_among_integers_names_them_and_no_needless_bound(solver):
    trucks, tons = solver.IntVar(0, 10, "trucks"), solver.NumVar(0, 70, "tons")
    solver.Add(tons == 24 * trucks, "full")
    solver.Add(tons >= 50, "order")
    program = GoalProgram(solver)
    program.minimize("tons", tons)
    assert program.solve().conflict().bounds == ("tons <= 70", "trucks is an integer")


@pytest.mark.parametrize("method", ["weighted", "minimax"])
def test_relative_goals_beside_a_cost_in_millions_are_proven(method):
    model = models.production(12, 26)
    for bounds in (model.upper, model.row_upper, *(goal.targets for goal in model.goals)):
        bounds *= 1e5
    model.goals[1].penalties /= model.goals[1].targets
    model.goals[0].penalties *= 100
    result = to_program(model)[0].solve(method)
    assert result.status == "optimal"
    assert abs(result.objective) > 1e14 * model.goals[1].penalties.min()
