"""What the user writes for teams, reviews and courses, and what they are told."""

import json
from pathlib import Path

import pandas as pd
import pytest

import goalprog as gp
from goalprog.api.result import brief_of
from tests.allocations import pairs_of
from tests.conftest import ROOT

OUTSIDE = ROOT.parent / "shared" / "data"


def cohort_of(people, places, **options):
    return gp.read_cohort(people=pd.DataFrame(people), places=pd.DataFrame(places), **options)


def clashes(**columns):
    """Whether two places with these columns clash."""
    cohort = cohort_of({"person": ["Ada"]}, {"place": ["A", "B"], **columns})
    goals = [gp.Clash(**{name: name for name in columns}), gp.Placed()]
    return len(pairs_of(gp.solve(cohort, gp.Priorities(goals=goals, places_each=2)))) == 1


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("Tue Thu", "Thursday", True),
        ("MWF", "TR", False),
        ("TuTh", "R", True),
        ("Mon-Fri", "Wed", True),
        ("Mon/Wed", "Tues, Thurs", False),
        ("Day 1", "Day 2", False),
        ("3/1/2026", "3/2/2026", False),
        ("Dienstag, Freitag", "dienstag", True),
        ("", "", False),
    ],
)
def test_days(one, other, expected):
    assert clashes(days=[one, other]) == expected


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        (["9:00", "10:15"], ["10:15", "11:00"], False),
        (["9:00", "10:14"], ["10:15", "11:00"], True),
        (["11 am", "12:30 PM"], ["1 pm", "14:00"], True),
        (["1", "3"], ["3", "4"], False),
        (["2026-03-01 09:00", "2026-03-02 09:00"], ["2026-03-01 12:00", "2026-03-02 12:00"], False),
        (["9:00", ""], ["17:00", ""], False),
    ],
)
def test_times(start, end, expected):
    assert clashes(start=start, end=end) == expected


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"start": ["11:00", "9:00"], "end": ["1:00", "10:00"]}, "does not end after it starts"),
        ({"start": ["9:00", "TBA"], "end": ["10:00", "TBA"]}, "'TBA' is not a time"),
        ({"start": ["9:00", "3"], "end": ["10:00", "4"]}, "write all times alike"),
        ({"start": ["9:00", "9:00"], "end": ["10:00", ""]}, "this is empty; give the day"),
        ({"days": ["Dienstag Freitag", "Montag"]}, "put a comma between its days"),
        ({"days": ["Mnday", "Mon"]}, "did you mean Monday"),
    ],
)
def test_a_doubtful_timetable_is_refused(columns, message):
    with pytest.raises(gp.InputError, match=message):
        clashes(**columns)


def test_a_topic_stands_for_its_teams_and_a_pin_names_a_team():
    people = {"person": ["Ada", "Ben", "Cy"], "pref_1": "Art", "assigned": ["", "", "L1"]}
    places = {"place": ["A1", "A2", "L1"], "topic": ["Art", "art", "Law"], "cap": 1}
    result = gp.solve(
        cohort_of(people, places, choose_by="topic"), gp.Priorities(goals=[gp.Cap(), gp.Choices()])
    )
    assert sorted(result.assignments["place"][:2]) == ["A1", "A2"]
    assert list(result.assignments["choice"][:2]) == [1, 1]
    with pytest.raises(gp.InputError, match="'A1' is not in the column topic of the place table"):
        cohort_of(people | {"pref_1": "A1"}, places, choose_by="topic")


def test_requirements_read_lists_and_warn_of_a_value_that_nobody_has():
    people = {"person": ["Ada", "Ben", "Cy"], "field": ["Law, Politics", "art", ""]}
    places = {"place": list("ABCD"), "open": ["Law, Politics", "Law, ART", "", "artt"]}
    priorities = gp.Priorities(goals=[gp.Placed()], requires={"field": "open"}, places_each=4)
    result = gp.solve(cohort_of(people, places), priorities)
    assert sorted(map("".join, pairs_of(result))) == ["AdaA", "AdaC", "BenB", "BenC", "CyC"]
    assert (
        "open lists 'Law' and 'artt', which no person has as field." in result.summary()["warnings"]
    )


FRIENDS = {
    "person": ["Ada", "Ben", "Cy"],
    "group": ["G4", "G4", "G4"],
    "pref_1": "A",
    "pref_2": "B",
}


def conflict(places, *goals, **settings):
    with pytest.raises(gp.ConflictError) as caught:
        gp.solve(
            cohort_of(FRIENDS, {"place": ["A", "B"], **places}),
            gp.Priorities(goals=goals, **settings),
        )
    return sorted(caught.value.rules)


def test_a_conflict_names_its_people_and_places():
    together, apart = gp.Together(column="group"), gp.Apart(column="group")
    assert conflict({"cap": 2}, gp.Cap(), together) == [
        "together: group G4 has 3 members (Ada, Ben and Cy), "
        "and no place that is open to them all takes more than 2."
    ]
    assert conflict({}, apart) == ["apart: no two of group G4 (Ada, Ben and Cy) may share a place."]
    assert conflict({}, gp.MinSize(limit=4)) == [
        f"min_size: {place} needs at least 4 people, or none." for place in "AB"
    ]
    assert conflict({"cap": [3, 2]}, gp.Cap(), places_each=2) == [
        "cap: B has room for 2 people, and 3 can go nowhere else."
    ]


