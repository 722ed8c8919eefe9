import csv
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, settings
from typer.testing import CliRunner

from goalprog import Result, score
from goalprog.cli.app import app
from tests.cases import ROOT

settings.register_profile(
    "quick",
    max_examples=14,
    derandomize=True,
    deadline=None,
    phases=[Phase.explicit, Phase.generate],
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), max_examples=1000, derandomize=False
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

CADETS = """\
cadet,source,percentile,pref_1,weight_1,pref_2,weight_2,qual_15A,qual_62E1,qual_NA
007,USAFA,0.9,15A,100,NA,40,M,I,P
NA,ROTC,0.65,62E1,100,15A,75,D,M,P
Müller,ROTC,0.2,15A,100,62E1,12,M,M,P
c4,OTS,0.45,NA,100,,,I,I,P
c5,USAFA,0.125,15A,100,NA,90,D,I,P
"""
AFSCS = """\
afsc,target,overclass,mandatory_min,percentile_min,usafa_limited
15A,2,1.1,0.65,0.35,0
62E1,3,1,1,,1
NA,1,1.5,,,0
"""
PRIORITIES = """\
version: 1
name: Small
data:
  cadets: cadets.csv
  afscs: afscs.csv
goals:
  target: {penalty: 100}
  overclass: {penalty: 75}
  mandatory: {penalty: 75}
  percentile: {penalty: 50}
  preference_order: {reward: 7e-5}
levels:
  - target
  - [mandatory, overclass, percentile]
  - preference_order
"""


@pytest.fixture
def small(tmp_path, monkeypatch):
    """A five-cadet class in the working folder. Returns its priorities file."""
    monkeypatch.chdir(tmp_path)
    for name, text in {"cadets.csv": CADETS, "afscs.csv": AFSCS, "small.yaml": PRIORITIES}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / "small.yaml"


@pytest.fixture
def cli():
    """Run a command in this process, and insist on its exit code."""

    def run(*arguments, code=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        return result

    return run


def spawn(*arguments, **options):
    """Start a command in a process of its own."""
    command = [sys.executable, str(ROOT / "cli.py"), *map(str, arguments)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def tool(*names):
    """The path of a program. Without it the test is skipped, except in CI."""
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    missing = pytest.fail if os.environ.get("GOALPROG_NEEDS_TOOLS") else pytest.skip
    return missing(f"{names[0]} is not on the PATH")


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    path = tool("chromium", "chromium-browser", "google-chrome")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


def flowing(printed):
    """Without the line breaks that the terminal put in."""
    return " ".join(printed.split())


def forge(cohort, priorities, codes, folder, status="optimal"):
    """Write any assignment as goalprog itself would, with this status on every level."""
    frame = pd.DataFrame({"cadet": cohort.cadets.ids, "afsc": codes})
    scored = score(cohort, priorities, frame)._assignment
    levels = [
        level._replace(status=status, bound=level.value if status == "optimal" else None)
        for level in scored.levels
    ]
    Result(replace(scored, levels=tuple(levels), solved=True)).write(folder)


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
