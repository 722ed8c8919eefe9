"""The wording that all reports share: levels, rows, misses and pools."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from goalprog.analysis.causes import EvidentCause
from goalprog.goals.builtin.groups import GroupGoal
from goalprog.goals.builtin.sizes import Open
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.instance.pairs import NOWHERE
from goalprog.methods.assignment import Assignment, Miss, Violations
from goalprog.methods.problem import Problem
from goalprog.methods.supply import OversizedGroup, Pool
from goalprog.terms import Terms
from goalprog.words import listing, number, ordinal, plural

_MOST_GOALS_NAMED, _MOST_PLACES_NAMED = 4, 6
_DEEPEST_STEP_SHOWN = 12
_NOUN_SLOT = re.compile(r"\{(people|places)\}")

# Goals and levels


def title(problem: Problem, names: Sequence[str]) -> str:
    """The title of a level or any measures. Hard rules are omitted if there are other goals."""
    return problem.titles.of_level(problem.without_rules(names) or names)


def is_deep_step(problem: Problem, names: Sequence[str]) -> bool:
    """Whether a level is a step for one of the low choices of a long list, and not its last.

    A list of hundreds has as many steps, which people need not be shown one by one.
    """
    measure = problem.measures.get(names[0]) if names else None
    if (
        measure is None
        or not measure.is_later_step
        or max(measure.top_choices, default=0) <= _DEEPEST_STEP_SHOWN
    ):
        return False
    steps = (it for it in reversed([*problem.measures.values()]) if it.goal is measure.goal)
    return measure is not next(steps)


def goal_list(names: Sequence[str]) -> str:
    return "all goals" if len(names) > _MOST_GOALS_NAMED else ", ".join(names)


def level_name(problem: Problem, level: int) -> str:
    return f"level {level} ({title(problem, problem.levels[level - 1].goals)})"


def asks(problem: Problem, measures: Sequence[Measure]) -> str:
    """A sentence that describes a goal. If the goal has none, its first rows serve as examples."""
    if description := measures[0].goal.describe(problem.instance):
        return description
    examples = [demand(it, 0) for it in measures if it.labels and it.form != "objective"]
    return f"For example, {listing(examples)}." if examples else ""


# What a measure counts


def subject(measure: Measure, count: float = 0) -> str:
    """The noun phrase for what a measure adds up, singular if `count` is 1."""
    terms = measure.terms
    nouns = {"people": (terms.people, terms.person), "places": (terms.places, terms.place)}
    return _NOUN_SLOT.sub(lambda slot: nouns[slot[1]][count == 1], measure.subject, count=1)


def counted(measure: Measure, count: int) -> str:
    return f"{count:,} {subject(measure, count)}"


def unit(measure: Measure) -> tuple[str, str]:
    """The singular and plural unit of a miss: such as people for a count, or else the row noun."""
    terms = measure.terms
    if not measure.is_count:
        return row_noun(measure)
    usual = ("{place}", "{places}") if measure.per_person else ("{person}", "{people}")
    one, many = measure.wording.unit or usual
    return terms.fill(one), terms.fill(many)


def row_noun(measure: Measure) -> tuple[str, str]:
    """The singular and plural noun for a measure's rows: person, place or group."""
    terms = measure.terms
    if (measure.row_of != NOWHERE).sum() != len(measure.labels):
        return "group", "groups"
    return (terms.person, terms.people) if measure.per_person else (terms.place, terms.places)


def within(measure: Measure) -> str:
    """The words before a row's label: a miss is `in` a place, and `for` a person."""
    if isinstance(measure.goal, GroupGoal):
        return f"in {measure.goal.column}"
    return "for" if measure.per_person or isinstance(measure.goal, Open) else "in"


def is_a_total_for_each_person(measure: Measure) -> bool:
    """Whether the sum of the misses, such as credits, says more than the number who miss."""
    return measure.per_person and measure.form == "total"


# Rows and misses


def demand(measure: Measure, row: int) -> str:
    """A row's requirement in words: `Robots needs at least 3 students with Major design`."""
    bound, at_least, what = measure.bound[row], measure.sense == AT_LEAST, subject(measure)
    if measure.wording.demand:
        return measure.terms.fill(
            measure.wording.demand,
            row=measure.labels[row],
            subject=what,
            members=members(measure, row),
        )
    limit = "at least" if at_least else "at most"
    wording = {
        "count": f"{limit} {counted(measure, math.ceil(bound) if at_least else math.floor(bound))}",
        "share": f"a share of {limit} {number(100 * bound)}% for {what}",
        "average": f"an average {what} of {limit} {number(bound)}",
    }.get(measure.form, f"a total {what} of {limit} {number(bound)}")
    or_none = ", or none" * measure.unless_empty
    return f"{measure.labels[row]} {'needs' if at_least else 'may have'} {wording}{or_none}"


def members(measure: Measure, row: int) -> str:
    """The places or the people that a row is about."""
    return listing([measure.owners[owner] for owner in np.flatnonzero(measure.row_of == row)])


