import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from goalprog import load, solve
from goalprog.analysis.sweep import running
from goalprog.analysis.sweep.findings import Sweep
from goalprog.analysis.sweep.journal import Journal
from goalprog.analysis.sweep.scenarios import scenarios
from goalprog.analysis.sweep.tasks import ScenarioResult, perform
from goalprog.instance.pairs import Pairs
from goalprog.methods.problem import Problem
from tests.cases import ROOT, forever
from tests.conftest import edit, spawn

ORDERS = ["--orders", "target,2,preference_order"]


def test_every_order_matches_its_own_run_and_shares_its_start(small, tmp_path):
    cohort, priorities = load(small)
    planned = scenarios(
        priorities, cohort.terms, ["1", "2", "3"], {"preference_order.tolerance.absolute": ["0"]}
    )
    runner = running.Runner(
        Problem.of(cohort, priorities), planned, Journal(tmp_path / "journal", cohort)
    )
    runner.run(2, None, forever())
    assert (len(planned), runner.solves) == (6, 3 + 6 + 6)
    for scenario in planned:
        alone = solve(cohort, scenario.priorities).assignments["afsc"]
        assert list(map(cohort.code, runner.results[scenario.name].chosen.place)) == list(alone)


def test_outcomes_are_grouped_and_a_sweep_resumes(cli, small):
    found = json.loads(cli("sweep", small, *ORDERS, "--json").stdout)
    assert [row["outcome"] for row in found["scenarios"]] == [1, 1, 1, 1, 2, 2]
    assert all(row["non_dominated"] for row in found["scenarios"])
    assert [row["cadet"] for row in found["stable"]] == ["007", "NA", "c4", "c5"]
    next(Path("results/small-sweep/journal").iterdir()).write_text("cut off")
    again = cli("sweep", small, *ORDERS, "--json")
    assert "3 solves; 5 scenarios were already done" in again.stderr
    assert json.loads(again.stdout) == found
    edit(small.with_name("cadets.csv"), "0.45", "0.46")
    assert "0 scenarios were already done" in cli("sweep", small, *ORDERS).stderr


def test_a_failed_scenario_does_not_stop_the_rest(cli, small):
    small.write_text(
        "data: .\nmethod: weighted\ngoals: {target: , preference_order: {reward: 0}}\n"
        "usafa_limit: off"
    )
    found = json.loads(
        cli(
            "sweep",
            small,
            "--vary",
            "target.hard=yes,no",
            "--vary",
            "preference_order.reward=1e-4,1",
            "--json",
        ).stdout
    )
    assert [row["status"] for row in found["scenarios"]] == [
        "failed",
        "failed",
        "optimal",
        "optimal",
    ]
    assert "62E1 needs 3 cadets" in found["failures"]["target.hard=yes, preference_order.reward=1"]
    assert "62E1 needs 3" in cli("sweep", small, "--vary", "target.hard=yes", code=3).stderr


def test_an_outcome_that_another_beats_on_every_goal_is_dominated(small):
    best, worse = (ScenarioResult(Pairs.one_each([0, 1, 1, 2, c5]), "optimal") for c5 in (0, 2))
    sweep = Sweep(Problem.of(*load(small)), {"best": best, "worse": worse})
    assert [scored.dominated for scored in sweep.solved.values()] == [False, True]


def dying(cohort, priorities, depth, parent):
    if priorities.seed == 13:
        os._exit(1)
    return perform(cohort, priorities, depth, parent)


@pytest.mark.long
def test_a_worker_that_dies_fails_only_its_own_scenario(cli, small, monkeypatch):
    monkeypatch.setattr(running, "perform", dying)
    monkeypatch.syspath_prepend(ROOT)
    found = json.loads(
        cli("sweep", small, "--vary", "seed=1,13,2", "--workers", 2, "--json").stdout
    )
    assert [row["status"] for row in found["scenarios"]] == ["optimal", "failed", "optimal"]


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_table(cli, small):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    cli("sweep", small, *ORDERS, "--out", "local")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        cli("sweep", small, *ORDERS, "--out", "dask", "--dask", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 15
    for name in ("sweep.csv", "stable.csv"):
        assert Path("dask", name).read_bytes() == Path("local", name).read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--orders", "target,targt"], "did you mean target?"),
        (["--vary", "target.penalti=1,2"], "did you mean penalty?"),
        (["--vary", "target.penalty=1,-2"], "scenario target.penalty=-2"),
        (["--vary", "target.penalty"], "write a setting and its values"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_solve(cli, small, arguments, message):
    assert message in cli("sweep", small, *arguments, code=2).stderr


@pytest.fixture
def scheduler():
    """A Dask scheduler in a process of its own, with one worker, and its address."""
    pytest.importorskip("distributed", reason="the dask extra is not installed")

    def start(role, *options):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *options]
        return subprocess.Popen(command, stderr=subprocess.PIPE, text=True)

    with start("scheduler", "--port", "0") as process:
        address = next(line for line in process.stderr if "Scheduler at" in line).split()[-1]
        with start("worker", address, "--nthreads", "1", "--no-nanny") as worker:
            yield process, address
            worker.kill()
        process.kill()


@pytest.mark.long
@pytest.mark.parametrize("mishap", ["scheduler", "interrupt"])
def test_a_sweep_that_is_cut_short_keeps_what_it_has(cli, small, mishap, request):
    arguments = ["sweep", small, "--vary", f"seed={','.join(map(str, range(30)))}", "--json"]
    lost, address = request.getfixturevalue(mishap) if mishap == "scheduler" else (None, None)
    sweep = spawn(*arguments, *(["--dask", address] if lost else ["--workers", 1]))
    next(line for line in sweep.stderr if "1/30" in line)
    lost.kill() if lost else sweep.send_signal(signal.SIGINT)
    said, errors = sweep.communicate()
    found = json.loads(said)
    assert sweep.returncode == (130 if mishap == "interrupt" else 1)
    assert "Traceback" not in errors
    assert ("went away" in errors and "to resume" in errors) == (mishap == "scheduler")
    assert {row["status"] for row in found["scenarios"]} == {"optimal", "not run"}
    assert not found["failures"]
    done = 30 - len(found["not_run"])
    assert f"{done} scenarios were already done" in cli(*arguments, "--workers", 1).stderr
