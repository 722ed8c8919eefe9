"""Why a goal was missed, and why a person did not get a better choice."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from goalprog.analysis.causes import EvidentCause, evident_causes
from goalprog.analysis.what_if import WhatIf, require
from goalprog.clock import Clock
from goalprog.engine.attribution import Attribution, MissedRow
from goalprog.engine.model.rows import Rows
from goalprog.errors import refuse
from goalprog.exact import exact
from goalprog.goals.measure import Measure
from goalprog.instance.pairs import NOWHERE
from goalprog.methods.assignment import Assignment, Miss
from goalprog.methods.ordered import History
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool

Cause: TypeAlias = Literal[
    "supply",
    "hard_rules",
    "ineligible",
    "pinned",
    "outranked",
    "earlier_level",
    "outweighed",
    "level",
    "tolerance",
    "tie",
    "unproven",
    "unsettled",
]


@dataclass(frozen=True, eq=False)
class WhyMissed:
    miss: Miss
    cause: Cause
    attribution: Attribution
    evident: EvidentCause | None
    what_if: WhatIf | None = None
    """The cost of meeting the row or, if that is impossible, of coming as near as possible."""
    instead: tuple[Miss, ...] = ()
    """The rows on the goal's level that would miss, or miss by more, if this row were met."""
    attainable: bool = True


class WhyNotChosen(NamedTuple):
    place: int
    rank: int
    cause: Cause
    what_if: WhatIf | None = None


class WhyPlaced(NamedTuple):
    person: int
    better_choices: list[WhyNotChosen]


Answer: TypeAlias = list[WhyMissed] | WhyPlaced


def question(
    problem: Problem, goal: str | None, place: str | None, person: str | None
) -> Callable[[History, Clock], Answer]:
    """Validate an `explain` request before solving, and return the function that answers it."""
    if problem.method.has_rounds:
        cause = f"a {problem.method.name} result is not an optimum to argue from"
        raise refuse("method", f"{cause}; use another method")
    if person is not None and goal is None and place is None:
        return partial(explain_person, _find_person(problem, person))
    if goal is not None and (person is None or place is None):
        return partial(_explain_rows, _find_rows(problem, goal, place, person))
    flags = map(problem.terms.key, ("person", "place"))
    raise refuse("explain", "give either --{}, or --goal with or without --{}".format(*flags))


def _explain_rows(rows: set[tuple[Measure, int]], history: History, clock: Clock) -> Answer:
    misses = [miss for miss in history.assignment.all_misses() if (miss.measure, miss.row) in rows]
    return [explain_miss(miss, history, share) for miss, share in clock.shared_among(misses)]


def _find_rows(
    problem: Problem, goal: str, place: str | None, person: str | None
) -> set[tuple[Measure, int]]:
    """A goal's rows for one place, or all of them."""
    measures, terms = [problem.measures[name] for name in problem.named(goal)], problem.terms
    if measures[0].goal.in_steps:
        advice = f"ask why someone missed a choice with --{terms.key('person')}"
        raise refuse(goal, f"this goal has no miss; {advice}")
    if not problem.method.optimises or any(
        not it.hard and it not in problem.goals for it in measures
    ):
        raise refuse(goal, f"the {problem.method.name} model does not seek this goal")
    if person is not None:
        position = _find_person(problem, person)
        rows = {(it, int(it.row_of[position])) for it in measures if it.per_person}
        if not rows:
            raise refuse(
                goal,
                f"it has no row for each {terms.person}; "
                f"give either --goal or --{terms.key('person')}",
            )
        return rows
    if place is None:
        return {(measure, row) for measure in measures for row in range(len(measure.labels))}
    try:
        position = problem.instance.places.index(place, terms)
    except ValueError as error:
        raise refuse(place, f"this {error}") from None
    by_place = (measure for measure in measures if not measure.per_person)
    rows = {(it, int(it.row_of[position])) for it in by_place if it.row_of[position] != NOWHERE}
    if not rows:
        raise refuse(place, f"this {terms.place} has no row for {goal}")
    return rows


def _find_person(problem: Problem, person: str) -> int:
    try:
        return problem.instance.people.index(person, problem.terms)
    except ValueError as error:
        raise refuse(person, str(error)) from None


