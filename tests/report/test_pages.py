"""The reports in a real browser, and users' text in every output."""

import csv
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from goalprog.words import shortened
from tests.cases import SHIPPED, cadet

AWKWARD = ["<b>x", "=1+1", "[red]", "'=2", "{=3}", "@a", "-7", "007", "\x1b[2J", "</script>"]


@pytest.fixture
def awkward(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cadets = [cadet(name, {"<i>A": "P", "=B": "P"}, ("<i>A", 100)) for name in AWKWARD]
    pd.DataFrame(cadets).replace({"'=2": "''=2"}).to_csv("cadets.csv", index=False)
    Path("afscs.csv").write_text("afsc,target\n<i>A,1\n=B,20\n")
    Path("p.yaml").write_text(
        "name: '[bold]<u>y'\ndata: .\n"
        "goals: {target: , preference_order: {reward: 1}}\nlevels: [target]"
    )
    return "p.yaml"


@pytest.fixture
def visit(browser):
    page, troubles = browser.new_page(), []
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", troubles.append)
    page.on(
        "request", lambda request: request.is_navigation_request() or troubles.append(request.url)
    )

    def go(path):
        page.goto(Path(path).resolve().as_uri())
        return page

    yield go
    assert troubles == []


def test_the_report_opens_with_its_verdict_and_can_be_searched(cli, visit, tmp_path):
    cli("run", SHIPPED / "run1.yaml", "--out", tmp_path)
    page = visit(tmp_path / "report.html")
    assert "1,923 cadets and 44 AFSCs by the weighted method, proven optimal" in page.inner_text(
        ".verdict"
    )
    assert page.locator("figure").count() == 6
    assert "295 cadets over the limit" in page.inner_text(".brief")
    assert "285.95" not in page.content()
    assert not page.locator(".technical table").is_visible()
    assert (
        page.locator(".grid tr", has_text="62EXE").locator(".miss").first.inner_text() == "\u221257"
    )
    page.fill("input[type=search]", "s0042")
    assert page.locator(".searchable tbody tr:visible td").first.inner_text() == "S0042"
    page.fill("input[type=search]", "62exe")
    assert (
        page.locator(".searchable tbody tr:visible").count() == int(page.inner_text("output")) == 28
    )


@pytest.mark.long
def test_the_brief_prints_on_one_page(cli, visit, tmp_path):
    cli("run", SHIPPED / "2022.yaml", "--out", tmp_path, "--trades")
    page = visit(tmp_path / "report.html")
    page.set_viewport_size({"width": 720, "height": 960})  # US Letter, within half-inch margins
    page.emulate_media(media="print")
    box = page.locator(".brief").bounding_box()
    assert box["y"] + box["height"] < 960
    assert "Permitted degrees gave way to Desired degrees" in page.inner_text(".cost")


def test_users_text_stays_text_in_every_page(cli, visit, awkward):
    cli("run", awkward, "--out", "run")
    cli("compare", awkward, "--out", "compare")
    cli("frontier", awkward, "target", "preference_order", "--out", ".")
    page = visit("run/report.html")
    assert page.locator(".searchable tbody td:first-child").all_text_contents() == AWKWARD
    assert page.locator("i, u").count() == 0
    page = visit("compare/report.html")
    assert page.locator("i, u, b").count() == 0
    assert "9 more top-three choices, but 9 more cadets short of the target" in page.inner_text(
        ".verdict"
    )
    assert visit("frontier.html").locator("circle").count() == 10


def test_users_text_stays_text_in_csv_excel_and_the_terminal(cli, awkward):
    printed = cli("run", awkward, "--out", "run", "--excel").stdout
    assert "[bold]<u>y: optimal" in printed
    with Path("run/assignments.csv").open(newline="") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {"'=1+1", "'@a", "'=B", "''=2", "-7"} <= cells
    column = openpyxl.load_workbook("run/results.xlsx")["assignments"]["A"][1:]
    assert [cell.value for cell in column][:8] == AWKWARD[:8]
    assert {cell.data_type for cell in column} == {"s"}
    for saved in ("run/assignments.csv", "run/results.xlsx"):
        assert json.loads(cli("score", awkward, saved, "--json").stdout)["objective"] == -11 + 100
    chains = "".join(
        cli("explain", awkward, "--cadet", name).stdout for name in ("[red]", "\x1b[2J")
    )
    assert "[red] got" in chains
    assert "\x1b" not in chains


def test_a_search_ignores_accents_and_a_print_has_everyone(browser, cli, small):
    cli("run", small, "--out", "out")
    with browser.new_page() as page:
        page.goto((small.parent / "out" / "report.html").as_uri())
        page.fill("input[type=search]", "muller")
        assert page.locator(".searchable tbody tr:visible").count() == 1
        page.emulate_media(media="print")
        assert page.locator(".searchable tbody tr:visible").count() == 5


def test_long_labels_that_start_alike_still_differ():
    names = [
        f"Machine learning for {use}" for use in ("medical imaging", "medical records", "music")
    ]
    assert shortened([*names, "Drama"], 26) == [
        "Machine …imaging",
        "Machine …records",
        names[2],
        "Drama",
    ]
