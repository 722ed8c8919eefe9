"""No command loses what another wrote."""

import json
from pathlib import Path

from tests.conftest import edit

OUT = Path("results/small")


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_an_analysis_leaves_a_runs_files_alone(cli, small):
    cli("run", small)
    before = files(OUT)
    cli("compare", small, "--out", OUT)
    cli("frontier", small, "target", "preference_order", "--out", OUT)
    assert files(OUT).items() >= before.items()
    assert {"comparison.html", "frontier.html"} <= files(OUT).keys()
    assert not (OUT / "earlier").exists()


def test_the_same_run_again_keeps_nothing_and_another_class_keeps_everything(cli, small):
    cli("run", small)
    assert "warning" not in cli("run", small, "--excel").stderr
    before = files(OUT)
    assert not (OUT / "earlier").exists()

    original = Path("cadets.csv").read_bytes()
    edit(Path("cadets.csv"), "c5,", "c6,")
    last = cli("run", small).stderr.splitlines()[-1]
    assert last.startswith("warning: ")
    assert str(OUT / "earlier" / "1") in last
    assert files(OUT / "earlier" / "1") | {"resolved.yaml": before["resolved.yaml"]} == before
    assert "results.xlsx" not in files(OUT)
    Path("cadets.csv").write_bytes(original)
    cli("verify", OUT / "earlier" / "1")
    cli("check", OUT / "earlier" / "1" / "resolved.yaml")


def test_other_settings_are_kept_with_a_note(cli, small):
    cli("run", small)
    said = cli("run", small, "--method", "weighted").stderr
    assert "note: results/small held results of other" in said.replace("\\", "/")
    assert json.loads((OUT / "earlier/1/summary.json").read_text())["method"] == "lexicographic"


def test_a_run_keeps_a_comparisons_report(cli, small):
    cli("compare", small, "--out", OUT)
    report = (OUT / "report.html").read_bytes()
    cli("run", small)
    assert files(OUT / "earlier" / "1") == {"report.html": report}
