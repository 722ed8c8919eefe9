"""Every claim of an explanation, checked by brute force."""

import json
import math
from collections import Counter
from itertools import pairwise, product
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import assume, given

from goalprog import explain, load
from goalprog.analysis.explain import Cause, explain_miss, explain_person
from goalprog.engine.attribution import ShareCause
from goalprog.methods.ordered import solve_in_order
from goalprog.report.answers.explain import miss_record, placement_record
from goalprog.report.wording.notes import unattainable
from tests.cases import SHIPPED, about, cases, codes_of, forever, problem_of
from tests.conftest import edit, flowing, forge

CHECKED_SHARES = {"supply", "hard_rules", "level", "tolerance", "tie"}


def history_of(case):
    assume(case.feasible())
    history = solve_in_order(problem_of(case), forever())
    return history, codes_of(history.assignment)


def tolerant_levels(case):
    """Those that are raised again after the last level."""
    return [place for place in range(len(case.levels) - 1) if case.tolerances[place]]


def check_what_if(case, actual, wanted, facts):
    """The level that suffers first, what it loses, and that the moves are the fewest that do it."""
    remaining, _ = case.survivors()
    depths = [k for k in range(len(case.levels)) if any(map(wanted, remaining[k]))]
    if not depths:
        assert facts["cause"] == "hard_rules"
        return None
    level, candidates = case.levels[depths[-1]], list(filter(wanted, remaining[depths[-1]]))
    best = max(case.value(level, candidate) for candidate in candidates)
    cost = case.value(level, actual) - best
    place, tied = depths[-1], [a for a in candidates if case.value(level, a) >= best + min(cost, 0)]
    for earlier in tolerant_levels(case) if cost <= 0 else ():
        value = case.value(case.levels[earlier], actual)
        best = min(max(case.value(case.levels[earlier], a) for a in tied), value)
        tied = [a for a in tied if case.value(case.levels[earlier], a) >= best]
        if best < value:
            place, cost = earlier, value - best
            break
    assert facts["level"] == (place + 1 if cost > 0 else None)
    assert facts["cost"] == about(cost)
    assert facts["proven"]

    moved = dict(zip((row["cadet"] for row in case.cadets), actual, strict=True))
    for move in facts["moves"]:
        assert moved[move["cadet"]] == move["from"] != move["to"]
        moved[move["cadet"]] = move["to"]
    assert tuple(moved.values()) in tied
    assert len(facts["moves"]) == min(
        sum(a != b for a, b in zip(actual, other, strict=True)) for other in tied
    )
    return tuple(moved.values())


def check_supply(case, goal, facts):
    """The rows cannot all be met, and the counts are what the rows themselves say."""
    assert facts["afsc"] in facts["afscs"]
    empty = case.slacks(goal, [""] * len(case.cadets))
    at_least = goal in ("target", "mandatory") or goal.endswith("_min")
    assert facts["places"] == sum(abs(math.floor(empty[code])) for code in facts["afscs"])

    def counts(row, code):
        afsc = case.afscs[case.codes.index(code)]
        return code in facts["afscs"] and case.slack(goal, afsc, [row]) != empty[code]

    quantifier = any if at_least else all
    assert facts["cadets"] == sum(
        quantifier(counts(row, code) for code in case.options(row)) for row in case.cadets
    )
    assert not any(
        all(case.slacks(goal, a)[code] >= 0 for code in facts["afscs"]) for a in case.feasible()
    )


