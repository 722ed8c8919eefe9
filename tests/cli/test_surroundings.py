"""Full disks, network shares, other drives, host programs, and being killed."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from ortools.linear_solver import pywraplp

import goalprog as gp
from goalprog.program.mpsolver import _is_same
from tests.cases import ROOT
from tests.conftest import spawn


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize("options", [["--json"], []])
def test_output_to_a_full_disk_is_an_error(small, options):
    with open("/dev/full", "w") as full:
        command = [sys.executable, ROOT / "cli.py", "run", small, *options]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 1
    assert done.stderr.endswith("error: the output could not be written: No space left on device\n")


def test_results_are_replaced_where_times_cannot_be_set(small, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    result = gp.solve(*gp.load(small))
    written = result.write("out")
    monkeypatch.setattr(os, "utime", refuse)
    monkeypatch.setattr(os, "chmod", refuse)
    assert result.write("out") == written


def test_a_run_opens_when_every_path_is_on_another_drive(small, monkeypatch):
    def relpath(*_):
        raise ValueError("path is on mount 'Z:', start on mount 'C:'")

    monkeypatch.setattr(os.path, "relpath", relpath)
    gp.solve(*gp.load(small)).write("out")
    summary = gp.verify("out").summary()
    assert (summary["verdict"], summary["notes"]) == ("confirmed", [])


def test_a_host_programs_own_interrupt_handler_is_left_alone(small, monkeypatch):
    monkeypatch.setattr(signal, "getsignal", lambda _: None)
    monkeypatch.delattr(signal, "signal")
    assert gp.solve(*gp.load(small)).status == "optimal"


def test_wrappers_with_and_without_swig_are_told_apart():
    one, other = (pywraplp.Solver.CreateSolver("GLOP") for _ in range(2))
    x, y, plain = one.NumVar(0, 1, "x"), other.NumVar(0, 1, "x"), object()
    pairs = (x, one.variable(0)), (plain, plain), (x, y), (plain, object())
    assert [_is_same(*pair) for pair in pairs] == [True, True, False, False]


@pytest.mark.parametrize("command", ["init", "compare"])
def test_a_usage_line_is_plain(cli, command):
    usage = cli(command, "--help").stdout.splitlines()[0]
    assert ("[]" in usage, usage.count("...")) == (False, command == "compare")


@pytest.mark.long
def test_a_sweeps_workers_end_when_it_is_killed(small):
    values = ",".join(map(str, range(1, 400)))
    with spawn("sweep", small, "--vary", f"target.penalty={values}", "--workers", 1) as parent:
        while parent.poll() is None and not list(Path().glob("results/*/journal/*.json")):
            time.sleep(0.05)
        children = psutil.Process(parent.pid).children()
        assert children
        parent.kill()
        parent.communicate(timeout=60)  # the pipes stay open for as long as any child lives
    _, left = psutil.wait_procs(children, timeout=5)  # a process closes its pipes before it ends
    assert all(child.status() == "zombie" for child in left)
