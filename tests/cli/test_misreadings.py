"""Inputs that would be easy to misread and still call optimal, through the commands."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import goalprog
from tests.cases import SHIPPED
from tests.conftest import rows
from tests.reading.books import write

PRIORITIES = """\
data: {cadets: cadets.csv, afscs: afscs.csv}
goals:
  target: {}
  preference_order: {reward: 1}
levels: [target, preference_order]
"""
HEAD = "cadet,source,percentile,pref_1,qual_11X,qual_21A\n"
TWO = HEAD + "x,ROTC,0.3,11X,P,P\ny,ROTC,0.7,21A,P,P\n"
FIELDS = "afsc,target\n11X,1\n21A,1\n"


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def make(cadets=TWO, afscs=FIELDS, goals="", more=""):
        Path("cadets.csv").write_text(cadets)
        Path("afscs.csv").write_text(afscs)
        Path("p.yaml").write_text(PRIORITIES.replace("levels", f"{goals}\nlevels") + more)
        return "p.yaml"

    return make


def with_remark(text):
    return f"{HEAD[:-1]},Remark\nx,ROTC,0.3,11X,P,P,{text}\ny,ROTC,0.7,21A,P,P,\n"


def assigned(folder="o"):
    return {row[0]: row[1] for row in rows(Path(folder, "assignments.csv"))[1:]}


def summary(folder="o"):
    return json.loads(Path(folder, "summary.json").read_text())


@pytest.mark.parametrize(
    "name", ["Academy", "AFA", "U.S.A.F.A.", "USAFA 2022", "Air Force Academy"]
)
def test_the_academy_by_any_name_is_under_the_limit(name, case, cli):
    file = case(TWO.replace("x,ROTC", f"x,{name}"), "afsc,target,usafa_limited\n11X,1,1\n21A,1,0\n")
    cli("run", file, "--out", "o", "--strict")
    assert assigned() == {"x": "21A", "y": "11X"}


@pytest.mark.parametrize(
    "headers", ["First Choice,Choice 2", "1st Choice,2nd Choice", "Pref #1,AFSC 2"]
)
def test_a_first_choice_by_any_name_is_first(headers, case, cli):
    cadets = HEAD.replace("pref_1", headers) + "x,ROTC,0.3,11X,21A,P,P\ny,OTS,0.7,21A,11X,P,P\n"
    cli("run", case(cadets), "--out", "o", "--strict")
    assert (assigned(), summary()["top_1"]) == ({"x": "11X", "y": "21A"}, 1)


def test_a_goal_of_preferences_is_refused_if_they_were_passed_over(case, cli):
    file = case(TWO.replace("pref_1", "Dream job"))
    assert "no preference was read; is Dream job in" in cli("run", file, code=2).stderr


def test_every_missing_column_comes_at_once_with_a_map_that_works(case, cli):
    file = case(
        "Serial,Came via,OM,1st Choice,qual_11X,qual_21A\nx,ROTC,0.5,11X,P,P\n"
        "y,USAFA,0.6,21A,P,P\n",
        goals="  usafa: {afscs: all}\n  percentile: {afscs: all}",
    )
    error = cli("check", file, code=2).stderr
    assert (
        "cadets.csv, row 1: there is no column cadet, no column source, no column percentile"
        in error
    )
    assert "Its headers are Serial, Came via, OM, 1st Choice" in error
    offer = re.search(r"columns: .*", error)[0]
    Path(file).write_text(PRIORITIES.replace("afscs.csv}", f"afscs.csv, {offer}}}"))
    assert re.search(r"OM +percentile\b", cli("check", file, "--strict").stdout)
    cli("run", file, "--out", "o")
    cli("verify", "o")


def test_a_row_of_totals_is_left_out_with_a_note(case, cli):
    done = cli("check", case(afscs=FIELDS + "Total,2\n"), "--strict")
    assert "afscs.csv: row 4 ('Total') is left out as a total" in done.stderr


def test_a_published_id_that_lost_its_zeros_is_the_same_cadet(case, cli):
    file = case(TWO.replace("\nx", "\n007"))
    Path("published.csv").write_text("cadet,afsc\n7,21A\ny,11X\n")
    cli("replan", file, "published.csv", "--out", "o")
    assert (assigned(), summary()["changes"]) == ({"007": "21A", "y": "11X"}, [])
    assert "007 got 21A" in cli("explain", "o", "--cadet", "007").stdout
    case(TWO.replace("\nx", "\n007").replace("\ny", "\n07"))
    assert "could be cadet 007 or 07" in cli("replan", file, "published.csv", code=2).stderr


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"afscs": "afsc,target,cap\n11X,1,1\n21A,0,2\n"}, "cap is filled, but no goal uses it"),
        (
            {
                "afscs": "afsc,target,overclass\n11X,2,3\n21A,0,\n",
                "goals": "  overclass: {hard: true}",
            },
            "looks like a head count for 11X. For head counts, use a column cap",
        ),
        ({"afscs": "afsc,target,Max\n11X,1,1\n21A,0,2\n"}, "column Max could be cap or max"),
        ({"afscs": "afsc,target,Ceiling 27\n11X,1,1\n21A,0,2\n"}, "Ceiling 27 could be"),
        (
            {"cadets": TWO.replace("\n", ",11X\n").replace("A,11X", "A,Must get")},
            "Must get is full of",
        ),
        (
            {"cadets": TWO.replace("\n", ",Withdrawn\n").replace("A,Withdrawn", "A,Status")},
            "have left",
        ),
        (
            {"cadets": TWO.replace("\n", ",M\n").replace("A,M", "A,qual_99Z")},
            "the AFSC table lacks",
        ),
        ({"cadets": TWO.replace(",11X", ",").replace(",21A", ",")}, "preference_order has no data"),
        ({"cadets": with_remark("DISENROLLED - do not classify")}, "have left"),
        ({"cadets": with_remark("Pre-assigned to 21A")}, "names an AFSC for some"),
        ({"cadets": with_remark("40").replace("Remark", "Util_11X")}, "is named for an AFSC"),
        ({"goals": "  mandatory: {}"}, "mandatory has no effect"),
        ({"goals": "  overclass: {default: 110}"}, "overclass.default: 110 means 110 times"),
        ({"goals": "  cap: {limit: 1.1}"}, "cap.limit: this is a number of cadets"),
        (
            {"goals": "  top: {count: {source: ROTC}, at_least: 30%}"},
            "top.at_least: this is a number of cadets",
        ),
        ({"goals": "  merit: {average: percentile, at_most: 60}"}, "merit has no effect"),
        ({"more": "usafa_limit: 0.1"}, "no AFSC is marked usafa_limited"),
        (
            {
                "cadets": TWO.replace("x,ROTC", "x,Zoo"),
                "afscs": "afsc,target,usafa_limited\n11X,1,1\n21A,1,\n",
            },
            "count as not USAFA: ZOO",
        ),
    ],
)
def test_a_warning_is_last_in_the_terminal_first_in_the_report_and_an_error_if_strict(
    changes, warning, case, cli
):
    file = case(**changes)
    assert warning in cli("run", file, "--strict", "--out", "o", code=2).stderr
    assert not Path("o").exists()
    last = cli("run", file, "--out", "o").output.splitlines()[-1]
    assert last.startswith("warning: ")
    assert summary()["warnings"] == [last.removeprefix("warning: ")]
    assert warning in last
    assert not any(warning in note for note in summary()["notes"])
    page = Path("o/report.html").read_text()
    assert page.index(warning) < page.index('class="verdict"')


def test_preferences_that_no_goal_uses_are_warned_of(case, cli):
    Path(file := case()).write_text(PRIORITIES.partition("  preference_order")[0])
    assert "preferences, but no goal uses them" in cli("check", file, "--strict", code=2).stderr


def test_a_warning_can_be_answered(case, cli):
    afscs = "afsc,target,cap,Last year\n11X,1,1,5\n21A,0,2,6\n"
    file = case(afscs=afscs, goals="  cap: off")
    Path(file).write_text(
        Path(file).read_text().replace("afscs.csv}", "afscs.csv, ignore: Last year}")
    )
    assert "only carried into the results: Last year" in cli("check", file, "--strict").stderr


def test_an_error_value_in_a_column_that_a_goal_reads_is_refused(case, cli):
    cadets = HEAD[:-1] + ",stem\nx,ROTC,0.3,11X,P,P,yes\ny,ROTC,0.7,21A,P,P,#N/A\n"
    cli("check", case(cadets), "--strict")
    error = cli(
        "check", case(cadets, goals="  s: {count: {stem: yes}, at_least: 1}"), code=2
    ).stderr
    assert "row 3, column stem: '#N/A' is an error value" in error


@pytest.mark.parametrize("file", sorted(SHIPPED.glob("*.yaml")), ids=lambda file: file.stem)
def test_the_shipped_files_give_no_warning(file, cli):
    assert "is valid" in cli("check", file, "--strict").stdout


def test_their_columns_come_back_with_a_sheet_of_afscs(case, cli):
    cadets = (
        HEAD[:-1]
        + ",Name,Tier,GPA,Zip\nx,ROTC,0.3,11X,P,P,=Lee,b,3.5,01234\ny,USAFA,0.7,11X,M,P,Roy,a,,9\n"
    )
    cli(
        "run",
        case(cadets, "afsc,Title,target\n11X,Pilot,1\n21A,Repair,3\n"),
        "--out",
        "o",
        "--excel",
    )
    assert [row[7:] for row in rows(Path("o/assignments.csv"))] == [
        ["Name", "Tier (input)", "GPA", "Zip"],
        ["'=Lee", "b", "3.5", "01234"],
        ["Roy", "a", "", "9"],
    ]
    book = openpyxl.load_workbook("o/results.xlsx")
    assert [*book["assignments"].values][1][7:] == ("=Lee", "b", 3.5, "01234")
    header, *fields = book["afscs"].values
    last = dict(zip(header, fields[1], strict=True))
    assert [row[:3] for row in fields] == [("11X", 1, 1), ("21A", 1, 3)]
    assert (last["Title"], last["misses"]) == ("Repair", "target: 2 cadets short")
    cli("verify", "o")


def test_init_writes_priorities_for_the_users_own_tables(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    head = ["Cadet #", "Class Rank", "1st Choice", "11X", "21A"]
    sheets = {"USAFA": [head, ["x", 1, "11X", "M", "P"]], "ROTC": [head, ["y", 1, "11X", "P", "P"]]}
    write(Path("class #1.xlsx"), sheets)
    Path("needs.csv").write_text("Job;Wanted: FY27;Cap\n11X;1;1\n21A;1;5\n")
    said = cli("init", "mine", "--from", "needs.csv", "class #1.xlsx")
    assert "Wanted: FY27 is taken for target" in said.stderr
    _, priorities = goalprog.load("mine/priorities.yaml")
    assert [goal.title for goal in priorities.goals] == [
        "target",
        "cap",
        "preference",
        "preference_order",
    ]
    cli("run", "mine/priorities.yaml", "--out", "o", "--strict")
    assert sorted(assigned().values()) == ["11X", "21A"]
    cli("verify", "o")


EVERY_COLUMN = {
    "cadets.csv": """\