def explain_miss(miss: Miss, history: History, clock: Clock) -> WhyMissed:
    actual, evident = history.assignment, evident_causes(history.assignment).get(miss)
    attribution = _attribute(miss, history, isinstance(evident, Pool), clock.part(0.5))
    if [share.cause for share in attribution.shares] == ["supply"]:
        return WhyMissed(miss, "supply", attribution, evident)

    row = history.formulation.rows_in_order(miss.measure).select(np.array([miss.row]))
    what_if = require(history, row, clock.part(0.5))
    if what_if.alternative is None and not what_if.proven:
        return WhyMissed(miss, "unsettled", attribution, evident)
    if what_if.alternative is None:
        return _never_met(WhyMissed(miss, "hard_rules", attribution, evident), row, history, clock)

    level, harmed = actual.problem.level_of(miss.measure.name), what_if.level or math.inf
    cause: Cause = "earlier_level" if harmed < level else "outweighed" if harmed == level else "tie"
    if what_if.outdoes(actual):
        cause = "unproven"
    elif cause == "tie" and any(share.cause == "tolerance" for share in attribution.shares):
        cause = "tolerance"
    instead = () if harmed < level else _missing_instead(actual, what_if.alternative, level)
    return WhyMissed(miss, cause, attribution, evident, what_if, instead)


def _attribute(miss: Miss, history: History, is_short_of_supply: bool, clock: Clock) -> Attribution:
    actual, formulation = history.assignment, history.formulation
    rows, level = (
        formulation.rows_in_order(miss.measure.plain()),
        actual.problem.level_of(miss.measure.name),
    )
    missed = MissedRow(
        rows, miss.row, level, history.states, formulation.point(actual.chosen), clock
    )
    shares, proven = missed.split(formulation.free if is_short_of_supply else None)
    return Attribution(shares, proven and actual.status == "optimal")


def _never_met(why: WhyMissed, row: Rows, history: History, clock: Clock) -> WhyMissed:
    """Mark a miss as unattainable, and add the cost of reducing it to its unavoidable part.

    The unavoidable part is what the supply of people and the hard rules force.
    """
    forced = [share for share in why.attribution.shares if share.cause in ("supply", "hard_rules")]
    why = replace(why, attainable=False)
    if not forced or len(forced) == len(why.attribution.shares):
        return why
    eased = replace(row, rhs=np.array([float(exact(row.rhs[0]) - forced[-1].end)]))
    what_if = require(history, eased, clock.part(0.5))
    return replace(why, cause=forced[-1].cause, what_if=what_if if what_if.level else None)


def _missing_instead(actual: Assignment, alternative: Assignment, level: int) -> tuple[Miss, ...]:
    return tuple(
        miss
        for name in actual.problem.levels[level - 1].goals
        for miss in alternative.misses(actual.problem.measures[name])
        if miss.shortfall > actual.attainments[name].shortfall[miss.row]
    )


def explain_person(person: int, history: History, clock: Clock) -> WhyPlaced:
    actual, instance = history.assignment, history.assignment.problem.instance
    ranks, held = instance.pairs["rank"], actual.places_of(person)
    to_beat = actual.rank_to_beat(np.maximum(instance.people.least, 1))[person]
    theirs = ranks.pairs.of_person(person)
    listed = sorted(
        zip(ranks.values[theirs].tolist(), ranks.pairs.place[theirs].tolist(), strict=True)
    )
    better = ((place, rank) for rank, place in listed if rank < to_beat and place not in held)
    reasons = (
        WhyNotChosen(place, rank, *_why_not(history, person, place, clock))
        for place, rank in better
    )
    return WhyPlaced(person, list(reasons))


def _why_not(
    history: History, person: int, place: int, clock: Clock
) -> tuple[Cause, WhatIf | None]:
    formulation = history.formulation
    people = formulation.problem.instance.people
    if people.pinned[person] != NOWHERE and not people.have_a_choice[person]:
        return "pinned", None
    is_the_pair = (formulation.pairs.person == person) & (formulation.pairs.place == place)
    if not is_the_pair.any():
        return "ineligible" if people.most[person] else "hard_rules", None
    if not history.assignment.was_optimised:
        return "outranked", None
    granted = Rows.rules("choice", ("",), formulation.over_pairs(1.0 * is_the_pair), np.ones(1))
    what_if = require(history, granted, clock, person)
    if what_if.alternative is None:
        return "hard_rules" if what_if.proven else "unsettled", None
    if what_if.outdoes(history.assignment):
        return "unproven", what_if
    return "level" if what_if.level else "tie", what_if
