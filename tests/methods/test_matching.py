"""Two-sided classes and the goals of a matching, against trying every assignment.

The references here work on plain lists, and use nothing of goalprog's.
"""

import json
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import goalprog as gp
from tests.cases import on_both_backends, one_of


class Market(NamedTuple):
    """By person and then by place."""

    rank: list
    score: list
    cost: list
    caps: list
    teams: list
    kinds: list
    promised: list

    @property
    def people(self):
        return [f"s{k}" for k in range(len(self.rank))]

    @property
    def places(self):
        return list("ABCD"[: len(self.caps)])

    def cohort(self):
        def matrix(rows):
            return pd.DataFrame(rows, pd.Index(self.people, name="who"), self.places)

        promised = ["" if own is None else self.places[own] for own in self.promised]
        return gp.read_cohort(
            pd.DataFrame({"cadet": self.people, "kind": self.kinds, "promised": promised}),
            pd.DataFrame({"afsc": self.places, "cap": self.caps, "team": self.teams, "most": 2}),
            pairs={
                "rank": matrix(self.rank),
                "afsc_score": matrix(self.score),
                "cost": matrix(self.cost),
            },
        )

    def read(self, result):
        return [self.places.index(code) if code else None for code in result.assignments["afsc"]]

    def got(self, table, assignment):
        return [0 if own is None else row[own] for row, own in zip(table, assignment, strict=True)]

    def envious(self, assignment):
        mine = [own or 99 for own in self.got(self.rank, assignment)]
        return sum(
            any(
                0 < ranks[place] < mine[k] and self.score[k][place] > self.score[other][place]
                for other, place in enumerate(assignment)
                if place is not None
            )
            for k, ranks in enumerate(self.rank)
        )


@st.composite
def markets(draw, most_people=5, ranks=(1, 2, 3, 0, 2)):
    people, places = draw(st.integers(2, most_people)), draw(one_of(3, 2))

    def table(*values):
        return [[draw(one_of(*values)) for _ in range(places)] for _ in range(people)]

    return Market(
        rank=table(*ranks),
        score=table(0.5, 0.25, 1, -0.75, 0.1),
        cost=table(1, 2.5, 0, -1),
        caps=[draw(one_of(1, 2, 0, 3)) for _ in range(places)],
        teams=[draw(one_of("x", "y", "")) for _ in range(places)],
        kinds=[draw(one_of("a", "b")) for _ in range(people)],
        promised=[draw(one_of(None, *range(places))) for _ in range(people)],
    )


def profile(market, assignment, order):
    ranks = market.got(market.rank, assignment)
    best_first = [ranks.count(k) for k in (1, 2, 3)]
    return best_first if order == "best_first" else [-ranks.count(k) for k in (0, 3, 2)]


def team_misses(market, assignment, amounts, per_member):
    """How far each team is over a total of 2, or over an average of 1."""
    for team in {*market.teams} - {""}:
        inside = [
            k for k, own in enumerate(assignment) if own is not None and market.teams[own] == team
        ]
        yield max(
            sum(Fraction(str(amounts[k])) for k in inside) - (len(inside) if per_member else 2), 0
        )


def kept(market, assignment):
    ranks = market.got(market.rank, assignment)
    return sum(0 < rank <= 2 for rank, kind in zip(ranks, market.kinds, strict=True) if kind == "a")


SOUGHT = {
    "best": (gp.Choices(), lambda m, a: profile(m, a, "best_first")),
    "worst": (gp.Choices(order="worst_first"), lambda m, a: profile(m, a, "worst_first")),
    "choice": (gp.Guarantee(cadets={"kind": "a"}, choice=2), kept),
    "column": (
        gp.Guarantee(name="promise", column="promised"),
        lambda m, a: sum(
            own is not None and own == got for own, got in zip(m.promised, a, strict=True)
        ),
    ),
    "score": (
        gp.AfscPreference(reward=2),
        lambda m, a: sum(map(Fraction, map(str, m.got(m.score, a)))),
    ),
    "teams": (
        gp.Custom(name="teams", count={}, per="team", at_most={"column": "most"}),
        lambda m, a: -sum(team_misses(m, a, [1] * len(a), False)),
    ),
    "total": (
        gp.Custom(name="spent", total="cost", per="team", at_most=2),
        lambda m, a: -sum(team_misses(m, a, m.got(m.cost, a), False)),
    ),
    "average": (
        gp.Custom(name="dear", average="cost", per="team", at_most=1),
        lambda m, a: -sum(team_misses(m, a, m.got(m.cost, a), True)),
    ),
}


