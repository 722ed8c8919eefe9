"""Files as earlier versions stored them. They are never regenerated: they must always open."""

import json
import shutil
from pathlib import Path

import pytest

import goalprog as gp
from goalprog.serve.scenarios import ScenarioStore
from tests.cases import ROOT
from tests.conftest import rows


@pytest.mark.parametrize(
    "stored", sorted((ROOT / "tests" / "stored").glob("format-*")), ids=lambda path: path.name
)
def test_a_stored_run_opens_whole(cli, stored, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(stored, tmp_path / "copy"))
    saved = json.loads((stored / "run" / "summary.json").read_text())
    for priorities in ("priorities.yaml", "run/resolved.yaml"):
        again = json.loads(cli("run", priorities, "--json").stdout)
        assert again["objective"] == pytest.approx(saved["objective"])
    entry, _ = json.loads(cli("compare", "run", "priorities.yaml", "--json").stdout)["entries"]
    assert (entry["status"], entry["objective"]) == ("optimal", pytest.approx(saved["objective"]))
    assert json.loads(cli("verify", "run", "--json").stdout)["verdict"] == "confirmed"
    assert "007 got" in cli("explain", "run", "--cadet", "007").stdout


RELEASE = ROOT / "tests" / "stored" / "release-0.2.0"


@pytest.mark.parametrize("name", ["students", "two-sided"])
def test_a_released_file_writes_what_it_wrote_and_its_run_still_opens(
    cli, name, tmp_path, monkeypatch
):
    monkeypatch.chdir(shutil.copytree(RELEASE / name, tmp_path / "copy"))
    cli("run", "priorities.yaml", "--out", "again")
    for table in ("assignments.csv", "goals.csv"):
        assert Path("again", table).read_bytes() == Path("run", table).read_bytes()
    then, now = (json.loads(Path(run, "summary.json").read_text()) for run in ("run", "again"))
    assert then.keys() == now.keys() - {"blocking"}
    assert [level["goals"] for level in then["levels"]] == [
        level["goals"] for level in now["levels"]
    ]
    assert then["priorities"]["goals"] == now["priorities"]["goals"]
    assert then["priorities"].keys() == now["priorities"].keys()
    assert json.loads(cli("verify", "run", "--json").stdout)["verdict"] == "confirmed"


def test_a_released_scenario_and_journal_still_open(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASE / "two-sided", tmp_path / "copy"))
    cohort, priorities = gp.load("priorities.yaml")
    store = ScenarioStore(Path("scenarios"), cohort)
    assert (list(store.results), store.troubles) == ([1], [])

    told, orders = [], rows(Path("sweep/sweep.csv"))[1][0].split(" > ")
    found = gp.sweep(
        cohort, priorities, orders=orders, journal="sweep/journal", progress=told.append
    )
    assert told[-1].message == "0 solves; 2 scenarios were already done."
    found.write("again")
    for table in ("sweep.csv", "stable.csv"):
        assert Path("again", table).read_bytes() == Path("sweep", table).read_bytes()
