"""Classes made outside this project, against optima found without it."""

import json

import pytest

from benchmarks.jobs import JOBS
from goalprog import load, solve
from tests.cases import OUTSIDE, SHIPPED, needs_outside_data

pytestmark = [needs_outside_data, pytest.mark.long]


def check(name, job, backend, tmp_path):
    file = tmp_path / "job.yaml"
    file.write_text(JOBS[job].priorities(OUTSIDE / name, backend=backend))
    result = solve(*load(file))
    wanted = json.loads((OUTSIDE / "reference.json").read_text())[name][job]
    closeness = {"abs": 1e-4} if job == "lexicographic" else {"rel": 2e-6}
    assert result.status == "optimal"
    assert list(result.levels["value"]) == pytest.approx(wanted, **closeness)


@pytest.mark.parametrize("job", ["run1", "run2", "lexicographic"])
@pytest.mark.parametrize("name", ["class-a", "class-b", "class-c"])
def test_scip_reaches_the_reference(name, job, tmp_path):
    check(name, job, "scip", tmp_path)


def test_cp_sat_reaches_run_1(tmp_path):
    check("class-a", "run1", "cp-sat", tmp_path)


def test_one_line_spreads_the_surplus_in_proportion(tmp_path):
    def excess(spread):
        file = tmp_path / "spread.yaml"
        file.write_text(
            f"extends: {SHIPPED / '2022.yaml'}\ndata: {OUTSIDE / 'class-c'}\n"
            f"goals: {{overclass: {{spread: {spread}}}}}"
        )
        goals = solve(*load(file)).goals.set_index("afsc")
        over, target = (
            goals[goals["goal"] == "overclass"]["shortfall"],
            goals[goals["goal"] == "target"]["required"],
        )
        return (over / target)[target >= 40]

    assert excess("no").max() > 0.3
    assert excess("yes").max() < 0.2
