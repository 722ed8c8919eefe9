"""What a reader should know about a problem: warnings, and routine notes."""

from collections import defaultdict
from functools import lru_cache

from goalprog.analysis.causes import strained_pools, supply_of
from goalprog.analysis.slips import slips
from goalprog.methods.problem import Problem
from goalprog.methods.supply import oversized_groups
from goalprog.report.wording.phrases import oversized, strain
from goalprog.report.wording.unused import Remark, remarks, unused_columns
from goalprog.words import listing

_MOST_SHORTAGES = 15
_ADVICE = (
    "If it should count, map it under data.columns or act on it; if not, list it under data.ignore."
)


def warnings(problem: Problem) -> list[str]:
    """Warnings about input that seems meant to count but is unused, or may have been misread."""
    alike = defaultdict(list)
    for unread in (unread for unread in unused_columns(problem) if unread.doubt):
        alike[unread.source, unread.doubt].append(unread.header)
    columns = (
        f"{source}: {'each of the columns' if headers[1:] else 'the column'} "
        f"{listing(headers, len(headers))} {doubt}, but is not read. {_ADVICE}"
        for (source, doubt), headers in alike.items()
    )
    unused = (text for text, is_warning in _remarks(problem) if is_warning)
    numbers = (f"{slip.setting}: {slip.cause}." for slip in slips(problem))
    return list(dict.fromkeys([*problem.instance.warnings, *columns, *unused, *numbers]))


def notes(problem: Problem) -> list[str]:
    by_source = defaultdict(list)
    for unread in (unread for unread in unused_columns(problem) if not unread.doubt):
        by_source[unread.source].append(unread.header)
    columns = (
        f"{source}: these columns are only carried into the results: "
        f"{listing(headers, len(headers))}."
        for source, headers in by_source.items()
    )
    unused = (text for text, is_warning in _remarks(problem) if not is_warning)
    lines = [*problem.instance.notes, *columns, *unused]
    if unproven := problem.unproven_maxima:
        lines.append(f"Normalising used the best found, unproven, for {listing(unproven)}.")
    return list(dict.fromkeys(lines))


@lru_cache(maxsize=1)  # the terminal, the report and the summary all ask in turn
def _remarks(problem: Problem) -> list[Remark]:
    return list(remarks(problem))


def unattainable(problem: Problem) -> list[str]:
    lines = [
        f"{problem.titles.of(pool.measure.name)} cannot be met: {strain(pool)}"
        for pool in strained_pools(problem)
    ]
    lines += (
        f"{problem.titles.of(group.measure.name)} cannot be met: {oversized(group)}"
        for group in oversized_groups(problem.rules, supply_of(problem))
    )
    if (more := len(lines) - _MOST_SHORTAGES) > 1:
        lines[_MOST_SHORTAGES:] = [f"There are {more:,} more such shortages."]
    return lines
