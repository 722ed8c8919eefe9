"""Every command at 80 columns."""

import re
from pathlib import Path

import pytest

from goalprog.report.terminal import Terminal
from goalprog.tables.view import View
from tests.cases import SHIPPED
from tests.conftest import edit, flowing

RAW_KEY = re.compile(r"\b[a-z]+(?:_[a-z0-9]+)+\b")


@pytest.mark.long
def test_every_command_fits_and_shows_no_key(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    cli("init", "c", "--cadets", 100)
    file = "c/priorities.yaml"
    for command in [
        f"run {file} --out o --trades",
        f"run {file} --method tiered",
        f"compare {file}",
        f"score {file} o",
        "verify o",
        "explain o --goal permitted",
        "explain o --cadet S002",
        f"frontier {file} desired,permitted preference_order --points 3",
        f"replan {file} o",
        f"sweep {file} --orders 7,8 --vary usafa_min.penalty=1,2 --workers 1",
        f"normalise {file}",
        f"greedy {file} --gap 0.1",
        f"targets {file}",
    ]:
        result = cli(*command.split())
        lines = [own for own in result.output.splitlines() if not own.startswith("warning:")]
        assert max(map(len, lines)) <= 80, command
        assert RAW_KEY.findall(result.output) == [], command


@pytest.mark.long
def test_the_readmes_comparison_is_what_the_command_prints(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = flowing(cli("compare", SHIPPED / "2022.yaml", SHIPPED / "run2.yaml").stdout)
    readme = (SHIPPED.parent / "README.md").read_text(encoding="utf-8")
    table = re.findall(r"(?m)^\| (.*) \| \**([\d,]+)\** \| \**([\d,]+)\** \|$", readme)
    assert len(table) > 5
    assert [row for row in table if " ".join(row) not in printed] == []


def test_a_wide_table_is_parted_and_no_number_is_split(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    numbers = [1_234_567.891 + k for k in range(14)]
    header = ["What", *(f"A heading of several words {k}" for k in range(14))]
    Terminal().table(View("Wide", header, [["a long label " * 5, *numbers]]))
    printed = capsys.readouterr().out
    assert max(map(len, printed.splitlines())) <= 80
    assert re.findall(r"[\d,]+\.\d+", printed) == [f"{own:,}" for own in numbers]


def test_a_title_is_shown_and_can_be_asked_about(cli, small):
    edit(small, "goals:", "titles: {Target: Fill every field, percentile: Merit}\ngoals:")
    printed = flowing(cli("run", small, "--out", "o").output)
    assert "- Fill every field: 1 cadet short, in 62E1." in printed
    assert "Merit" in printed
    assert (
        "Fill every field: 62E1 needs" in cli("explain", "o", "--goal", "fill every field").stdout
    )
    assert "\ntarget,62E1," in Path("o/goals.csv").read_text(encoding="utf-8")
    edit(small, "target: {penalty: 100}", "target: {title: Quotas}")
    assert "goes under the top-level key titles" in cli("check", small, code=2).stderr