def check_causes(case, actual, goal, code, facts):
    """Each obstacle's part is how much it raises the least that the row can miss by."""
    parts = {(part["cause"], part["level"]): part["shortfall"] for part in facts["causes"]}
    assert {cause for cause, _ in parts} <= CHECKED_SHARES
    assert sum(parts.values()) == about(facts["shortfall"])
    if tolerance := [level for cause, level in parts if cause == "tolerance"]:
        level = case.levels[tolerance[0] - 1]
        assert goal in level
        assert case.value(level, actual) < case.survivors()[1][tolerance[0] - 1]
        return
    now = case.slacks(goal, actual)

    def least(assignments):
        return max(-max(case.slacks(goal, assignment)[code] for assignment in assignments), 0)

    def spares_rivals(assignment):
        return all(slack >= min(now[c], 0) for c, slack in case.slacks(goal, assignment).items())

    *remaining, _ = case.survivors()[0]
    again = [len(case.levels) - 1, *tolerant_levels(case)]
    for level in (case.levels[place] for place in again):
        final = case.value(level, actual)
        remaining.append([a for a in remaining[-1] if case.value(level, a) >= final])
    supply = 0
    if "afscs" in facts:
        supply = least(filter(spares_rivals, product(*map(case.options, case.cadets))))
    steps = [0, supply, *(max(least(allowed), supply) for allowed in remaining), -now[code]]
    levels = [("level", k + 1) for k in (*range(len(case.levels) - 1), *again)]
    causes = [("supply", None), ("hard_rules", None), *levels, ("tie", None)]
    rises = Counter()
    for cause, (low, high) in zip(causes, pairwise(steps), strict=True):
        rises[cause] += high - low
    assert parts == {cause: about(rise) for cause, rise in rises.items() if rise}


def test_every_cause_has_a_check():
    """Stable matching has its own tests, and the last two causes claim nothing."""
    checked = {"supply", "hard_rules", "earlier_level", "outweighed", "tie", "tolerance"}
    checked |= {"pinned", "ineligible", "level", "outranked", "unproven", "unsettled"}
    assert set(get_args(Cause)) == checked
    assert set(get_args(ShareCause)) == CHECKED_SHARES


@given(cases())
def test_each_miss(case):
    history, actual = history_of(case)
    for miss in list(history.assignment.all_misses())[::-1][:4]:
        goal, code = miss.measure.name, miss.where
        facts = miss_record(history.assignment, explain_miss(miss, history, forever()))
        assert facts["shortfall"] == about(-case.slacks(goal, actual)[code])
        check_causes(case, actual, goal, code, facts)
        if facts["cause"] == "supply":
            check_supply(case, goal, facts)
            continue
        other = check_what_if(
            case, actual, lambda a, g=goal, c=code: case.slacks(g, a)[c] >= 0, facts
        )
        if other is None:
            continue
        own = next(k for k, level in enumerate(case.levels, 1) if goal in level)
        first = facts["level"] or math.inf
        assert facts["cause"].replace("tolerance", "tie") == (
            "earlier_level" if first < own else "outweighed" if first == own else "tie"
        )
        worse = {
            (name, afsc)
            for name in case.levels[own - 1]
            for afsc, slack in case.slacks(name, other).items()
            if slack < min(case.slacks(name, actual)[afsc], 0) and first >= own
        }
        assert {(row["goal"], row["afsc"]) for row in facts["instead"]} == worse


@given(cases())
def test_each_better_choice_of_each_cadet(case):
    history, actual = history_of(case)
    for place, row in enumerate(case.cadets[:3]):
        listed = [row[f"pref_{rank}"] for rank in (1, 2, 3) if row[f"pref_{rank}"]]
        choices = placement_record(history.assignment, explain_person(place, history, forever()))[
            "choices"
        ]
        assert [choice["afsc"] for choice in choices] == listed[
            : [*listed, actual[place]].index(actual[place])
        ]
        for choice in choices:
            code = choice["afsc"]
            if code not in case.options(row):
                assert choice["cause"] == ("pinned" if row["assigned"] else "ineligible")
            elif check_what_if(case, actual, lambda a, p=place, c=code: a[p] == c, choice):
                assert choice["cause"] == ("level" if choice["level"] else "tie")
                assert choice["moves"][0] == {
                    "cadet": row["cadet"],
                    "from": actual[place],
                    "to": code,
                }


@given(cases(hard=False, fancy=False))
def test_a_counting_goal_draws_a_warning_exactly_when_it_cannot_be_met(case):
    problem = problem_of(case)
    warned = {line.partition(" cannot be met")[0] for line in unattainable(problem)}
    for goal in case.goals:
        if not goal.startswith(("percentile", "preference")):
            assert (problem.titles.of(goal) in warned) == all(
                case.shortfall(goal, a) for a in case.feasible()
            )


