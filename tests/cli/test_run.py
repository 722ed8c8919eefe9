import hashlib
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import goalprog
from tests.cases import ROOT, SHIPPED
from tests.conftest import edit, rows, spawn

RESULTS = Path("results/small")


def test_run_writes_what_outside_scripts_rely_on(cli, small):
    printed = json.loads(cli("run", small, "--json").stdout)
    assert printed == json.loads((RESULTS / "summary.json").read_text())
    assert (printed["version"], printed["method"], printed["status"]) == (
        1,
        "lexicographic",
        "optimal",
    )
    # Only two can go to 62E1, and it needs three with a mandatory degree.
    assert [level["value"] for level in printed["levels"]] == [
        -100,
        -75 - 75 * 0.3,
        pytest.approx(412 * 7e-5),
    ]
    assert printed["levels"][0].keys() >= {"goals", "value", "bound", "status", "seconds"}
    assert [row[:2] for row in rows(RESULTS / "assignments.csv")] == [
        ["cadet", "afsc"],
        ["007", "15A"],
        ["NA", "62E1"],
        ["Müller", "62E1"],
        ["c4", "NA"],
        ["c5", "15A"],
    ]
    assert ["target", "62E1", "2", ">=", "3", "1", "0", "-100", "1 cadet short"] in rows(
        RESULTS / "goals.csv"
    )
    assert printed["inputs"][str(small.resolve())] == hashlib.sha256(small.read_bytes()).hexdigest()
    assert printed["versions"]["goalprog"] == goalprog.__version__


def test_the_terminal_says_what_was_missed_and_where_the_files_are(cli, small):
    result = cli("run", small, "--method", "WEIGHTED", "--backend", "cp-sat")
    assert "- Targets: 1 cadet short of the target, in 62E1." in result.stdout
    assert str(RESULTS) in result.stdout
    assert "weighted, on cp-sat" in result.stderr
    assert "proven" in result.stderr


def test_a_result_repeats_from_its_own_record_after_a_move(cli, small):
    first = json.loads(cli("run", small, "--method", "tiered", "--json").stdout)
    moved = shutil.copytree(small.parent, small.parent.with_name(small.parent.name + "-moved"))
    small.with_name("cadets.csv").unlink()
    again = json.loads(
        cli("run", moved / RESULTS / "resolved.yaml", "--out", moved / RESULTS, "--json").stdout
    )
    assert (again["method"], again["assignment_sha256"]) == ("tiered", first["assignment_sha256"])


@pytest.mark.parametrize(
    ("change", "arguments", "code", "message"),
    [
        (("penalty: 100", "penalty: lots"), [], 2, "line 7"),
        (
            ("penalty: 100", "hard: true"),
            [],
            3,
            "target: 62E1 needs 3 cadets, and only 2 can go there",
        ),
        (("Small", "Hurried"), ["--time-limit", "0"], 4, "no assignment was found"),
        (("Small", "Hurried"), ["--time-limit", "nan"], 2, "--time-limit"),
    ],
)
def test_a_failed_run_says_why_and_leaves_earlier_results(
    cli, small, change, arguments, code, message
):
    cli("run", small)
    before = {path: path.read_bytes() for path in RESULTS.iterdir()}
    edit(small, *change)
    failure = cli("run", small, "--json", *arguments, code=code)
    assert message in failure.stderr
    assert failure.stdout == ""
    assert {path: path.read_bytes() for path in RESULTS.iterdir()} == before


def test_a_file_left_from_an_earlier_run_is_pointed_out(cli, small):
    cli("run", small, "--excel")
    assert "results.xlsx is not from this run" in cli("run", small).stderr


def test_an_output_never_replaces_an_input(cli, small):
    small.with_name("afscs.csv").rename("goals.csv")
    edit(small, "afscs.csv", "goals.csv")
    assert "this is an input" in cli("run", small, "--out", ".", code=2).stderr
    cli("init", "demo", "--cadets", 20)
    assert "overwrites nothing" in cli("init", "demo", code=2).stderr


def test_the_main_job_is_proven_and_repeats_in_another_process(cli, tmp_path):
    other = spawn("run", "priorities/2022.yaml", "--out", tmp_path / "other", cwd=ROOT)
    summary = json.loads(cli("run", SHIPPED / "2022.yaml", "--out", tmp_path, "--json").stdout)
    other.communicate()
    assert [level["status"] for level in summary["levels"]] == ["optimal"] * 8
    assert rows(tmp_path / "assignments.csv") == rows(tmp_path / "other" / "assignments.csv")


@pytest.mark.long
@pytest.mark.parametrize("method", ["lexicographic", "tiered"])
def test_ctrl_c_writes_the_best_so_far(method, tmp_path):
    file = tmp_path / "slow.yaml"  # Table 1's weights take minutes to prove without a gap
    file.write_text(f"extends: {SHIPPED / 'table1.yaml'}\nlevels: [target]\nsolver: {{gap: 0}}")
    process = spawn("run", file, "--method", method, "--out", tmp_path)
    next(line for line in process.stderr if "proven" in line)
    process.send_signal(signal.SIGINT)
    process.communicate()
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (process.returncode, summary["status"], summary["interrupted"]) == (
        130,
        "feasible",
        True,
    )
    assert all(row[1] for row in rows(tmp_path / "assignments.csv"))


def test_help_and_version_load_nothing_heavy():
    process = spawn("--version", env={"PYTHONPROFILEIMPORTTIME": "1"})
    version, imports = process.communicate()
    assert version == f"goalprog {goalprog.__version__}\n"
    assert "typer" in imports
    assert "numpy" not in imports


def test_what_a_solver_prints_stays_out_of_the_json(small):
    script = """
import os
from goalprog.cli.app import main
from goalprog.engine import levels
honest = levels.maximise
levels.maximise = lambda *arguments: os.write(1, b"noise") and honest(*arguments)
main()
"""
    command = [sys.executable, "-c", script, "run", str(small), "--json"]
    done = subprocess.run(command, capture_output=True, check=True, text=True)
    assert json.loads(done.stdout)["status"] == "optimal"
    assert "noise" in done.stderr