def direction(measure: Measure) -> str:
    return measure.wording.briefly or ("short" if measure.sense == AT_LEAST else "over")


def missing(problem: Problem, measure: Measure) -> str:
    """The phrase for a miss that follows `3 people`, such as `over the cap`.

    For a goal that the user has named, the phrase quotes that name instead.
    """
    usual, titles = measure.wording.missed, problem.titles
    usual = usual if isinstance(usual, str) else usual.get(measure.name, "")
    is_renamed = (
        measure.family != measure.goal.family
        or titles.given(measure.family)
        or titles.given(measure.name)
    )
    if usual and not is_renamed:
        return problem.terms.fill(usual)
    return f'{direction(measure)} on "{titles.of(measure.name)}"'


def size(miss: Miss) -> str:
    """The size of a miss in words, such as `1 person short`."""
    measure = miss.measure
    if measure.is_count:
        return f"{plural(math.ceil(miss.shortfall), *unit(measure))} {direction(measure)}"
    if measure.form == "average":
        return f"average {number(miss.average, 4)} against {number(measure.bound[miss.row])}"
    return f"{number(miss.shortfall, 4)} {direction(measure)}"


def missed(problem: Problem, miss: Miss) -> str:
    """A miss with its goal, location and size, such as `Targets in Robots (5 students short)`."""
    where = f" {within(miss.measure)} {miss.where}" * (not miss.measure.is_for_the_class)
    return f"{problem.titles.of(miss.measure.name)}{where} ({size(miss)})"


def demand_and_miss(miss: Miss) -> str:
    return f"{demand(miss.measure, miss.row)} ({size(miss)})"


def placings(assignment: Assignment, person: int) -> list[str]:
    """Each of a person's places with its rank, the best first: `Robots (2nd choice)`."""
    theirs, ids = assignment.chosen.of_person(person), assignment.problem.instance.places.ids
    ranked = zip(
        assignment.rank[theirs].tolist(), assignment.chosen.place[theirs].tolist(), strict=True
    )
    return [
        f"{ids[place]} ({f'{ordinal(rank)} choice' if rank else 'not listed'})"
        for rank, place in sorted(ranked, key=lambda it: it[0] or math.inf)
    ]


# Causes


def strain(pool: Pool) -> str:
    is_one, seats = len(pool.rows) == 1, counted(pool.measure, pool.seats)
    are_few = len(pool.rows) <= _MOST_PLACES_NAMED
    who = listing(pool.labels) if are_few else plural(len(pool.rows), *row_noun(pool.measure))
    if pool.counts_seats:
        return _strain_in_seats(pool, who)
    if pool.measure.sense == AT_LEAST:
        supply = f"only {pool.people:,}" if pool.people else "none"
        return f"{who} {'needs' if is_one else 'together need'} {seats}, and {supply} can go there."
    have = "has" if is_one else "together have"
    return f"{who} {have} room for {seats}, and {pool.people:,} can go nowhere else."


def _strain_in_seats(pool: Pool, who: str) -> str:
    is_one, seats, what = len(pool.rows) == 1, plural(pool.seats, "seat"), subject(pool.measure)
    if pool.measure.sense == AT_LEAST:
        return (
            f"{who} {'has' if is_one else 'together have'} {seats} to fill, "
            f"and the {what} can fill only {pool.people:,}."
        )
    return (
        f"{who} {'has' if is_one else 'together have'} {seats}, "
        f"and the {what} need {pool.people:,} there."
    )


def oversized(group: OversizedGroup) -> str:
    measure, terms = group.measure, group.measure.terms
    who = f"{subject(measure)} {measure.labels[group.row]}"
    has = f"{who} has {group.size:,} members ({members(measure, group.row)})"
    if group.largest_room is None:
        return f"{has}, and no {terms.place} is open to them all."
    return (
        f"{has}, and no {terms.place} that is open to them "
        f"all takes more than {group.largest_room:,}."
    )


def evident_cause(miss: Miss, cause: EvidentCause) -> str:
    if isinstance(cause, Pool):
        return strain(cause)
    return (
        f"{miss.where} has no eligible {subject(miss.measure)}, and meets this only if left empty."
    )


def broken_rules(
    violations: Violations, terms: Terms, named: Callable[[str], str] = str
) -> list[str]:
    states = [
        (violations.unmatched, "unmatched"),
        (violations.ineligible, f"in an ineligible {terms.place}"),
        (violations.not_where_pinned, "not where pinned"),
        (violations.with_too_few, f"with too few {terms.places}"),
        (violations.with_too_many, f"with too many {terms.places}"),
    ]
    return [
        *(f"{named(miss.measure.name)}: {demand_and_miss(miss)}" for miss in violations.rows),
        *(
            f"{terms.count_people(len(ids))} {state}: {listing(ids)}"
            for ids, state in states
            if ids
        ),
    ]
