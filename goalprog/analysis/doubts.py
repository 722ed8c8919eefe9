"""Goals, options and columns that are valid, but are unused or probably not what was meant."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from goalprog.cohort.cohort import NOWHERE, Tier, Unread
from goalprog.cohort.commissions import KNOWN
from goalprog.cohort.layouts import OTHER_LIMITS
from goalprog.cohort.sides import SIDES
from goalprog.goals.base import WHOLE_CLASS, Goal
from goalprog.goals.builtin import Preference, PreferenceOrder
from goalprog.goals.catalogue import BUILT_IN
from goalprog.goals.custom import Custom
from goalprog.goals.fields import FromColumn
from goalprog.goals.matching import Choices, Guarantee
from goalprog.methods.problem import LEVELLED, Problem
from goalprog.priorities.loading import is_mentioned
from goalprog.priorities.schema import Priorities
from goalprog.words import key, number, quoted

_LIMITS = {"mandatory_min": "mandatory", "permitted_max": "permitted"}
_LIMITS |= dict.fromkeys(OTHER_LIMITS, "overclass")
"""The goal for each column of limits, where their names differ."""


class Doubt(NamedTuple):
    kind: Literal[
        "no_rows",
        "no_reward",
        "no_preferences",
        "counts_nobody",
        "out_of_reach",
        "never_binds",
        "unused_limit",
        "unused_preferences",
        "unused_table",
        "no_ranks",
        "left_out",
        "about_nobody",
        "degrees_overruled",
        "no_limited_afscs",
        "unknown_sources",
        "other_sources",
        "look_alikes",
        "unused_option",
    ]
    goal: str
    """Or the option."""
    what: Sequence[str] = ()


def doubts(problem: Problem) -> Iterator[Doubt]:
    if not problem.any_degree:  # the classic methods have goals of their own
        yield from _idle_goals(problem)
        yield from _left_out(problem)
        yield from _unused_limits(problem)
        yield from _unused_preferences(problem)
    yield from _look_alikes(problem)
    yield from _sources(problem)
    yield from (Doubt("unused_option", name, [why]) for name, why in _unused_options(problem))


def unused_columns(problem: Problem) -> list[Unread]:
    """Those that neither the reader nor any goal has read."""
    read = {key(name) for goal in problem.priorities.goals for name in goal.columns}
    return [own for own in problem.cohort.unread if own.column not in read]


def _idle_goals(problem: Problem) -> Iterator[Doubt]:
    measures = {goal.name: goal for goal in problem.goals}
    active = {measure.family for measure in measures.values() if measure.labels}
    counting = {measure.family for measure in measures.values() if measure.amounts.any()}
    wishes = Preference.family, PreferenceOrder.family, *problem.steps[:1]
    for name, measure in measures.items():
        amounts, bound = measure.sense * measure.amounts, measure.sense * measure.bound
        if measure.family not in active:
            yield Doubt("no_rows", measure.family)
        elif measure.form == "objective" and not measure.reward.any():
            yield Doubt("no_reward", name)
        elif name in wishes and measure.family not in counting:
            yield Doubt("no_preferences", name)
        elif measure.labels == (WHOLE_CLASS,) and measure.counts_cadets and not measure.bound.any():
            yield Doubt("about_nobody", name)
        elif measure.counts_cadets and measure.labels and not measure.amounts.any():
            yield Doubt("counts_nobody", measure.family, [measure.subject])
        elif measure.form == "average" and (bound > amounts.max()).any():
            yield Doubt("out_of_reach", name, [measure.subject])
        elif measure.form == "average" and measure.labels and amounts.min() >= -1 > bound.max():
            yield Doubt("never_binds", name, [measure.subject])


def _left_out(problem: Problem) -> Iterator[Doubt]:
    """The AFSCs whose empty cell gives them no row in a goal that reads the AFSC table."""
    for goal in problem.priorities.goals:
        if isinstance(goal, Custom) and goal.afscs is None:
            by_column = any(isinstance(own, FromColumn) for own in (goal.at_least, goal.at_most))
            rows = [problem.measures[name].row_of for name in goal.names]
            outside = np.flatnonzero((np.array(rows) == NOWHERE).all(axis=0)).tolist()
            if outside and (goal.per or by_column):
                yield Doubt("left_out", goal.title, [*map(problem.cohort.code, outside)])


def _unused_limits(problem: Problem) -> Iterator[Doubt]:
    """A goal that the file turns off was left out on purpose."""
    afscs, priorities = problem.cohort.afscs, problem.priorities
    limits = dict.fromkeys(["overclass", *OTHER_LIMITS], afscs.limit)
    limits |= {"cap": afscs.cap, **afscs.bounds}
    for role, values in limits.items():
        goal, column = _LIMITS.get(role, role), afscs.table.roles.get(role, "")
        in_rules = role in afscs.bounds and not column  # as afccp has them
        read = in_rules or (column in afscs.table.used and column not in afscs.table.ignored)
        wanted = goal in problem.measures or is_mentioned(priorities, ("goals", goal))
        wanted |= priorities.method == "stable" and goal in ("cap", "overclass")
        if read and not wanted and not np.isnan(values).all() and in_rules:
            yield Doubt("unused_option", f"afccp's rule for {role}", ["no goal is listed for it"])
        elif read and not wanted and not np.isnan(values).all():
            header = afscs.table.headers.get(column, role)
            yield Doubt("unused_limit", goal, [f"{afscs.table.source}: the column {header}"])
    if (
        priorities.usafa_limit not in (None, _default("usafa_limit"))
        and not afscs.usafa_limited.any()
    ):
        yield Doubt("no_limited_afscs", "usafa_limit")


def _unused_preferences(problem: Problem) -> Iterator[Doubt]:
    """A goal of the user's own class may read them."""
    priorities, wishes = problem.priorities, (Preference, PreferenceOrder, Choices, Guarantee)
    others = [kind for kind in (*BUILT_IN, Custom) if kind not in wishes]
    turned_off = any(is_mentioned(priorities, ("goals", goal.family)) for goal in wishes)
    unused = all(type(goal) in others for goal in priorities.goals)
    cadets, stable = problem.cohort.cadets, priorities.method == "stable"
    read = {key(name) for goal in priorities.goals for name in goal.columns}
    if unused and not (turned_off or stable or "weight" in read) and cadets.rank.any():
        yield Doubt("unused_preferences", PreferenceOrder.family)
    if stable and cadets.standing is None:
        yield Doubt("no_ranks", "stable")
    for name in cadets.pairs.keys() - read - {*SIDES}:
        yield Doubt("unused_table", name)
    overruled = problem.eligible & (cadets.tier == Tier.INELIGIBLE)
    if count := int(overruled.any(axis=1).sum()):
        yield Doubt("degrees_overruled", priorities.eligible, [number(count)])


