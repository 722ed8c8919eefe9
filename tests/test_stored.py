"""Files as earlier versions stored them. They are never regenerated: they must always open."""

import json
import shutil

import pytest

from tests.cases import ROOT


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
