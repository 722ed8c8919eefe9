"""Every claim of an explanation, checked by brute force."""

import math

import pytest
from hypothesis import assume, given

from goalprog import load
from goalprog.analysis.causes import warnings
from goalprog.analysis.explain import explain_cadet, explain_miss, question
from goalprog.methods.ordered import solve_in_order
from goalprog.methods.problem import Problem
from tests.cases import SHIPPED, about, cases, codes_of, forever, problem_of


def trail_of(case):
    assume(case.feasible())
    trail = solve_in_order(problem_of(case), forever())
    return trail, codes_of(trail.outcome)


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
    assert facts["level"] == (depths[-1] + 1 if cost > 0 else None)
    assert facts["cost"] == about(cost)
    assert facts["proven"]

    moved = dict(zip((row["cadet"] for row in case.cadets), actual, strict=True))
    for move in facts["moves"]:
        assert moved[move["cadet"]] == move["from"] != move["to"]
        moved[move["cadet"]] = move["to"]
    tied = [candidate for candidate in candidates if case.value(level, candidate) == best]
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


@given(cases())
def test_each_miss(case):
    trail, actual = trail_of(case)
    for miss in list(trail.outcome.all_misses())[::-1][:4]:
        goal, code = miss.measure.name, miss.where
        facts = explain_miss(miss, trail, forever()).facts
        assert facts["shortfall"] == about(-case.slacks(goal, actual)[code])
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
        assert facts["cause"] == (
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
    trail, actual = trail_of(case)
    for place, row in enumerate(case.cadets[:3]):
        listed = [row[f"pref_{rank}"] for rank in (1, 2, 3) if row[f"pref_{rank}"]]
        choices = explain_cadet(place, trail, forever()).facts["choices"]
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
    warned = {line.split()[0] for line in warnings(problem_of(case))}
    for goal in case.goals:
        if not goal.startswith(("percentile", "preference")):
            assert (goal in warned) == all(case.shortfall(goal, a) for a in case.feasible())


def test_the_planted_shortages_are_named():
    problem = Problem.of(*load(SHIPPED / "2022.yaml"))
    trail = solve_in_order(problem, forever())
    misses = question(problem, "target", None, None)(trail, forever()).facts["misses"]
    found = {(m["cause"], *sorted(m["afscs"]), m["cadets"], m["places"]) for m in misses}
    assert found == {("supply", "62EXE", 28, 85), ("supply", "32EXC", "32EXG", 70, 74)}
    unlisted = question(problem, "preference", "32exf", None)(trail, forever())
    assert unlisted.facts["misses"][0]["level"] == 1
    assert "no eligible cadets who listed it" in unlisted.sentences[1]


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