@on_both_backends
@pytest.mark.parametrize("first", SOUGHT)
@settings(max_examples=settings.default.max_examples // 3)
@given(
    markets(),
    one_of("score", "teams", "choice"),
    one_of("listed", "all"),
    one_of(None, {"kind": "b"}),
    one_of(0, 1, 2),
)
def test_each_goal_equals_brute_force(backend, first, market, second, eligible, who, place):
    goals = [SOUGHT[name] for name in dict.fromkeys([first, second])]
    goals.insert(place, (gp.Placed(cadets=who), lambda m, a: -a.count(None)))
    options = [
        [k for k, rank in enumerate(ranks) if rank or eligible == "all"]
        + [None] * (not who or kind == "b")
        for ranks, kind in zip(market.rank, market.kinds, strict=True)
    ]
    within_caps = [
        list(own)
        for own in product(*options)
        if all(own.count(k) <= cap for k, cap in enumerate(market.caps))
    ]
    priorities = gp.Priorities(
        goals=[gp.Cap(), *(goal for goal, _ in goals)],
        levels=[goal.title for goal, _ in goals],
        eligible=eligible,
        solver={"backend": backend},
    )
    if not within_caps:
        with pytest.raises((gp.ConflictError, gp.InputError), match=r"hard rule|eligible for no"):
            gp.solve(market.cohort(), priorities)
        return

    def merit(assignment):
        return [value(market, assignment) for _, value in goals]

    result = gp.solve(market.cohort(), priorities)
    assert result.status == "optimal"
    assert market.read(result) in within_caps
    assert merit(market.read(result)) == max(map(merit, within_caps))
    assert (
        result.summary()["envious_cadets"] == market.envious(market.read(result))
        or eligible == "listed"
    )


@settings(max_examples=settings.default.max_examples * 3)
@given(markets(most_people=9), st.integers(0, 5))
def test_the_stable_method_leaves_no_envy_and_no_wanted_place_empty(market, seed):
    priorities = gp.Priorities(method="stable", goals=[gp.Placed()], eligible="listed", seed=seed)
    result = gp.solve(market.cohort(), priorities)
    assignment = market.read(result)
    assert market.envious(assignment) == result.summary()["envious_cadets"] == 0
    assert all(assignment.count(k) <= cap for k, cap in enumerate(market.caps))
    for ranks, got in zip(market.rank, market.got(market.rank, assignment), strict=True):
        better = (k for k, rank in enumerate(ranks) if 0 < rank < (got or 99))
        assert all(assignment.count(k) == market.caps[k] for k in better)


def test_of_two_stable_matchings_the_cadets_get_their_better_one():
    market = Market(
        [[1, 2], [2, 1]], [[0, 1], [1, 0]], [[0, 0]] * 2, [1, 1], ["", ""], ["a"] * 2, [None] * 2
    )
    result = gp.solve(market.cohort(), gp.Priorities(method="stable", eligible="all"))
    assert market.read(result) == [0, 1]


def test_ties_go_by_the_lottery_and_not_by_row():
    market = Market(
        [[1, 0]] * 4, [[1, 1]] * 4, [[0, 0]] * 4, [1, 1], ["", ""], ["a"] * 4, [None] * 4
    )

    def winner(seed):
        stable = gp.Priorities(method="stable", goals=[gp.Placed()], eligible="listed", seed=seed)
        return market.read(gp.solve(market.cohort(), stable)).index(0)

    assert {winner(seed) for seed in range(20)} == {0, 1, 2, 3}


def test_choices_are_exact_for_lists_too_long_for_any_weights():
    """Person k may take place k or k + 1. Only shifting the whole chain gives a first choice."""
    count = 60
    ranks = [[k, k, k + 2] for k in range(count)] + [
        [k, k + 1, count + 5 if k else 1] for k in range(count)
    ]
    cohort = gp.read_cohort(
        pd.DataFrame({"cadet": range(count)}),
        pd.DataFrame({"afsc": range(count + 1), "cap": 1}),
        pairs={"rank": pd.DataFrame(ranks, columns=["cadet", "afsc", "rank"])},
    )
    priorities = gp.Priorities(
        goals=[gp.Cap(), gp.Choices()], eligible="listed", levels=["choices"]
    )
    result = gp.solve(cohort, priorities)
    assert result.status == "optimal"
    assert list(result.assignments["choice"]) == [1] + [count + 5] * (count - 1)


def test_a_released_custom_goal_keeps_a_name_that_is_now_built_in(cli, small):
    goal = "  placed: {count: {source: OTS}, at_least: 2, afscs: [NA]}\n"
    small.write_text(small.read_text().replace("goals:\n", f"goals:\n{goal}"))
    summary = json.loads(cli("run", small, "--json", "--out", "o").stdout)
    assert {"goal": "placed", "rows": 1, "missed": 1, "shortfall": 1, "value": -1} in summary[
        "goals"
    ]
    assert summary["unplaced"] == 0
    cli("verify", "o")
