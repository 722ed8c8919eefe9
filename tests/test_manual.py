"""Run the manual: each page's blocks in order, in a folder of its own."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import goalprog
from tests.cases import ROOT, SHIPPED

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python|yaml|csv) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.long
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text(page))], ids=lambda page: page.name
)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(SHIPPED, tmp_path / "priorities")
    monkeypatch.chdir(tmp_path)
    for language, name, body in BLOCK.findall(text(page)):
        if language == "python":
            exec(body, {"__name__": __name__})
        elif language == "console":
            for command in re.findall(r"^\$ goalprog (.*)", body, re.MULTILINE):
                if not command.startswith("serve"):  # it never ends, and tests/serve runs it
                    cli(*shlex.split(command))
        else:
            Path(name).write_text(body, encoding="utf-8")
            if language == "yaml":
                cli("check", name)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            assert anchor in [
                title.lower().replace(" ", "-")
                for title in re.findall(r"(?m)^#+ (.*)", text(target))
            ]


def test_the_nurse_roster(capsys):
    result = runpy.run_path(str(ROOT / "examples" / "nurse_roster.py"))["result"]
    # Friday needs three, so one of the two who asked for it works. 19 shifts are 3 above four each.
    assert [level["value"] for level in result.levels] == [0, -1, -3]
    assert "Solution: optimal" in capsys.readouterr().out


def test_the_job_shop(capsys):
    shop = runpy.run_path(str(ROOT / "examples" / "job_shop.py"))
    lathe = sum(dict(steps)["lathe"] for steps in shop["JOBS"].values())
    assert (shop["result"].status, shop["result"].value(shop["makespan"])) == ("optimal", lathe)
    assert "It gave way to level 1." in capsys.readouterr().out


def test_the_scheduling_page_quotes_what_its_example_prints(capsys):
    page = text(ROOT / "docs" / "scheduling.md")
    exec(BLOCK.search(page)[3], {})
    assert re.search(r"(?s)```text\n(.*?)```", page)[1] in capsys.readouterr().out


def test_every_public_name_exists_and_is_in_the_manual():
    for name in goalprog.__all__:
        assert hasattr(goalprog, name)
        assert f"`{name}" in text(ROOT / "docs" / "python.md")


def test_a_result_displays_in_a_notebook(small):
    shown = goalprog.solve(*goalprog.load(small))._repr_html_()
    assert (
        "<p>An assignment of 5 cadets and 3 AFSCs by the lexicographic method, proven optimal"
        in shown
    )
    assert "<table" in shown
