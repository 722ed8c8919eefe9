"""In a browser: slips of the hand lose nothing, and what the page says is so."""

from pathlib import Path

import pytest

from tests.conftest import edit
from tests.serve.pages import change, download, figures, order, settled

pytestmark = pytest.mark.long


def keep(page, name):
    page.fill("[name=name]", name)
    page.press("[name=name]", "Enter")
    page.wait_for_selector(f"#scenarios th:has-text('{name}')")
    page.wait_for_timeout(750)  # or the next Enter would count as a double one


def pin(page, cadet, afsc=None):
    page.locator("#pins").evaluate("pins => pins.open = true")
    page.click("#add-pin")
    page.locator(".pin input").last.fill(cadet)
    page.locator(".pin input").last.press("Enter")
    if afsc:
        page.locator(".pin select").last.select_option(afsc)


def columns(page):
    return page.locator("#scenarios th bdi").all_inner_texts()


def click_twice(page, button):
    button.scroll_into_view_if_needed()
    box = button.bounding_box()
    for _ in range(2):
        page.mouse.click(box["x"] + 9, box["y"] + 9)
        page.wait_for_timeout(250)
    page.wait_for_timeout(750)


@pytest.fixture
def students(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", "s", "--example", "students", "--cadets", 48)
    return Path("s/priorities.yaml")


def test_a_likely_slip_is_refused_beside_its_field(opened, small):
    with opened(small) as page:
        for name, slip, meant, message in [
            ("levels.1.tolerance.relative", "5", "400%", "5 means 500%; for a percentage write 5%"),
            ("targets.15A", "110%", "2", "not a factor or a percentage"),
            ("goals.target.penalty", "5%", "100", "5% means 0.05"),
            ("levels.2.tolerance.absolute", "5%", "", "5% means 0.05"),
            ("goals.overclass.default", "110", "110%", "110 times the target"),
            ("goals.percentile_max.max", "0.2", "", "the minimum is above the maximum"),
        ]:
            if "max" in name:
                change(page, "goals.percentile_min.min", "0.4")
            box = change(page, name, slip)
            settled(page, "Not solved")
            assert message in box.locator("+ .fault").inner_text()
            change(page, name, meant)
            assert settled(page).locator(".fault, #outcome .warnings").count() == 0
        page.reload()
        assert settled(page).inner_text(".card .given") == "Tolerance: 400%."


def test_a_slip_in_the_file_itself_is_solved_with_its_warning(opened, small):
    edit(small, "percentile: {", "cap: {limit: 2.5, hard: false}\n  percentile: {")
    with opened(small) as page:
        change(page, "goals.target.penalty", "9")
        assert "goals.cap.limit" in settled(page).inner_text("#outcome .warnings")


def test_a_tolerance_outlasts_a_merge(opened, small):
    with opened(small) as page:
        change(page, "levels.3.tolerance.relative", "7%")
        page.locator(".grip").last.press("Shift+ArrowUp")
        assert "7% is set aside" in settled(page).locator(".given").last.inner_text()
        page.locator("[data-goal=preference_order] .separate").click()
        assert settled(page).locator(".given").all_inner_texts() == ["", "", "Tolerance: 7%."]


def test_keep_saves_what_the_form_says_or_refuses(opened, small):
    with opened(small) as page:
        pin(page, "c4", "15A")
        settled(page, "Not solved").click("[data-act=keep]")
        assert "no result to keep" in page.inner_text(".keep .fault")
        page.click(".unpin")
        page.locator("[name='goals.target.penalty']").evaluate(
            "box => box.closest('details').open = true"
        )
        page.fill("[name='goals.target.penalty']", "3")
        page.wait_for_timeout(750)
        click_twice(page, page.locator("[data-act=keep]"))
        page.wait_for_selector("th:has-text('Scenario 1')")
        assert (columns(page)[2:], page.locator(".fault").count()) == (["Scenario 1"], 0)
    assert "penalty: 3.0" in Path("results/small-scenarios/1/resolved.yaml").read_text()


def test_a_conflict_stays_in_view_with_the_last_result(opened, small):
    with opened(small) as page:
        before = figures(page)
        page.click("summary:has-text('Targets') >> nth=0")
        page.check("[name='goals.target.hard']")
        settled(page, "Not solved").click("[data-act=keep]")
        assert "cannot be met" in page.inner_text("#trouble")
        page.set_viewport_size({"width": 390, "height": 500})
        page.reload()
        assert figures(settled(page, "Not solved")) == before
        assert page.locator("#trouble").bounding_box()["y"] < 500


def test_a_double_click_removes_one_scenario_and_it_comes_back(opened, small):
    names = ["می\u200cشود", "👩\u200d🚀 crew", "Zoë s", "Four", "Five"]
    with opened(small) as page:
        for name in names:
            keep(page, name)
        last = page.locator("#scenarios thead th").last.bounding_box()
        assert last["x"] + last["width"] <= 1280
        assert download(page, "report", 4).name == "zoë-s-report.html"
        click_twice(page, page.locator("[data-act=remove]").nth(1))
        assert columns(page)[2:] == [names[0], *names[2:]]
    with opened(small) as page:
        page.click("[data-act=restore]")
        page.wait_for_selector("th:has-text('crew')")
        assert columns(page)[2:] == names


def test_two_files_of_one_name_keep_their_own_scenarios(opened, cli, students):
    cli("init", "t", "--example", "students", "--cadets", 36)
    for folder in "st":
        with opened(f"{folder}/priorities.yaml") as page:
            page.fill("[name=name]", f"Of {folder}")
            page.click("[data-act=baseline]")
            page.wait_for_selector(f"th:has-text('Of {folder}') small")
    for folder in "st":
        with opened(f"{folder}/priorities.yaml") as page:
            assert columns(page) == [f"Of {folder}", "Now", "As in the file"]


def test_a_scenarios_priorities_outlast_a_change_to_the_tables(opened, small):
    with opened(small) as page:
        change(page, "goals.target.penalty", "7")
        keep(settled(page), "Seven")
    edit(small.parent / "cadets.csv", "c4,OTS", "c4,ROTC")
    with opened(small) as page:
        assert page.locator("#outcome .warnings").count() == 0
        page.click("#outdated span:has-text('Seven') [data-act=open]")
        page.wait_for_selector("[name='goals.target.penalty'][value='7']", state="attached")


def test_a_report_is_priced_and_the_same_whenever_it_is_downloaded(opened, students):
    def reports(page):
        return [download(page, "report", column).read_text("utf-8") for column in (0, 2)]

    with opened(students) as page:
        page.locator(".grip").last.press("ArrowUp")
        settled(page).locator("[data-person]").first.click()
        page.click("#close")
        keep(page, "Mine")
        page.wait_for_selector("#brief .cost")
        before = reports(page)
    with opened(students) as page:
        assert reports(page) == before
    for report in before:
        assert ("gave way to" in report, "--trades" in report) == (True, False)
        assert "with GPA &gt;= 3.7 their 2nd choice or better" in report
        assert "A score is" in report


def test_a_lower_target_is_no_gain_and_ties_are_called_ties(opened, small):
    with opened(small) as page:
        change(page, "targets.62E1", "2")
        assert "short of the target" not in " ".join(
            settled(page).locator(".gains").all_inner_texts()
        )
        assert "its own targets" in page.inner_text("#scenarios")
    Path("cadets.csv").write_text("cadet,Full name,pref_1\n1,Zoë Ames,A\n2,Bo Ruiz,A\n", "utf-8")
    Path("afscs.csv").write_text("afsc,cap\nA,1\nB,1\n")
    small.write_text("data: .\neligible: all\ngoals: {cap: {}, choices: {}}")
    with opened(small, "--out", "ties") as page:
        page.fill("#sought", "zoe")
        page.wait_for_selector("#found:not(:has-text('Ruiz'))")
        pin(page, "2" if "A," in page.inner_text("#found tbody") else "1", "A")
        page.wait_for_selector("#change:has-text('These are ties')")
        page.wait_for_selector("#found:has-text('Zoë Ames'):not(:has-text('Ruiz'))")
        page.fill("#sought", "A")
        page.locator("#found tr:has-text('1st choice') [data-person]").last.wait_for()
        page.click(f"[data-person='{page.input_value('.pin input')}']")
        page.wait_for_selector("#answer:has-text('They are pinned there.')")


def test_controls_do_what_they_seem_to(opened, small):
    with opened(small) as page:
        page.locator("[data-move=up]").last.press("Enter")
        page.keyboard.press("Enter")
        assert order(settled(page))[0] == ["preference_order"]
        change(page, "goals.target.penalty", "many")
        settled(page, "Not solved").fill("[name='goals.target.penalty']", "4")
        page.locator("[data-move=up]").last.click(delay=200)
        assert order(settled(page))[2] == ["target"]
        pin(page, "c4")
        assert "both boxes" in settled(page).inner_text(".pin .hint")
        page.check("[value=weighted]")
        assert settled(page).locator(".moves button:enabled, .tolerance input:enabled").count() == 0


def test_a_tiered_result_invites_no_question(opened, small):
    edit(small, "name: Small", "method: tiered")
    with opened(small) as page:
        assert page.locator("#outcome button.link").count() == 0
        assert "Click a" not in page.inner_text("#outcome")
