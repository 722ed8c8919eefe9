"""Either spelling gives the same assignment, and neither changes the user's names."""

import json
import re
import shutil
from html import unescape
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

import goalprog as gp
from goalprog.spellings import RELEASED
from tests.cases import ROOT
from tests.conftest import flowing, rows

STORED = ROOT / "tests" / "stored"
OUR_NOUNS = ["Cadet", "cadets", "AFSC", "afsc", "Person", "people", "Place", "{people}", "an AFSC"]


def in_neutral_spelling(text):
    for neutral, released in RELEASED.items():
        text = re.sub(rf"\b{released}\b(?!\.csv)", neutral, text)
    return text


@pytest.mark.parametrize("name", ["release-0.2.0/students", "release-0.2.0/two-sided", "format-1"])
def test_both_spellings_give_the_same_assignment(cli, name, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED / name, tmp_path / "copy"))
    Path("neutral.yaml").write_text(in_neutral_spelling(Path("priorities.yaml").read_text()))
    released, neutral = (
        json.loads(cli("run", f"{file}.yaml", "--json", "--out", file).stdout)
        for file in ("priorities", "neutral")
    )
    assert released["assignment_sha256"] == neutral["assignment_sha256"]
    assert (released["cadets"], released["objective"]) == (neutral["people"], neutral["objective"])
    header, *body = rows(Path("neutral/assignments.csv"))
    assert header[:2] == ["person", "place"]
    assert all(map(any, zip(*body, strict=True)))
    assert json.loads(cli("verify", "neutral", "--json").stdout)["verdict"] == "confirmed"
    again = json.loads(cli("run", "neutral/resolved.yaml", "--json", "--out", "again").stdout)
    assert again["assignment_sha256"] == neutral["assignment_sha256"]


def names(count):
    words = st.lists(st.sampled_from(OUR_NOUNS), min_size=1, max_size=2)
    made = words.map(lambda parts: " ".join(["Jo", *parts, "Jr"]))
    return st.lists(made, min_size=count, max_size=count, unique_by=str.casefold)


@settings(max_examples=max(settings().max_examples // 3, 4))
@given(names(6), st.booleans())
def test_names_made_of_our_nouns_come_out_as_they_went_in(tmp_path_factory, chosen, is_neutral):
    people, places, folder = chosen[:4], chosen[4:], tmp_path_factory.mktemp("names")
    tables = (
        pd.DataFrame({"id": people, "pref_1": places[0], "pref_2": places[1]}),
        pd.DataFrame({"code": places, "cap": [1, 3], "target": [2, 3]}),
    )
    keys = ("people", "places") if is_neutral else ("cadets", "afscs")
    cohort = gp.read_cohort(**dict(zip(keys, tables, strict=True)))
    goals = [gp.Cap(), gp.Target(), gp.Choices()]
    words = {"person": "student", "place": "project"}
    priorities = gp.Priorities(
        goals=goals, levels=["target", "choices"], eligible="listed", words=words
    )
    result = gp.solve(cohort, priorities)
    result.write(folder, excel=True)
    unlucky = next(
        person for person, place, *_ in rows(folder / "assignments.csv") if place == places[1]
    )
    with pytest.raises(gp.ConflictError) as conflict:
        gp.solve(cohort, priorities.replace(pins=dict.fromkeys(people, places[0])))

    book = load_workbook(folder / "results.xlsx")
    outputs = [
        repr(result),
        repr(gp.explain(result, person=unlucky)),
        repr(gp.explain(result, goal="target")),
        str(conflict.value),
        json.dumps(result.summary()),
        unescape((folder / "report.html").read_text()),
        (folder / "goals.csv").read_text(),
        " ".join(str(cell) for sheet in book for row in sheet.values for cell in row),
    ]
    for text in outputs:
        found = set(re.findall(r"Jo [^…]*? Jr", flowing(text)))
        assert found
        assert found <= set(chosen)


def test_the_workbook_has_the_users_words_and_headers(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", "s", "--example", "students", "--people", 48)
    said = cli("run", "s/priorities.yaml", "--excel", "--out", "o").output
    sheets = pd.read_excel("o/results.xlsx", sheet_name=None)
    assert list(sheets["assignments"])[:2] == ["Student", "Project"]
    assert list(sheets["projects"])[:3] == ["Project", "assigned", "Places"]
    assert not any(
        sheet[name].isna().all() for sheet in sheets.values() for name in sheet if len(sheet)
    )
    assert "optimal" in cli("compare", "o", "o/results.xlsx").stdout
    assert "Caps + Supervisors" not in said + Path("o/report.html").read_text()
    assert json.loads(Path("o/summary.json").read_text())["levels"][-1]["goals"] == [
        "cap",
        "supervisors",
    ]


def test_a_key_in_both_spellings_is_refused(cli, tmp_path):
    (file := tmp_path / "p.yaml").write_text("data: {people: a.csv, cadets: a.csv, places: b.csv}")
    assert "people and cadets are the same key" in flowing(cli("check", file, code=2).stderr)


def test_no_package_below_the_air_force_speaks_of_cadets():
    above = {"airforce", "api", "cli", "compat", "examples", "spellings.py", "__init__.pyi"}
    files = (
        file for kind in ("py", "html", "js", "css") for file in ROOT.glob(f"goalprog/**/*.{kind}")
    )
    below = (file for file in files if file.relative_to(ROOT).parts[1] not in above)
    assert [
        file.name for file in below if re.search("(?i)cadet|afsc|usafa", file.read_text())
    ] == []
