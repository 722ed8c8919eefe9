"""The wording that all reports share: levels, rows, misses and pools."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from goalprog.analysis.causes import EvidentCause
from goalprog.goals.base import WHOLE_CLASS
from goalprog.goals.matching import AfscPreference, Guarantee
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.methods.assignment import Miss, Violations
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool
from goalprog.priorities.schema import Priorities
from goalprog.priorities.titles import USUAL_TITLES
from goalprog.words import key, listing, number, ordinal, plural

_MOST_GOALS_NAMED, _MOST_AFSCS_NAMED = 4, 6
_ASKS = {
    "target": "Each AFSC gets at least its target.",
    "overclass": "No AFSC goes over its limit.",
    "cap": "No AFSC goes over its cap.",
    "mandatory": "Each AFSC gets enough cadets with a mandatory degree.",
    "desired": "Each AFSC gets neither too few nor too many desired degrees.",
    "permitted": "No AFSC gets too many cadets whose degree is merely permitted.",
    "usafa": "Each AFSC gets neither too few nor too many USAFA cadets.",
    "percentile": "Each AFSC's average percentile is neither too low nor too high.",
    "preference": "Enough of each AFSC's cadets listed it.",
    "preference_order": "Cadets get the AFSCs that they want most.",
    "fewest_moves": "Cadets keep the AFSC that was published.",
    "placed": "As many cadets as possible are placed.",
    "choices": "The number who get each choice is settled in turn.",
    "afsc_preference": "AFSCs get the cadets whom they score highest.",
}
_MISSING = {
    "target": "short of the target",
    "overclass": "over the limit",
    "cap": "over the cap",
    "mandatory": "short of the mandatory-degree minimum",
    "desired_min": "short of the desired-degree minimum",
    "desired_max": "over the desired-degree maximum",
    "permitted": "over the permitted-degree limit",
    "usafa_min": "short of the USAFA minimum",
    "usafa_max": "over the USAFA maximum",
    "usafa_limit": "over the USAFA limit",
    "percentile_min": "below the percentile minimum",
    "percentile_max": "above the percentile maximum",
    "preference": "short of the preference share",
    "fewest_moves": "moved",
    "placed": "not placed",
    "guarantee": "without their guarantee",
}


def title(problem: Problem, names: Iterable[str]) -> str:
    return level_title(problem.priorities, names)


def titles(problem: Problem, names: Iterable[str]) -> list[str]:
    return _titles(problem.priorities, list(names))


def level_title(priorities: Priorities, names: Iterable[str]) -> str:
    """Some measures as people read them: `Desired degrees + Permitted degrees`."""
    names = list(names)
    return "All goals" if _are_all(priorities, names) else " + ".join(_titles(priorities, names))


def _titles(priorities: Priorities, names: list[str]) -> list[str]:
    """Normalising calls its levels `target shortfall` and the like."""
    parts = (name.partition(" ") for name in _in_short(priorities, names))
    return [priorities.title(goal) + (kind and f", largest {kind}") for goal, _, kind in parts]


def short_name(problem: Problem, names: Iterable[str]) -> str:
    """Some measures as files and DataFrames name them."""
    names, priorities = list(names), problem.priorities
    return "all goals" if _are_all(priorities, names) else " + ".join(_in_short(priorities, names))


def _are_all(priorities: Priorities, names: list[str]) -> bool:
    every = {name for goal in priorities.goals for name in goal.names}
    return len(names) > _MOST_GOALS_NAMED and set(names) == every


def _in_short(priorities: Priorities, names: list[str]) -> list[str]:
    """`usafa` for both its sides."""
    families = list(map(priorities.family, names))
    short = (f if families.count(f) > 1 else name for name, f in zip(names, families, strict=True))
    return list(dict.fromkeys(short))


def missing(problem: Problem, measure: Measure) -> str:
    """How a miss reads after `3 cadets`. A goal with a title of the user's goes by that."""
    usual = problem.priorities.title(measure.family) == USUAL_TITLES.get(measure.family)
    if usual and measure.name in _MISSING and measure.name not in problem.priorities.titles:
        return _MISSING[measure.name]
    return f'{direction(measure)} on "{title(problem, [measure.name])}"'


def asks(problem: Problem, family: str, measures: Sequence[Measure]) -> str:
    """What a goal is for, in a sentence. A goal of the user's own is shown by its first row."""
    goal = next((goal for goal in problem.priorities.goals if goal.title == family), None)
    if isinstance(goal, AfscPreference):
        return f"{_ASKS[family]} {_what_a_score_is(problem)}"
    if isinstance(goal, Guarantee):
        return _promise(goal, problem.cohort.cadets.table.headers, int(measures[0].bound[0]))
    if family in _ASKS and family not in problem.priorities.custom_names:
        return _ASKS[family]
    examples = [demand(own, 0) for own in measures if own.labels and own.form != "objective"]
    return f"For example, {listing(examples)}." if examples else ""


def _promise(goal: Guarantee, headers: Mapping[str, str], count: int) -> str:
    match = (goal.cadets or {}).items()
    terms = [f"{headers.get(key(name), name)} {' or '.join(values)}" for name, values in match]
    who = plural(count, "cadet") + f" with {listing(terms)}" * bool(terms)
    if goal.choice is None:
        return f"It promises {who} the AFSC in their column {goal.column}."
    return (
        f"It promises {who} their {ordinal(goal.choice)} choice{' or better' * (goal.choice > 1)}."
    )


def _what_a_score_is(problem: Problem) -> str:
    if "afsc_score" in problem.cohort.cadets.pairs:
        return "A score is the number that an AFSC gave a cadet in the table of scores."
    return "A score comes from an AFSC's ranking: 1 for its first, falling evenly towards 0."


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
        "share": f"a share of {limit} {number(100 * bound)}% for {subject}",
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


def missed(problem: Problem, miss: Miss) -> str:
    """`Targets in 62EXE (57 cadets short)`."""
    where = f" in {miss.where}" * (miss.where != WHOLE_CLASS)
    return f"{title(problem, [miss.measure.name])}{where} ({size(miss)})"


def demand_and_miss(miss: Miss) -> str:
    return f"{demand(miss.measure, miss.row)} ({size(miss)})"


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


def broken_rules(violations: Violations, named: Callable[[str], str] = str) -> list[str]:
    states = [
        (violations.unmatched, "unmatched"),
        (violations.ineligible, "in an ineligible AFSC"),
        (violations.not_where_pinned, "not where pinned"),
    ]
    return [
        *(f"{named(miss.measure.name)}: {demand_and_miss(miss)}" for miss in violations.rows),
        *(f"{plural(len(ids), 'cadet')} {state}: {listing(ids)}" for ids, state in states if ids),
    ]
