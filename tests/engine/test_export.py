"""Exported passes, read by four other solvers' own readers."""

import json
import re
import subprocess
import sys
from pathlib import Path

import highspy
import pytest
from ortools.linear_solver import pywraplp

from goalprog import GoalProgram
from tests.conftest import tool

INF = float("inf")


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def highs(path):
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    solver.run()
    return solver.getObjectiveValue()


def scip(path):
    """In a process apart from OR-Tools' own copy of SCIP."""
    script = "m = Model(); m.readProblem(sys.argv[1]); m.optimize(); print(m.getObjVal())"
    imports = "import sys; from pyscipopt import Model; "
    return float(output(sys.executable, "-c", imports + script, path).split()[-1])


def cbc(path):
    solution = path.with_suffix(".cbc")
    output(tool("cbc"), path, "solve", "solution", solution)
    return float(re.match(r"Optimal - objective value\s+(\S+)", solution.read_text())[1])


def glpk(path):
    solution = path.with_suffix(".glpk")
    output(tool("glpsol"), {".lp": "--lp", ".mps": "--freemps"}[path.suffix], path, "-w", solution)
    assert "OPTIMAL" in solution.read_text()
    return float(re.search(r"(?m)^s .* (\S+)$", solution.read_text())[1])


pytestmark = [
    pytest.mark.parametrize("form", ["lp", "mps"]),
    pytest.mark.parametrize("other", [highs, scip, cbc, glpk]),
]


def level_value(other, path):
    return other(path) * (-1 if path.suffix == ".mps" else 1)


@pytest.mark.parametrize("integer", [True, False])
def test_a_goal_program(other, form, integer, tmp_path):
    solver = pywraplp.Solver.CreateSolver("SCIP")
    x, y = solver.Var(0, 2e6, integer, "x"), solver.NumVar(-INF, INF, "y")
    below, endless = solver.Var(-INF, -2, integer, "below"), solver.Var(0, INF, integer, "endless")
    solver.NumVar(-INF, INF, "unused")
    solver.Add(x + y == 1234567.25)
    solver.Add(endless + below <= 3)
    solver.Add(endless + below >= 3)
    program = GoalProgram(solver)
    program.at_least("seven digits", x, 1234566.5, level=1)
    program.maximize("rest", y + 10 + below - endless, level=2)
    path = tmp_path / f"pass.{form}"
    path.write_text(program.solve().export(2, form))
    assert level_value(other, path) == pytest.approx(3.25 if integer else 3.75, abs=1e-6)


def test_a_run(other, form, cli, small):
    levels = json.loads(cli("run", small, "--json").stdout)["levels"]
    cli("verify", "results/small", "--export", "passes")
    values = [level_value(other, Path(f"passes/pass-{k}.{form}")) for k in (1, 2, 3)]
    assert values == pytest.approx([level["best"] for level in levels], abs=1e-7)
    assert "1,3,x0," in Path("passes/columns.csv").read_text()
