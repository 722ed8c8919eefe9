"""Goals, settings and columns that are valid, but have no effect or were probably not meant."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Floats
from goalprog.goals.base import Goal
from goalprog.goals.bounded import BoundedGoal
from goalprog.goals.builtin.preferences import Guarantee, PreferenceOrder
from goalprog.goals.custom import Custom
from goalprog.goals.fields import FromColumn
from goalprog.goals.limits import most_in_each_place
from goalprog.goals.measure import Measure
from goalprog.instance.instance import Unread
from goalprog.instance.pairs import NOWHERE, PairTable
from goalprog.methods.problem import Problem
from goalprog.methods.requirements import doubts_about
from goalprog.reading.preferences import PREFERENCE_TABLES
from goalprog.report.wording.phrases import row_noun, subject
from goalprog.words import key, listing, quoted


class Remark(NamedTuple):
    text: str
    is_warning: bool


def warning(text: str) -> Remark:
    return Remark(text, is_warning=True)


def note(text: str) -> Remark:
    return Remark(text, is_warning=False)


def unused_setting(setting: str, why: str) -> Remark:
    return note(f"{setting} is not used: {why}.")


def remarks(problem: Problem) -> Iterator[Remark]:
    if problem.tolerated is None:  # otherwise the method replaces the listed goals
        yield from _idle_goals(problem)
        yield from _left_out(problem)
        yield from _never_open(problem)
        if problem.method.optimises:
            yield from unused_limit(problem, "cap", "cap", problem.instance.places.numbers("cap"))
        yield from _unused_preferences(problem)
    yield from map(warning, problem.method.cautions(problem))
    yield from problem.priorities.domain.remarks(problem)
    yield from _look_alikes(problem)
    yield from _unused_settings(problem)


def unused_columns(problem: Problem) -> list[Unread]:
    """The columns that neither the reader nor any goal has read."""
    read = _read_by_goals(problem)
    return [unread for unread in problem.instance.unread if unread.column not in read]


def unused_limit(problem: Problem, role: str, goal: str, values: Floats) -> Iterator[Remark]:
    """Yield a warning if a limit column of the places is filled, but its goal is not listed.

    There is no warning if the priorities turn the goal off explicitly.
    """
    table = problem.instance.places.table
    column = table.roles.get(role, "")
    is_read = column in table.used and column not in table.ignored and not np.isnan(values).all()
    if is_read and not (goal in problem.measures or problem.priorities.mentions("goals", goal)):
        filled = (
            f"{table.source}: the column {table.headers[column]} is filled, but no goal uses it"
        )
        yield warning(f"{filled}. List the goal {goal}, or write `{goal}: off` under goals.")


def _read_by_goals(problem: Problem) -> set[str]:
    names, roles = set(map(key, problem.priorities.columns)), problem.instance.places.table.roles
    return names | {roles[name] for name in names & roles.keys()}


def _idle_goals(problem: Problem) -> Iterator[Remark]:
    with_rows = {measure.family for measure in problem.goals if measure.labels}
    for measure in (measure for measure in problem.goals if not measure.is_later_step):
        if measure.family not in with_rows:
            why = problem.terms.fill(measure.wording.without_rows, subject=subject(measure))
            why = why or f"no {row_noun(measure)[0]} that it applies to sets a bound"
            yield warning(f"{measure.family} has no effect: {why}.")
        elif why := _why_idle(problem, measure):
            yield warning(why)


def _why_idle(problem: Problem, measure: Measure) -> str:
    name, person, what = measure.name, problem.terms.person, subject(measure)
    amounts, bound = measure.sense * measure.stated_amounts, measure.sense * measure.bound
    counts_nothing = not amounts.any() and measure.variables is None
    if measure.form == "objective" and not measure.reward.any():
        return f"{name} has no effect: it has no reward."
    if measure.goal.reads_choices and not isinstance(measure.goal, Guarantee) and counts_nothing:
        return f"{name} has no data: no {person} has a preference."
    if (
        measure.is_for_the_class
        and measure.is_count
        and measure.sense > 0
        and not measure.bound.any()
    ):
        return f"{name} has no effect: no {person} matches it."
    if measure.is_count and measure.labels and counts_nothing:
        return f"{measure.family} counts nobody: there are no {what}."
    if measure.form == "average" and (bound > amounts.max()).any():
        return f"{name} asks for an average {what} that no {person} reaches."
    if measure.form == "average" and measure.labels and amounts.min() >= -1 > bound.max():
        return f"{name} has no effect: no {person}'s {what} comes near its bound."
    return ""


def _never_open(problem: Problem) -> Iterator[Remark]:
    places = problem.instance.places
    for rule in (rule for rule in problem.rules if rule.unless_empty and not rule.per_person):
        is_closed = rule.bound_by_owner > most_in_each_place(problem.rules, len(places))
        if rule.counts_everyone and (
            closed := [places.ids[it] for it in np.flatnonzero(is_closed)]
        ):
            yield warning(f"{listing(closed)} can never open: the minimum is above the limit.")


def _left_out(problem: Problem) -> Iterator[Remark]:
    """Yield a note of the places that a goal skips because their bound or group cell is empty."""
    for goal in problem.priorities.goals:
        if isinstance(goal, BoundedGoal) and goal.places is None:
            measures = [problem.measures[name] for name in goal.names]
            by_column = any(isinstance(side, FromColumn) for side in (goal.at_least, goal.at_most))
            owners = problem.instance.people if measures[0].per_person else problem.instance.places
            outside = np.flatnonzero(np.all([it.row_of == NOWHERE for it in measures], axis=0))
            is_grouped = goal.per and not measures[0].per_person
            is_picked = (
                isinstance(goal, Custom) and measures[0].per_person and (goal.count or goal.share)
            )
            if len(outside) and (is_grouped or by_column) and not is_picked:
                names = listing([owners.ids[owner] for owner in outside])
                yield note(f"{goal.title} does not apply to {names}, where its column is empty.")


def _unused_preferences(problem: Problem) -> Iterator[Remark]:
    priorities, instance, terms = problem.priorities, problem.instance, problem.terms
    built_in, read = priorities.domain.goal_kinds, _read_by_goals(problem)

    def may_read_choices(goal: Goal) -> bool:
        return goal.reads_choices or type(goal) not in (*built_in, Custom)

    is_turned_off = any(
        priorities.mentions("goals", kind.family) for kind in built_in if kind.reads_choices
    )
    are_used = (
        "weight" in read
        or not problem.method.optimises
        or any(map(may_read_choices, priorities.goals))
    )
    if instance.has_choices and not (are_used or is_turned_off):
        goal = PreferenceOrder.family
        yield warning(
            f"The {terms.people} have preferences, but no goal uses them. "
            f"List the goal {goal} with a reward, or write `{goal}: off` under goals."
        )
    if not (problem.method.optimises or instance.is_two_sided):
        unranked = f"The {terms.places} do not rank the {terms.people}"
        yield warning(f"{unranked}, so under {priorities.method} the lottery alone decides.")
    added_up = [
        it.amounts.pairs for it in problem.measures.values() if isinstance(it.amounts, PairTable)
    ]
    for name in (name for name in instance.given_tables if name not in (*read, *PREFERENCE_TABLES)):
        if instance.pairs[name].pairs not in added_up:
            yield warning(f"The table {name} under pairs is read, but no goal uses it.")


def _look_alikes(problem: Problem) -> Iterator[Remark]:
    for columns in problem.priorities.requires.items():
        yield from map(warning, doubts_about(problem.instance, *columns))
    for goal in problem.priorities.goals:
        for column, values in goal.look_alikes(problem.instance):
            different = (
                f"In the column {column}, "
                f"{listing(list(map(quoted, values)))} count as different values"
            )
            yield warning(f"{different}. If they are the same, spell them alike.")


def _unused_settings(problem: Problem) -> Iterator[Remark]:
    priorities, instance, method = problem.priorities, problem.instance, problem.method
    has_own_goals, by_method = problem.tolerated is not None, f"the method is {method.name}"
    if priorities.goals and has_own_goals:
        yield unused_setting("goals", by_method)
    if priorities.levels and not method.uses_levels:
        yield unused_setting("levels", by_method)
    if not (
        priorities.is_default("large")
        or has_own_goals
        or any(goal.is_for_large_places for goal in priorities.goals)
    ):
        yield unused_setting("large", "no goal asks for it")
    if method.is_ordered and problem.levels[-1].tolerance:
        yield unused_setting("The last level's tolerance", "no level follows it")
    has_weights = {*instance.given_tables, *instance.people.table.roles} & {"weight", "weight_1"}
    if "weight_scale" in instance.data and not has_weights:
        yield unused_setting("weight_scale", f"the {problem.terms.people} have no weights")
    for goal in priorities.goals:
        if (goal.hard or not goal.can_be_missed) and goal.penalty != 1:
            yield unused_setting(f"{goal.title}.penalty", "it cannot be missed")
