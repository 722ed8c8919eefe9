"""The page in a real browser, against the command line."""

import json
from pathlib import Path

import openpyxl
import pytest

from tests.cases import SHIPPED
from tests.conftest import edit, flowing, rows
from tests.serve.pages import change, download, figures, order, settled


@pytest.mark.long
def test_reordering_the_shipped_levels_gives_the_command_lines_figures(
    opened, cli, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    levels = "target, mandatory, overclass, usafa, percentile, [desired, permitted]"
    levels += ", preference_order, preference"
    Path("swapped.yaml").write_text(f"extends: {SHIPPED / '2022.yaml'}\nlevels: [{levels}]")
    expected = json.loads(cli("run", "swapped.yaml", "--json").stdout)
    compared = flowing(cli("compare", SHIPPED / "2022.yaml", "results/swapped").stdout)
    with opened(SHIPPED / "2022.yaml") as page:
        assert figures(page)["First choices"] == ["591", "591"]
        page.locator(".grip").nth(7).drag_to(
            page.locator(".card").nth(6), target_position={"x": 99, "y": 3}
        )
        shown = figures(settled(page))
        assert order(page)[6:] == [["preference_order"], ["preference"]]
        assert (
            shown["First choices"] == ["591", f"{round(expected['top_1'] * 1923)}"] != ["591"] * 2
        )
        for label, cells in shown.items():
            assert " ".join([label, *cells]) in compared
        for difference in page.locator("#change li").all_inner_texts():
            assert difference in compared
        assert page.locator(".card[data-status=optimal]").count() == 8

        page.click(".grid [data-goal=preference][data-place='13N']")
        page.wait_for_selector("#answer:has-text('It gave way to level')")
        asked = cli("explain", "results/swapped", "--goal", "preference", "--afsc", "13N").stdout
        assert flowing(page.inner_text("#answer")) == flowing(asked)
        page.click("#close")

        again = json.loads(cli("run", download(page, "priorities"), "--json").stdout)
        assert again["assignment_sha256"] == expected["assignment_sha256"]


def test_levels_are_moved_merged_and_parted_by_keyboard_and_by_dragging(opened, small):
    middle = ["mandatory", "overclass", "percentile"]
    with opened(small) as page:
        page.locator(".grip").first.press("ArrowDown")
        page.keyboard.press("ArrowDown")
        assert order(settled(page)) == [middle, ["preference_order"], ["target"]]
        assert page.inner_text("#spoken") == "Targets is now level 3."
        page.keyboard.press("Shift+ArrowUp")
        assert order(settled(page)) == [middle, ["preference_order", "target"]]
        page.click("summary:has-text('Overclass limits')")
        page.locator(".separate:visible").click()
        settled(page).locator(".grip").nth(2).drag_to(page.locator(".card").first)
        merged = [["mandatory", "percentile", "preference_order", "target"], ["overclass"]]
        assert order(settled(page)) == merged
        page.reload()
        assert order(settled(page)) == merged


def test_a_changed_scenario_survives_a_restart_and_repeats_from_its_download(opened, cli, small):
    own_files = {path: path.read_bytes() for path in small.parent.iterdir()}
    with opened(small) as page:
        change(page, "goals.target.penalty", "7")
        change(page, "levels.1.tolerance.relative", "50%")
        change(page, "targets.15A", "1")
        page.click("#pins summary")
        page.click("#add-pin")
        page.fill(".pin input", "007")
        page.select_option(".pin select", "NA")
        settled(page).fill("[name=name]", "Pinned")
        page.click("[data-act=baseline]")
        page.wait_for_selector("th:has-text('Pinned') small:text('baseline')")
        page.check("[value=weighted]")
        settled(page).click("[data-act=keep]")
        page.wait_for_selector("th:has-text('Scenario 2')")
        before = figures(page)
    with opened(small) as page:
        page.wait_for_selector("#change:has-text('Against Pinned')")
        assert page.locator("#scenarios th bdi").all_inner_texts() == [
            "Pinned",
            "Now",
            "As in the file",
            "Scenario 2",
        ]
        assert {k: [own[0], *own[2:]] for k, own in figures(page).items()} == {
            k: [own[0], *own[2:]] for k, own in before.items()
        }
        assert "007" in page.locator("#found [data-person]").all_inner_texts()
        file, book, report = (
            download(page, own, 0) for own in ("priorities", "workbook", "report")
        )
        page.locator("#scenarios [data-act=open]").first.click()
        page.wait_for_selector(".pin")
        assert settled(page).input_value("[name='levels.1.tolerance.relative']") == "50%"
        page.locator("[data-person='007']").click()
        page.wait_for_selector("#answer:has-text('pinned elsewhere')")
    summary = json.loads(cli("run", file, "--json", "--out", "again").stdout)
    assert summary["priorities"]["goals"]["target"]["penalty"] == 7
    assert (summary["priorities"]["pins"], summary["priorities"]["targets"]) == (
        {"007": "NA"},
        {"15A": 1},
    )
    in_book = [list(row[:2]) for row in openpyxl.load_workbook(book)["assignments"].values]
    assert in_book == [row[:2] for row in rows(Path("again/assignments.csv"))]
    assert "The priorities pin 007 to NA." in report.read_text(encoding="utf-8")
    assert (
        json.loads(cli("verify", "results/small-scenarios/1", "--json").stdout)["verdict"]
        == "confirmed"
    )
    assert {path: path.read_bytes() for path in own_files} == own_files


def test_a_bad_value_gets_a_message_beside_its_field_and_a_conflict_names_its_rules(opened, small):
    with opened(small) as page:
        for name, bad, good, message in [
            ("goals.target.penalty", "many", "100", "'many' is not a"),
            ("goals.target.penalty", "", "100", "this is empty"),
            ("levels.2.tolerance.absolute", "-1", "", "greater than or equal to 0"),
            ("targets.NA", "1e99", "1", "less than or equal to"),
        ]:
            box = change(page, name, bad)
            settled(page, "Not solved")
            assert message in box.locator("+ .fault").inner_text()
            change(page, name, good)
            assert settled(page).locator(".fault").count() == 0
        page.click("#pins summary")
        page.click("#add-pin")
        page.fill(".pin input", "c4")
        page.select_option(".pin select", "15A")
        assert (
            settled(page, "Not solved").inner_text(".pin .fault")
            == "cadet c4 is not eligible for 15A"
        )
        page.click(".unpin")
        page.check("[name='goals.target.hard']")
        conflict = settled(page, "Not solved").inner_text("#trouble")
        assert "Targets: 62E1 needs 3 cadets, and only 2 can go there." in conflict
        page.reload()
        assert settled(page, "Not solved").inner_text("#trouble") == conflict


def test_users_text_stays_text(opened, small):
    markup = "<img src=x onerror=alert(1)>"
    edit(small, "name: Small", f"name: '<u>y'\ntitles: {{target: '{markup}'}}")
    edit(small.parent / "cadets.csv", "c5,", '"<i>""c5",')
    for table in ("cadets.csv", "afscs.csv"):
        edit(small.parent / table, "62E1", "<s>A")
    with opened(small) as page:
        assert page.locator(".tile summary").first.inner_text() == markup
        page.fill("[name=name]", markup)
        page.click("[data-act=keep]")
        page.wait_for_selector("[data-act=remove]")
        page.get_by_role("button", name='<i>"c5').click()
        page.wait_for_selector("#answer:has-text('got')")
        assert page.inner_text("#answer").startswith('<i>"c5 got')
        page.click("#close")
        change(page, "goals.target.penalty", markup)
        assert markup in settled(page, "Not solved").inner_text(".fault")
        assert page.locator("img, u, i, s").count() == 0


def test_the_students_page_speaks_of_students(opened, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", "s", "--example", "students", "--cadets", 48)
    with opened("s/priorities.yaml") as page:
        page.locator(".grip").last.press("ArrowUp")
        text = settled(page).text_content("body").casefold()
        assert ("student" in text, "cadet" in text, "afsc" in text) == (True, False, False)
        assert page.locator(".card:not([data-status=optimal])").count() == 0


@pytest.mark.long
@pytest.mark.parametrize(
    ("example", "field", "value", "told"),
    [
        ("teams", "goals.min_size.limit", "5", "teams are open"),
        ("reviews", "goals.worst_off.at_least", "900", "Worst-off reviewer"),
        ("courses", "goals.guarantee.choice", "1", "seats filled"),
    ],
)
def test_the_page_takes_each_example(
    example, field, value, told, opened, cli, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    cli("init", ".", "--example", example, "--people", 22)
    goal, option = field.split(".")[1:]
    Path("changed.yaml").write_text(
        f"extends: priorities.yaml\ngoals: {{{goal}: {{{option}: {value}}}}}"
    )
    cli("run", "changed.yaml", "--out", "expected")
    with opened("priorities.yaml") as page:
        change(page, field, value)
        page.wait_for_selector("#scenarios th:has-text('Now')")
        assert told in settled(page).inner_text("body")
        cli("run", download(page, "priorities"), "--out", "again")
    assert rows(Path("again/assignments.csv")) == rows(Path("expected/assignments.csv"))