def _look_alikes(problem: Problem) -> Iterator[Doubt]:
    for goal in problem.priorities.goals:
        for column, values in goal.look_alikes(problem.cohort):
            yield Doubt("look_alikes", column, list(map(quoted, values)))


def _sources(problem: Problem) -> Iterator[Doubt]:
    if others := sorted(set(problem.cohort.cadets.source) - {*KNOWN, ""}):
        matters = any(name.startswith("usafa") and m.labels for name, m in problem.measures.items())
        yield Doubt("unknown_sources" if matters else "other_sources", "source", others)


def _unused_options(problem: Problem) -> Iterator[tuple[str, str]]:
    priorities, cohort = problem.priorities, problem.cohort
    method, goals = priorities.method, priorities.goals
    own_way = f"the method is {method}"
    has_shares = any(measure.form == "share" for measure in problem.goals)
    for name, idle, why in [
        ("goals", problem.any_degree, own_way),
        ("levels", method not in LEVELLED, own_way),
        ("tiered_relax", method != "tiered", own_way),
        (
            "share_of",
            priorities.share_of == "assigned" and not has_shares,
            "no goal has such a share",
        ),
        (
            "large",
            not any(map(_wants_large, goals)) and not problem.any_degree,
            "no goal asks for it",
        ),
    ]:
        if idle and getattr(priorities, name) != _default(name):
            yield name, why
    if method == "lexicographic" and any(dict(problem.levels[-1].tolerance).values()):
        yield "The last level's tolerance", "no level follows it"
    if priorities.usafa_limit is None and cohort.afscs.usafa_limited.any():
        yield "The column usafa_limited", "usafa_limit is off"
    if "percentile_scale" in cohort.data and "percentile" not in cohort.cadets.table.roles:
        yield "percentile_scale", "the cadets have ranks"
    if "weight_scale" in cohort.data and not {*cohort.cadets.pairs, *cohort.cadets.table.roles} & {
        "weight",
        "weight_1",
    }:
        yield "weight_scale", "the cadets have no weights"
    for goal in goals:
        if (goal.hard or isinstance(goal, PreferenceOrder | Choices)) and goal.penalty != 1:
            yield f"{goal.title}.penalty", "it cannot be missed"


def _wants_large(goal: Goal) -> bool:
    return "large" in map(key, goal.afscs or ())


def _default(setting: str) -> object:
    return Priorities.model_fields[setting].default
