"""What a reader should know about a problem: warnings, and routine notes."""

from collections import defaultdict
from collections.abc import Iterator

from goalprog.analysis.causes import strained_pools
from goalprog.analysis.doubts import Doubt, doubts, unused_columns
from goalprog.analysis.slips import slips
from goalprog.methods.problem import Problem
from goalprog.report.phrases import strain, title
from goalprog.words import listing

_WARNINGS = {
    "no_rows": "{goal} has no effect: no AFSC that it applies to sets a bound.",
    "no_reward": "{goal} has no effect: it has no reward.",
    "no_preferences": "{goal} has no data: no cadet has a preference.",
    "counts_nobody": "{goal} counts nobody: there are no {what}.",
    "out_of_reach": "{goal} asks for an average {what} that no cadet reaches.",
    "never_binds": "{goal} has no effect: no cadet's {what} comes near its bound.",
    "unused_limit": "{what} is filled, but no goal uses it. List the goal {goal}, "
    "or write `{goal}: off` under goals.",
    "unused_preferences": "The cadets have preferences, but no goal uses them. List the goal "
    "{goal} with a reward, or write `{goal}: off` under goals.",
    "unused_table": "The table {goal} under pairs is read, but no goal uses it.",
    "about_nobody": "{goal} has no effect: no cadet matches it.",
    "no_ranks": "The AFSCs do not rank the cadets, so under stable the lottery alone decides.",
    "degrees_overruled": "`eligible: {goal}` lets {what} cadets go where their degree may not.",
    "no_limited_afscs": "usafa_limit has no effect: no AFSC is marked usafa_limited.",
    "unknown_sources": "These sources count as not USAFA: {what}. Write USAFA if that is meant.",
    "look_alikes": "In the column {goal}, {what} count as different values. "
    "If they are the same, spell them alike.",
}
_NOTES = {
    "left_out": "{goal} does not apply to {what}, where its column is empty.",
    "other_sources": "These sources are counted as not USAFA: {what}.",
    "unused_option": "{goal} is not used: {what}.",
}
_ADVICE = (
    "If it should count, map it under data.columns or act on it; if not, list it under data.ignore."
)


def warnings(problem: Problem) -> list[str]:
    """Whatever looks as if it was meant to count and does not, or may have been misread."""
    alike = defaultdict(list)
    for unread in (own for own in unused_columns(problem) if own.doubt):
        alike[unread.source, unread.doubt].append(unread.header)
    columns = (
        f"{source}: {'each of the columns' if own[1:] else 'the column'} {listing(own, len(own))} "
        f"{doubt}, but is not read. {_ADVICE}"
        for (source, doubt), own in alike.items()
    )
    numbers = (f"{slip.setting}: {slip.cause}." for slip in slips(problem))
    lines = *problem.cohort.warnings, *columns, *_worded(problem, _WARNINGS), *numbers
    return list(dict.fromkeys(lines))


def notes(problem: Problem) -> list[str]:
    by_source = defaultdict(list)
    for unread in (own for own in unused_columns(problem) if not own.doubt):
        by_source[unread.source].append(unread.header)
    columns = (
        f"{source}: these columns are only carried into the results: {listing(own, len(own))}."
        for source, own in by_source.items()
    )
    lines = [*problem.cohort.notes, *columns, *_worded(problem, _NOTES)]
    if unproven := problem.unproven_maxima:
        lines.append(f"Normalising used the best found, unproven, for {listing(unproven)}.")
    return list(dict.fromkeys(lines))


def _worded(problem: Problem, sentences: dict[str, str]) -> Iterator[str]:
    found: Iterator[Doubt] = (doubt for doubt in doubts(problem) if doubt.kind in sentences)
    return (sentences[kind].format(goal=goal, what=listing(what)) for kind, goal, what in found)


def unattainable(problem: Problem) -> list[str]:
    return [
        f"{title(problem, [pool.measure.name])} cannot be met: {strain(pool)}"
        for pool in strained_pools(problem)
    ]
