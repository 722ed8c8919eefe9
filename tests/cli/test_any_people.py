"""Students and two-sided classes through every command, and the outside sets' published answers."""

import csv
import json
import re
from collections import Counter
from pathlib import Path
from zipfile import ZipFile

import pytest
from typer.main import get_command

import goalprog as gp
from goalprog.airforce.synthetic import afsc_rankings
from goalprog.cli.app import app
from goalprog.terms import Terms, with_plural
from tests.cases import OUTSIDE, SHIPPED, needs_outside_data
from tests.conftest import edit, rows

AIR_FORCE = re.compile(r"cadet|afsc|usafa|rotc|air force|degree|percentile", re.IGNORECASE)


@pytest.fixture
def students(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", "s", "--example", "students", "--people", 48)
    edit(Path("s/priorities.yaml"), "  cap: {}", "  cap: {limit: {P01: 2}}")
    return Path("s/priorities.yaml")


def test_nothing_that_the_students_people_read_is_about_the_air_force(cli, students):
    said = [cli("run", students, "--out", "o", "--strict", "--excel").output]
    summary = json.loads(Path("o/summary.json").read_text())
    unplaced = [row[0] for row in rows(Path("o/assignments.csv")) if not row[1]]
    assert (summary["status"], summary["unplaced"]) == ("optimal", len(unplaced))
    assert {"people", "envious_people"} <= summary.keys()
    assert rows(Path("o/assignments.csv"))[0][:2] == ["person", "place"]
    said += [
        cli("explain", "o", "--person", unplaced[0]).output,
        cli("explain", "o", "--goal", "placed").output,
        cli("score", students, "o").output,
        cli("verify", "o").output,
        cli("compare", students, "--out", "c").output,
        cli(
            "frontier", students, "choices", "project_preference", "--points", 3, "--out", "f"
        ).output,
        cli("sweep", students, "--orders", "choices,afsc_preference", "--workers", 1).output,
        cli("replan", students, "o").output,
        *(Path(page).read_text() for page in ("o/report.html", "c/report.html", "f/frontier.html")),
    ]
    said += [
        path.read_text()
        for path in Path().rglob("*.*")
        if path.suffix in (".csv", ".json", ".yaml")
    ]
    with ZipFile("o/results.xlsx") as book:
        said += [book.read(name).decode() for name in ("xl/workbook.xml", "xl/sharedStrings.xml")]
    said += [cli(*command, "--help").output for command in [[], *zip(get_command(app).commands)]]
    said = [text.replace(str(Path.cwd()), "") for text in said]
    assert [AIR_FORCE.findall(text) for text in said] == [[]] * len(said)
    assert f"{unplaced[0]} is not placed" in said[1]
    assert "0 students moved" in said[8]
    assert "Satisfaction by project" in said[9]


def test_compare_shows_what_stability_and_the_optimum_each_cost(cli, students):
    entries = json.loads(cli("compare", students, "--json").stdout)["entries"]
    best, stable = ({e["name"]: e for e in entries}[name] for name in ("lexicographic", "stable"))
    assert stable["envious_people"] == 0 < best["envious_people"]
    assert stable["top_1"] < best["top_1"]


def test_an_empty_group_and_a_guarantee_for_nobody_are_pointed_out(cli, students):
    edit(Path("s/projects.csv"), "Supervisor 2,", ",")
    edit(students, ">= 3.7", ">= 37")
    said = cli("check", students).stderr
    assert "supervisors does not apply to P04, P05 and P06" in said
    assert "guarantee has no effect: no student matches it" in said


def test_a_stable_run_is_verified_and_explained(cli, students):
    cli("run", students, "--method", "stable", "--out", "o")
    assert "the stable one" in cli("verify", "o").stdout
    second = next(row for row in rows(Path("o/assignments.csv")) if row[2] == "2")
    assert (
        "or a limit that it is under, is full of students"
        in cli("explain", "o", "--person", second[0]).stdout
    )


def test_a_noun_gets_its_plural_and_its_article():
    terms = Terms(*with_plural("child"), *with_plural("academy"))
    assert (
        terms.fill("{People} go to {a_place}: {name}", name="{people}")
        == "Children go to an academy: {people}"
    )
    for words in ({"cadet": ["ox", "oxen"]}, {"person": "ox", "people": "oxen"}):
        assert gp.Priorities(words=words).words.over(Terms()).count_people(2) == "2 oxen"


@pytest.mark.long
def test_the_shipped_two_sided_class():
    cohort, priorities = gp.load(SHIPPED / "two-sided.yaml")
    made = afsc_rankings(cohort, 2022)
    assert made == (SHIPPED / "data" / "afsc_ranks.csv").read_bytes()
    summary = gp.solve(cohort, priorities).summary()
    assert (summary["status"], summary["warnings"]) == ("optimal", [])
    assert summary["unplaced"] > 0


@needs_outside_data
@pytest.mark.parametrize(
    ("year", "order", "profile"),
    [
        (2011, "best_first", [22, 6, 2, 1, 0]),
        (2011, "worst_first", [20, 9, 2, 0, 0]),
        (2013, "best_first", [26, 7, 4, 6, 8]),
        (2013, "worst_first", [15, 18, 9, 6, 3]),
    ],
)
def test_glasgows_published_profiles(year, order, profile):
    cohort, priorities = gp.load(OUTSIDE / f"glasgow-{year}" / "priorities.yaml")
    goals = [gp.Choices(order=order) if it.title == "choices" else it for it in priorities.goals]
    result = gp.solve(cohort, priorities.replace(goals=goals))
    got = Counter(result.assignments["choice"])
    assert (result.status, [got[k] for k in range(1, 6)]) == ("optimal", profile)


@needs_outside_data
@pytest.mark.long
def test_wpis_optimum():
    result = gp.solve(*gp.load(OUTSIDE / "wpi-2017" / "priorities.yaml"))
    goals = {it["goal"]: it for it in result.summary()["goals"]}
    assert (result.status, goals["placed"]["shortfall"], goals["women"]["shortfall"]) == (
        "optimal",
        0,
        2.5,
    )
    assert (result.assignments["choice"] == 1).sum() == 885
    assert goals["afsc_preference"]["value"] == pytest.approx(497.817267, rel=1e-6)


@needs_outside_data
@pytest.mark.long
def test_afccps_own_instance(cli):
    file = OUTSIDE / "afccp-today" / "priorities.yaml"
    (solutions,) = file.parent.glob("*/*Solutions.csv")
    cohort, priorities = gp.load(file)
    best, stable = (
        gp.solve(cohort, priorities.replace(method=it)) for it in ("weighted", "stable")
    )
    assert (best.status, best.objective) == ("optimal", pytest.approx(503.040768, rel=1e-6))
    with solutions.open() as theirs:
        assert list(stable.assignments["afsc"]) == [
            row["HR"].strip("*") for row in csv.DictReader(theirs)
        ]
    scored = json.loads(cli("score", file, solutions, "--column", "GUO", "--json").stdout)
    assert scored["envious_cadets"] == 289
    assert any("not modelled" in note for note in scored["notes"])