@pytest.mark.parametrize(
    ("goal", "each", "extent"),
    [
        (gp.Together(column="group", hard=False), None, "1 group split: G4"),
        (gp.Apart(column="group", hard=False), None, "1 person not kept apart, in group G4"),
        (gp.MinSize(limit=2, hard=False), None, "1 person short of the minimum, in "),
        (gp.Open(at_most=1, hard=False), None, "1 place over"),
        (
            gp.Custom(name="n", total="cap", per="person", at_least=5),
            None,
            "3 people short, by 9 in all",
        ),
        (gp.Placed(), 2, "2 places not given"),
    ],
)
def test_a_miss_is_told_in_its_own_words(goal, each, extent):
    cohort = cohort_of(FRIENDS, {"place": ["A", "B"], "cap": 2})
    result = gp.solve(cohort, gp.Priorities(goals=[gp.Cap(), goal], places_each=each))
    assert brief_of(result).unmet[0].extent.startswith(extent)


def test_a_place_that_can_never_open_is_warned_of():
    cohort = cohort_of(FRIENDS, {"place": ["A", "B"], "cap": [3, 1]})
    summary = gp.solve(cohort, gp.Priorities(goals=[gp.Cap(), gp.MinSize(limit=2)])).summary()
    assert "B can never open: the minimum is above the limit." in summary["warnings"]


def test_a_blocking_pair_is_named():
    cohort = cohort_of(FRIENDS, {"place": ["A", "B"], "target": [0, 3]})
    result = gp.solve(cohort, gp.Priorities(goals=[gp.Target(), gp.Stability()], levels=["target"]))
    assert "Ada wants A, which would take them." in repr(
        gp.explain(result, goal="stability", person="Ada")
    )


def test_the_stable_method_refuses_a_new_rule_and_warns_of_an_old_one():
    cohort = cohort_of(FRIENDS, {"place": ["A", "B"], "cap": 2, "target": 1})
    with pytest.raises(gp.InputError, match="cannot keep the hard rule Minimum sizes"):
        gp.solve(cohort, gp.Priorities(goals=[gp.Cap(), gp.MinSize(limit=2)], method="stable"))
    result = gp.solve(
        cohort, gp.Priorities(goals=[gp.Cap(), gp.Target(hard=True)], method="stable")
    )
    assert any("cannot keep the hard rule Targets" in line for line in result.summary()["warnings"])


@pytest.mark.parametrize(
    "goal", ["together: {column: promise}", "apart: {column: promise}", "clash: {column: promise}"]
)
def test_a_released_guarantee_keeps_its_name(goal, tmp_path):
    (tmp_path / "c.csv").write_text("cadet,pref_1,pref_2,promise\nAda,A,B,B\nBen,A,B,\n")
    (tmp_path / "a.csv").write_text("afsc,cap\nA,2\nB,2\n")
    (file := tmp_path / "p.yaml").write_text(
        "data: {cadets: c.csv, afscs: a.csv}\neligible: listed\n"
        f"goals: {{{goal}, choices: {{}}}}\nlevels: [{goal.partition(':')[0]}, choices]\n"
    )
    assert pairs_of(gp.solve(*gp.load(file))) == {("Ada", "B"), ("Ben", "A")}


@pytest.mark.long
@pytest.mark.parametrize(
    ("example", "other"), [("teams", "placed"), ("reviews", "worst_off"), ("courses", "placed")]
)
def test_every_command_takes_each_example(example, other, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", ".", "--example", example, "--people", 24)
    file, liking = "priorities.yaml", "preference_order" if example == "courses" else "choices"
    cli("check", file)
    cli("run", file, "--trades", "--out", "out")
    cli("verify", "out")
    cli("explain", "out", "--person", pd.read_csv("out/assignments.csv")["person"][0])
    cli("frontier", file, other, liking, "--hold", 0)
    cli("sweep", file, "--vary", "seed=1,2", "--workers", 1)
    cli("compare", file)
    scored = json.loads(cli("score", file, "out/assignments.csv", "--json").stdout)
    cli("replan", file, "out", "--out", "again")
    first, again = (
        json.loads(Path(name, "summary.json").read_bytes()) for name in ("out", "again")
    )
    assert first["status"] == "optimal"
    assert (scored["goals"], scored["violations"], again["changes"]) == (first["goals"], [], [])


BY_RANK = {
    "sdu-2016": [263, 116, 33, 3, 1],
    "sdu-2019": [162, 85, 20, 0, 1, 0, 1],
    "sdu-2021": [25],
    "reviews-1": [103, 25, 34],
    "reviews-2": [130, 20, 6],
    "reviews-3": [393, 78, 57],
}


@pytest.mark.long
@pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the outside sets are not here")
@pytest.mark.parametrize("name", [*BY_RANK, "umass-2024", "supervisors"])
def test_an_outside_set_reaches_its_published_answer(name):
    cohort, priorities = gp.load(OUTSIDE / name / "priorities.yaml")
    result = gp.solve(cohort, priorities)
    table = result.assignments
    assert result.status == "optimal"
    if name in BY_RANK:
        assert [
            (table["choice"] == k + 1).sum() for k in range(int(table["choice"].max()))
        ] == BY_RANK[name]
    elif name == "umass-2024":
        assert (len(pairs_of(result)), table["weight"].sum()) == (2482, 16836)
    else:
        published = gp.score(cohort, priorities, OUTSIDE / name / "stable.csv")
        by_proposing = gp.solve(cohort, priorities.replace(method="stable"))
        assert pairs_of(result) == pairs_of(published) == pairs_of(by_proposing)
