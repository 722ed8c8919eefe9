"""Warnings and notes on the Air Force's settings and columns."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from goalprog.airforce.goals import Usafa, UsafaLimit, usafa_limited
from goalprog.airforce.reading.commissions import KNOWN
from goalprog.airforce.reading.headers import BOUNDS, OTHER_LIMITS
from goalprog.airforce.tiers import TIER_TABLE
from goalprog.methods.problem import Problem
from goalprog.report.wording.unused import Remark, note, unused_limit, unused_setting, warning
from goalprog.words import listing

if TYPE_CHECKING:
    from goalprog.airforce.priorities import Priorities

_GOAL_OF_BOUND = {"mandatory_min": "mandatory", "permitted_max": "permitted"}


def remarks(problem: Problem, priorities: "Priorities") -> Iterator[Remark]:
    if problem.tolerated is None:  # the classic methods have goals of their own
        yield from _unused_limits(problem, priorities)
        yield from _eligibility(problem, priorities)
    yield from _sources(problem)
    yield from _unused_settings(problem, priorities)


def _unused_limits(problem: Problem, priorities: "Priorities") -> Iterator[Remark]:
    places = problem.instance.places
    for role in ("overclass", *OTHER_LIMITS) * problem.method.optimises:
        yield from unused_limit(problem, role, "overclass", places.numbers("limit"))
    for role in BOUNDS:
        goal, values = _GOAL_OF_BOUND.get(role, role), places.numbers(role)
        yield from unused_limit(problem, role, goal, values)
        is_wanted = goal in problem.measures or priorities.mentions("goals", goal)
        if role not in places.table.roles and not is_wanted and not np.isnan(values).all():
            yield unused_setting(f"afccp's rule for {role}", "no goal is listed for it")
    is_set = priorities.usafa_limit is not None and not priorities.is_default("usafa_limit")
    if is_set and not usafa_limited(problem.instance).any():
        yield warning(
            f"usafa_limit has no effect: no {problem.terms.place} is marked usafa_limited."
        )


def _eligibility(problem: Problem, priorities: "Priorities") -> Iterator[Remark]:
    instance, eligible, terms = problem.instance, problem.eligible, problem.terms
    if tiers := instance.pairs.get(TIER_TABLE):
        if count := len(np.unique(eligible.person[~eligible.is_in(tiers.pairs)])):
            who = terms.count_people(count)
            yield warning(
                f"`eligible: {priorities.eligible}` lets {who} go where their degree may not."
            )
    elif (
        priorities.eligible != priorities.domain.eligibility_rule(instance, priorities) == "listed"
    ):
        yield note(
            terms.fill("{People} go only to {places} that they listed. `eligible: all` lifts that.")
        )


def _sources(problem: Problem) -> Iterator[Remark]:
    if others := sorted(set(problem.instance.people.columns.get("source", ())) - {*KNOWN, ""}):
        measures = problem.measures.values()
        if any(isinstance(it.goal, Usafa | UsafaLimit) and it.labels for it in measures):
            advice = "Write USAFA if that is meant."
            yield warning(f"These sources count as not USAFA: {listing(others)}. {advice}")
        else:
            yield note(f"These sources are counted as not USAFA: {listing(others)}.")


def _unused_settings(problem: Problem, priorities: "Priorities") -> Iterator[Remark]:
    instance = problem.instance
    if not priorities.tiered_relax and not problem.method.has_rounds:
        yield unused_setting("tiered_relax", f"the method is {priorities.method}")
    if priorities.share_of == "assigned" and all(goal.form != "share" for goal in problem.goals):
        yield unused_setting("share_of", "no goal has such a share")
    if priorities.usafa_limit is None and usafa_limited(instance).any():
        yield unused_setting("The column usafa_limited", "usafa_limit is off")
    if "percentile_scale" in instance.data and "percentile" not in instance.people.table.roles:
        yield unused_setting("percentile_scale", f"the {problem.terms.people} have ranks")
