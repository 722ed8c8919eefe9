"""The wording that all reports share: levels, rows, misses and pools."""

import math
from collections.abc import Iterable

from goalprog.analysis.causes import EvidentCause
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.methods.assignment import Miss, Violations
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool
from goalprog.words import listing, number, plural

_MOST_GOALS_NAMED, _MOST_AFSCS_NAMED = 4, 6


def title(problem: Problem, names: Iterable[str]) -> str:
    """Some measures in short: `usafa` for both its sides."""
    names, measures = list(names), problem.measures
    if len(names) > _MOST_GOALS_NAMED and set(names) == {goal.name for goal in problem.goals}:
        return "all goals"
    families = [measures[name].family if name in measures else name for name in names]
    short = (f if families.count(f) > 1 else name for name, f in zip(names, families, strict=True))
    return " + ".join(dict.fromkeys(short))


def goal_list(names: tuple[str, ...]) -> str:
    return "all goals" if len(names) > _MOST_GOALS_NAMED else ", ".join(names)


def level_name(problem: Problem, level: int) -> str:
    return f"level {level} ({title(problem, problem.levels[level - 1].goals)})"


def counted(measure: Measure, count: int) -> str:
    subject = measure.subject.replace("cadets", "cadet") if count == 1 else measure.subject
    return f"{count:,} {subject}"


def demand(measure: Measure, row: int) -> str:
    """`15A needs at least 13 cadets with a mandatory degree`."""
    bound, at_least, subject = measure.bound[row], measure.sense == AT_LEAST, measure.subject
    limit = "at least" if at_least else "at most"
    wording = {
        "count": f"{limit} {counted(measure, math.ceil(bound) if at_least else math.floor(bound))}",
        "share": f"a share of {limit} {number(100 * bound, 2)}% for {subject}",
        "average": f"an average {subject} of {limit} {number(bound)}",
    }.get(measure.form, f"a total {subject} of {limit} {number(bound)}")
    return f"{measure.labels[row]} {'needs' if at_least else 'may have'} {wording}"


def direction(measure: Measure) -> str:
    return "short" if measure.sense == AT_LEAST else "over"


def size(miss: Miss) -> str:
    """`1 cadet short`."""
    measure = miss.measure
    if measure.counts_cadets:
        return f"{plural(math.ceil(miss.shortfall), 'cadet')} {direction(measure)}"
    if measure.form == "average":
        return f"average {number(miss.average, 4)} against {number(measure.bound[miss.row])}"
    return f"{number(miss.shortfall, 4)} {direction(measure)}"


def missed(miss: Miss) -> str:
    """`target in 62EXE (57 cadets short)`."""
    return f"{miss.measure.name} in {miss.where} ({size(miss)})"


def demand_and_miss(miss: Miss) -> str:
    return f"{miss.measure.name}: {demand(miss.measure, miss.row)} ({size(miss)})"


def strain(pool: Pool) -> str:
    one, places = len(pool.rows) == 1, counted(pool.measure, pool.places)
    few = len(pool.rows) <= _MOST_AFSCS_NAMED
    who = listing(pool.afscs) if few else f"{len(pool.rows)} AFSCs"
    if pool.measure.sense == AT_LEAST:
        supply = f"only {pool.cadets:,}" if pool.cadets else "none"
        return f"{who} {'needs' if one else 'together need'} {places}, and {supply} can go there."
    have = "has" if one else "together have"
    return f"{who} {have} room for {places}, and {pool.cadets:,} can go nowhere else."


def evident_cause(miss: Miss, cause: EvidentCause) -> str:
    if isinstance(cause, Pool):
        return strain(cause)
    return (
        f"{miss.where} has no eligible {miss.measure.subject}, and meets this only if left empty."
    )


def broken_rules(violations: Violations) -> list[str]:
    states = [
        (violations.unmatched, "unmatched"),
        (violations.ineligible, "in an ineligible AFSC"),
        (violations.not_where_pinned, "not where pinned"),
    ]
    return [
        *map(demand_and_miss, violations.rows),
        *(f"{plural(len(ids), 'cadet')} {state}: {listing(ids)}" for ids, state in states if ids),
    ]
