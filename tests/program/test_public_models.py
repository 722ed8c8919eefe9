"""Netlib, MIPLIB 3 and vOptLib, against their published answers."""

import numpy as np
import pytest
from ortools.linear_solver import pywraplp

from benchmarks.linear_models import PUBLIC, public, public_answers, to_program
from goalprog import GoalProgram
from tests.differential.sparse import check_point

pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(not PUBLIC.is_dir(), reason="the models in ../shared/models are not here"),
]
HOLD_SENSITIVITY = 6e-3
"""The reference let each level slip by 1e-9 of its value, which buys later ones this share."""


def instances(collection):
    files = sorted((PUBLIC / collection).glob("*.mps.gz"))
    return [(collection, file.name.removesuffix(".mps.gz")) for file in files]


@pytest.mark.parametrize(("collection", "name"), instances("netlib") + instances("miplib3"))
def test_three_levels_are_proven_and_right(collection, name, capfd):
    model, answer = public(collection, name), public_answers(collection)[name]
    program, variables = to_program(model)
    result = program.solve()
    assert (result.status, capfd.readouterr()) == ("optimal", ("", ""))
    check_point(model, np.array([result.value(x) for x in variables]))
    first, *later = (-level["value"] for level in result.levels)
    assert first == pytest.approx(float(answer["published_optimum"]), rel=1e-5)
    if answer["highs_status"] == "Optimal":
        theirs = [float(answer[f"highs_level{k}"]) for k in (2, 3)]
        assert later == pytest.approx(theirs, rel=HOLD_SENSITIVITY, abs=1e-5)


@pytest.mark.parametrize(("collection", "name"), instances("netlib-infeasible"))
def test_an_infeasible_model_has_an_irreducible_conflict(collection, name):
    result = to_program(public(collection, name))[0].solve()
    assert result.status == "infeasible"
    conflict = result.conflict()
    assert conflict
    assert conflict.irreducible


def front(solver, add_goal, objectives):
    program = GoalProgram(solver)
    for level, objective in enumerate(objectives):
        add_goal(program, f"goal {level}", objective, level=level)
    curve = program.solve().frontier("goal 0", "goal 1", points=0)
    assert curve.attrs["complete"]
    return sorted(curve[["goal 0", "goal 1"]].to_numpy().tolist())


def test_a_knapsacks_front_is_the_published_one():
    numbers = np.loadtxt(PUBLIC / "voptlib" / "2KP50-11.dat")
    solver = pywraplp.Solver.CreateSolver("SCIP")
    x = [solver.BoolVar("") for _ in range(int(numbers[0]))]
    *profits, weight = numbers[3:-1].reshape(3, -1) @ x
    solver.Add(weight <= numbers[-1])
    published = np.loadtxt(PUBLIC / "voptlib" / "2KP50-11.min").tolist()
    assert front(solver, GoalProgram.maximize, profits) == sorted(published)


@pytest.mark.parametrize("name", ["sppnw41", "sppnw32", "sppnw15"])
def test_a_set_partitioning_front_is_the_published_one(name):
    _, *lines = (PUBLIC / "voptlib" / f"bio{name}.txt").read_text().strip().splitlines()
    solver, costs, covers = pywraplp.Solver.CreateSolver("SCIP"), [[], []], {}
    for line in lines:
        (first, second, _, *rows), x = map(int, line.split()), solver.BoolVar("")
        costs[0].append(first * x)
        costs[1].append(second * x)
        for row in rows:
            covers.setdefault(row, []).append(x)
    for cover in covers.values():
        solver.Add(solver.Sum(cover) == 1)
    published = np.loadtxt(PUBLIC / "voptlib" / f"Y_N_{name}.txt", skiprows=2).tolist()
    assert front(solver, GoalProgram.minimize, map(solver.Sum, costs)) == sorted(published)