@pytest.mark.long
def test_the_planted_shortages_are_named():
    inputs = load(SHIPPED / "2022.yaml")
    misses = explain(inputs, goal="target").summary()["misses"]
    found = {(m["cause"], *sorted(m["afscs"]), m["cadets"], m["places"]) for m in misses}
    assert found == {("supply", "62EXE", 28, 85), ("supply", "32EXC", "32EXG", 70, 74)}
    unlisted = explain(inputs, goal="preference", afsc="32exf")
    assert list(unlisted.table["level"]) == [1]
    assert "no eligible cadets who listed it" in repr(unlisted)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--cadet", "c44"], "did you mean c4?"),
        (["--goal", "targt"], "did you mean target?"),
        (["--goal", "mandatory", "--afsc", "NA"], "no row for mandatory"),
        (["--cadet", "c4", "--method", "tiered"], "tiered"),
        ([], "either --cadet"),
    ],
)
def test_a_bad_question_is_refused(cli, small, arguments, message):
    assert message in cli("explain", small, *arguments, code=2).stderr


@pytest.fixture
def all_want_b(tmp_path, monkeypatch):
    """Writes a class in which everybody lists only B, though A and B each need six."""
    monkeypatch.chdir(tmp_path)

    def write(cadets, levels):
        rows = (f"c{number},ROTC,0.5,B,P,P" for number in range(cadets))
        Path("cadets.csv").write_text(
            "\n".join(["cadet,source,percentile,pref_1,qual_A,qual_B", *rows])
        )
        Path("afscs.csv").write_text("afsc,target\nA,6\nB,6")
        goals = "goals: {target: {}, preference_order: {reward: 1}}"
        Path("p.yaml").write_text(f"data: .\n{goals}\nlevels: {levels}")

    return write


def test_a_miss_is_split_between_supply_and_a_level(cli, all_want_b):
    all_want_b(10, "[preference_order, target]")
    said = cli("explain", "p.yaml", "--goal", "target", "--afsc", "A").stdout
    assert "2 for want of cadets and 4 because of level 1 (Cadet choices)" in flowing(said)


def test_a_miss_that_was_bought_with_a_tolerance_says_so(cli, all_want_b):
    all_want_b(11, "[{goals: target, tolerance: {absolute: 2}}]")
    cli("run", "p.yaml", "--out", "run")
    for source in ("p.yaml", "run"):
        (miss,) = json.loads(cli("explain", source, "--goal", "target", "--json").stdout)["misses"]
        assert miss["cause"] == "tolerance"
        assert "1 for want of cadets and 2 bought with the tolerance of level 1" in " ".join(
            miss["sentences"]
        )


def test_a_results_folder_is_explained_as_it_stands(cli, all_want_b):
    all_want_b(12, "[target, preference_order]")
    cli("run", "p.yaml", "--out", "run")
    fresh = dict(line.split(",")[:2] for line in Path("run/assignments.csv").read_text().split())
    swapped = (f"{cadet},{ {'A': 'B', 'B': 'A'}.get(afsc, afsc) }" for cadet, afsc in fresh.items())
    Path("published.csv").write_text("\n".join(swapped))
    cli("replan", "p.yaml", "published.csv", "--out", "again")
    kept = next(cadet for cadet, afsc in fresh.items() if afsc == "B")
    facts = json.loads(cli("explain", "again", "--cadet", kept, "--json").stdout)
    assert (facts["afsc"], facts["choices"][0]["level"], facts["choices"][0]["cost"]) == ("A", 2, 2)

    edit(Path("cadets.csv"), "c3,ROTC", "c3,OTS")
    assert "has changed since" in cli("explain", "again", "--cadet", kept, code=2).stderr


def test_an_unproven_run_is_not_explained_as_a_lottery(cli, all_want_b):
    all_want_b(12, "[target, preference_order]")
    forge(*load("p.yaml"), ["B"] * 12, "run", "feasible")
    facts = json.loads(cli("explain", "run", "--goal", "target", "--json").stdout)
    assert [(miss["cause"], miss["proven"]) for miss in facts["misses"]] == [("unproven", False)]


def test_a_question_that_runs_out_of_time_says_what_is_unsettled(cli, all_want_b):
    all_want_b(12, "[preference_order, target]")
    cli("run", "p.yaml", "--out", "run")
    said = cli("explain", "run", "--goal", "target", "--json", "--time-limit", 0).stdout
    assert [(m["cause"], m["proven"]) for m in json.loads(said)["misses"]] == [("unsettled", False)]