cadet,source,percentile,pref_1,weight_1,pref_2,weight_2,qual_11X,qual_21A,assigned,stem
a,USAFA,0.9,11X,90,21A,40,M,D,,yes
b,ROTC,0.6,21A,80,11X,70,P,M,11X,no
c,OTS,0.2,11X,60,21A,10,D,P,,yes
d,ROTC,0.4,11X,95,21A,15,M,P,,no
""",
    "afscs.csv": """\
afsc,target,overclass,mandatory_min,desired_min,desired_max,permitted_max,usafa_min,usafa_max,\
percentile_min,percentile_max,usafa_limited,cap
11X,3,1.2,0.7,0.3,0.5,0.1,0.2,0.3,0.45,0.5,1,3
21A,2,1.1,0.6,0.6,0.9,0.2,0.6,0.8,0.7,0.8,0,1
""",
}
EVERY_GOAL = "".join(
    f"  {goal}: {{}}\n"
    for goal in ["overclass", "cap", "mandatory", "desired", "permitted", "usafa", "percentile"]
)
PLACES = [
    (file, name) for file, text in EVERY_COLUMN.items() for name in text.split("\n")[0].split(",")
]
WORDS = [
    "1st",
    "2",
    "Choice",
    "Rank",
    "Min",
    "Max",
    "ID",
    "USAFA",
    "%",
    "Name",
    "Quota",
    "11X",
    "Weight",
]


@pytest.mark.parametrize(("file", "old"), PLACES)
@settings(max_examples=settings.default.max_examples // 3)
@given(
    st.lists(
        st.sampled_from(WORDS) | st.text("abqxyz#_", min_size=1, max_size=6), min_size=1, max_size=3
    )
)
def test_a_renamed_column_gives_the_same_result_or_a_message_that_names_it(
    case, cli, file, old, words
):
    new, goals = " ".join(words), EVERY_GOAL + "  s: {count: {stem: yes}, at_least: 1}"
    priorities = case(*EVERY_COLUMN.values(), goals)
    placed = "cadet,afsc\na,21A\nb,21A\nc,11X\nd,11X\n"  # against b's pin, so that the pin shows
    Path("placed.csv").write_text(placed)
    before = json.loads(cli("score", priorities, "placed.csv", "--json", "--strict").stdout)
    header, body = EVERY_COLUMN[file].split("\n", 1)
    renamed = ",".join(new if name == old else name for name in header.split(","))
    Path(file).write_text(f"{renamed}\n{body}")
    try:
        after = goalprog.score(*goalprog.load(priorities), "placed.csv").summary()
    except goalprog.InputError as error:
        said = str(error)
    else:
        same = all(after[own] == before[own] for own in ("goals", "misses", "top_1", "violations"))
        said = old if same else "\n".join(after["warnings"])
    assert new in said or old in said
