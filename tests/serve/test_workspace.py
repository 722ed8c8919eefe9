import threading

import pytest

from goalprog import load
from goalprog.serve.workspace import Workspace
from tests.conftest import edit


def solved(workspace, priorities):
    shown = []
    assert workspace.solve(0, priorities, lambda step: None, shown.append).result()
    return workspace.result(shown[-1])


def test_a_solve_that_is_overtaken_is_cancelled_and_never_shown(small, tmp_path):
    cohort, priorities = load(small)
    workspace, heard, shown = Workspace(cohort, priorities, tmp_path / "kept"), [], []
    begun, overtaken = threading.Event(), threading.Event()

    def slowly(step):
        heard.append(step.status)
        begun.set()
        overtaken.wait()

    first = workspace.solve(0, priorities, slowly, shown.append)
    begun.wait()
    second = workspace.solve(
        0, priorities.replace(method="weighted"), lambda step: None, shown.append
    )
    overtaken.set()
    assert (first.result(), second.result()) == (False, True)
    assert "optimal" not in heard
    assert {workspace.result(number).summary()["method"] for number in shown} == {"weighted"}
    assert workspace.scenarios[0].summary()["method"] == "lexicographic"


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [("cadets.csv", "c4,OTS", "c4,ROTC"), ("kept/1/assignments.csv", "c5,", "c6,")],
)
def test_a_scenario_that_no_longer_fits_is_named_and_left_as_it_is(small, tmp_path, file, old, new):
    workspace = Workspace(*load(small), tmp_path / "kept")
    workspace.store.choose_baseline(workspace.keep(solved(workspace, workspace.priorities), "Mine"))
    edit(tmp_path / file, old, new)
    again = Workspace(*load(small), tmp_path / "kept")
    assert (again.scenarios, again.baseline) == ({}, 0)
    assert [*again.store.outdated] == [1] or "is not shown" in again.store.troubles[0]
    assert again.keep(solved(again, again.priorities), "Next") == 2


def test_a_removed_scenario_is_set_aside_and_its_number_is_not_used_again(small, tmp_path):
    workspace = Workspace(*load(small), tmp_path / "kept")
    result = solved(workspace, workspace.priorities)
    workspace.remove(workspace.keep(result, "Mine"))
    assert (tmp_path / "kept/removed/1/assignments.csv").exists()
    assert workspace.keep(result, "Next") == 2
