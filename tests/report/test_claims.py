"""Every kind of claim in a brief, against trying every assignment. No result may be dominated."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import goalprog as gp
from goalprog.analysis import claims
from goalprog.api.result import assignment_of, brief_of
from tests.cases import cadet, cases, codes_of, cohort_of, inputs, one_of
from tests.methods.test_matching import kept, markets


class World(NamedTuple):
    """A class as brute force sees it. An assignment is a tuple of codes."""

    feasible: list
    levels: list
    tolerances: list
    value_of: Callable
    slacks: Callable
    actual: tuple = ()

    def value(self, goals, assignment):
        return sum(self.value_of(goal, assignment) for goal in goals)

    def best(self, goals, among):
        return max(self.value(goals, assignment) for assignment in among)

    def missed(self, goal, assignment):
        misses = [-slack for slack in self.slacks(goal, assignment).values() if slack < 0]
        return len(misses) if goal.startswith("percentile") else sum(map(math.ceil, misses))

    def place_of(self, goal):
        return next(k for k, level in enumerate(self.levels) if goal in level)

    def rivals(self, goal, place):
        return [other for other in self.levels[place] if other != goal]

    def within(self, count):
        """The assignments that keep the first levels within their tolerances."""
        remaining = self.feasible
        for level, tolerance in zip(self.levels[:count], self.tolerances, strict=False):
            best = self.best(level, remaining)
            absolute, relative = (
                Fraction(str(tolerance.get(k, 0))) for k in ("absolute", "relative")
            )
            floor = best - max(absolute, relative * abs(best))
            remaining = [a for a in remaining if self.value(level, a) >= floor]
        return remaining

    def as_good(self, assignment, levels):
        return all(self.value(v, assignment) >= self.value(v, self.actual) for v in levels)

    def does_better(self, goal, assignment, measure):
        """Unless the sentence says "by its own weights", a reader counts the misses."""
        by_count = measure.value_is_its_count and (
            self.missed(goal, assignment) < self.missed(goal, self.actual)
        )
        return by_count or self.value_of(goal, assignment) > self.value_of(goal, self.actual)


def unavoidable(world, goal, claim):
    assert 0 < claim.count <= min(world.missed(goal, other) for other in world.feasible)
    for pool in claim.pools if goal != "placed" else ():
        for other in world.feasible:
            misses = (max(-world.slacks(goal, other)[code], 0) for code in pool.labels)
            assert sum(map(math.ceil, misses)) >= pool.shortage > 0


def met_only_if_empty(world, goal, claim):
    code = claim.miss.where
    assert all(world.slacks(goal, a)[code] < 0 for a in world.feasible if code in a)


def best_given_others(world, goal, claim):
    place = world.place_of(goal)
    others = world.levels[:place] * claim.earlier_levels
    others += [world.rivals(goal, place)] * claim.rest_of_its_level
    rivals = (other for other in world.feasible if world.as_good(other, others))
    assert not any(world.does_better(goal, other, claim.measure) for other in rivals)


def tolerance_spent(world, goal, claim):
    place = world.place_of(goal)
    goals = world.levels[place] if claim.shares_its_level else [goal]
    assert world.tolerances[place]
    assert world.best(goals, world.within(place)) > world.value(goals, world.actual)


def gave_way_to_tolerance(world, goal, claim):
    place, other = world.place_of(goal), codes_of(claim.alternative)
    assert other in world.within(place)
    assert world.as_good(other, [world.rivals(goal, place)])
    assert world.value_of(goal, other) > world.value_of(goal, world.actual)


def gave_way_to_level(world, goal, claim):
    place, other = claim.level - 1, codes_of(claim.alternative)
    ahead, rivals = world.within(place), world.rivals(goal, place)
    reached, before = world.value_of(goal, other), world.value_of(goal, codes_of(claim.reference))
    assert claim.proven
    assert other in ahead
    assert reached == world.best([goal], ahead) > before
    ties = [tie for tie in ahead if world.value_of(goal, tie) == reached]
    assert (
        world.value(rivals, other) == world.best(rivals, ties) < world.value(rivals, world.actual)
    )
    if place < world.place_of(goal):
        assert world.best([goal], world.within(place + 1)) == before


def no_better_in_first_place(world, goal, claim):
    assert not any(world.does_better(goal, other, claim.measure) for other in world.feasible)


def nothing_shown(world, goal, claim):
    pytest.fail(f"a tiny class left {goal} {claim.why}")


CHECKS = {
    claims.Unavoidable: unavoidable,
    claims.MetOnlyIfEmpty: met_only_if_empty,
    claims.BestGivenOthers: best_given_others,
    claims.ToleranceSpent: tolerance_spent,
    claims.GaveWayToTolerance: gave_way_to_tolerance,
    claims.GaveWayToLevel: gave_way_to_level,
    claims.NoBetterInFirstPlace: no_better_in_first_place,
    claims.NothingShown: nothing_shown,
}


def test_every_kind_of_claim_has_a_check():
    assert set(claims.Claim.__subclasses__()) == set(CHECKS)


def check(world, result):
    solved = assignment_of(result)
    world = world._replace(actual=codes_of(solved))
    missed = [goal for goal in solved.problem.goals if solved.missed(goal.name)]
    plain = [claim for goal in missed for claim in claims.claims_about(solved, goal)]
    for claim in (*plain, *result._trades):
        CHECKS[type(claim)](world, claim.measure.name, claim)

    for unmet in brief_of(result).unmet:
        count = world.missed(unmet.name, world.actual)
        assert unmet.extent.startswith(f"{count} ")
        if unmet.why.startswith("Unavoidable"):
            assert count == min(world.missed(unmet.name, other) for other in world.feasible)
    assert not any("no cost" in line or " be , " in line for line in brief_of(result).cost)
    for other in (other for other in world.feasible if world.as_good(other, world.levels)):
        assert all(world.value(v, other) == world.value(v, world.actual) for v in world.levels)


@settings(max_examples=2 * settings.default.max_examples)
@given(cases())
def test_the_claims_about_cadets(case):
    assume(feasible := case.feasible())
    tolerances = [case.tolerances[place] for place in range(len(case.levels))]
    world = World(feasible, case.levels, tolerances, case.goal_value, case.slacks)
    check(world, gp.solve(*inputs(case), trades=True))


@given(markets(), st.permutations(["placed", "guarantee", "afsc_preference"]), st.data())
def test_the_claims_about_a_matching(market, names, data):
    levels = data.draw(one_of([[n] for n in names], [names[:2], names[2:]], [names[:1], names[1:]]))
    tolerances = [data.draw(one_of({}, {"absolute": 1}, {"relative": 0.5})) for _ in levels]

    def slacks(goal, codes):
        places = [market.places.index(code) if code else None for code in codes]
        return {
            "placed": {"the class": -codes.count("")},
            "guarantee": {"the class": kept(market, places) - market.kinds.count("a")},
            "afsc_preference": {
                "the class": sum(map(Fraction, map(str, market.got(market.score, places))))
            },
        }[goal]

    options = (
        ["", *(p for p, k in zip(market.places, row, strict=True) if k)] for row in market.rank
    )
    caps = dict(zip(market.places, market.caps, strict=True))
    feasible = [a for a in product(*options) if all(a.count(p) <= caps[p] for p in caps)]
    priorities = gp.Priorities(
        goals=[
            *(gp.Cap(), gp.Placed(), gp.AfscPreference(reward=1)),
            gp.Guarantee(cadets={"kind": "a"}, choice=2),
        ],
        levels=[{"goals": v, "tolerance": t} for v, t in zip(levels, tolerances, strict=True)],
        eligible="listed",
    )
    world = World(feasible, levels, tolerances, lambda *asked: sum(slacks(*asked).values()), slacks)
    check(world, gp.solve(market.cohort(), priorities, trades=True))


def two_who_want_a():
    tiers = {"A": "P", "B": "P"}
    ada = cadet("Ada", tiers, ("A", 60), ("B", 50), gpa=3.9)
    ben = cadet("Ben", tiers, ("A", 100), ("B", 10), gpa=3.0)
    return cohort_of([ada, ben], {"afsc": ["A", "B"], "cap": [1, 1]})


def test_a_plain_run_blames_no_order_and_offers_to_find_out():
    goals = [gp.Cap(), gp.Placed(), gp.Choices()]
    result = gp.solve(two_who_want_a(), gp.Priorities(goals=goals, levels=["placed", "choices"]))
    assert brief_of(result).cost == []
    assert "--trades" in brief_of(result).caveat


def test_a_goal_that_shares_its_level_is_priced_by_itself():
    promise = gp.Guarantee(cadets={"gpa": ">= 3.8"}, choice=1)
    goals = [gp.Cap(), gp.Placed(), gp.PreferenceOrder(reward=1), promise]
    priorities = gp.Priorities(goals=goals, levels=["placed", ["guarantee", "preference_order"]])
    brief = brief_of(gp.solve(two_who_want_a(), priorities, trades=True))
    assert brief.cost[0].startswith("Guarantee gave way to Cadet choices.")
    assert "first place" not in brief.unmet[0].why


def test_a_tolerance_is_spent_only_as_far_as_it_buys_something():
    cadets = [cadet(f"c{k}", {"A": "P", "B": "P"}, ("A", 100)) for k in range(9)]
    cohort = cohort_of(cadets, {"afsc": ["A", "B"], "target": [1, 2]})
    levels = [{"goals": "preference_order", "tolerance": {"relative": 0.9}}, "target"]
    priorities = gp.Priorities(goals=[gp.PreferenceOrder(reward=1), gp.Target()], levels=levels)
    result = gp.solve(cohort, priorities, trades=True)
    assert result.objective == 700
    assert brief_of(result).cost[0] == (
        "Cadet choices gave way to later levels, which spent its level's tolerance. "
        "Without that there could be 2 more first choices and 2 more top-three choices."
    )


@pytest.mark.parametrize(("room", "share"), [(249, "99.6% of"), (1, "0.4% of"), (250, "100% of")])
def test_only_everyone_is_100_percent_and_only_nobody_is_0(room, share):
    cadets = [cadet(f"c{k}", {"A": "P", "B": "P"}, ("A", 100), ("B", 9)) for k in range(250)]
    cohort = cohort_of(cadets, {"afsc": ["A", "B"], "cap": [room, 250]})
    assert f"\n{share}" in repr(gp.solve(cohort, gp.Priorities(goals=[gp.Cap(), gp.Choices()])))


def test_a_goal_in_steps_is_priced_as_a_whole():
    goals = [gp.Cap(), gp.Choices(order="worst_first"), gp.Guarantee(column="promised")]
    people = pd.DataFrame(
        {
            "person": ["Ada", "Ben"],
            "pref_1": ["A", "B"],
            "pref_2": ["B", "A"],
            "promised": ["B", ""],
        }
    )
    cohort = gp.read_cohort(people=people, places=pd.DataFrame({"place": ["A", "B"], "cap": 1}))
    priorities = gp.Priorities(goals=goals, levels=["guarantee", "choices"])
    assert brief_of(gp.solve(cohort, priorities, trades=True)).cost == [
        "Fairness by choice (top 1) gave way to Guarantee. The other way round there would be "
        "2 more first choices, but one more person without their guarantee."
    ]
