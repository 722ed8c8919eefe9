"""Solve again after the tables have changed, moving as few cadets as the priorities allow."""

from typing import Literal, NamedTuple

from goalprog.errors import refuse
from goalprog.goals.builtin import FewestMoves
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.priorities.schema import Level, Priorities
from goalprog.words import key


class Change(NamedTuple):
    cadet: str
    kind: Literal["moves", "joins", "withdrew"]
    source: str | None
    destination: str | None


def with_fewest_moves(problem: Problem, level: int | None) -> Priorities:
    """Give `fewest_moves` a level of its own, counted from 1.

    By default it keeps the place that the priorities give it. Failing that it follows the last
    level that has rows, so that nobody is moved merely for another cadet's preference. In a
    matching, hard goals such as `cap` do not count as such a level.
    """
    priorities = problem.priorities
    if priorities.method not in ("lexicographic", "weighted"):
        raise refuse("method", "re-planning needs the lexicographic or the weighted method")
    if "fewest_moves" in problem.measures and level is None:
        return priorities
    levels, with_rows, later_steps = [], 0, problem.steps[1:]
    of_a_matching = problem.steps or problem.cohort.cadets.standing is not None
    for own in problem.levels:
        if names := [name for name in own.goals if name not in ("fewest_moves", *later_steps)]:
            written = ("choices" if name in problem.steps else name for name in names)
            levels.append(Level.of(written, own.tolerance))
            rows = (m for m in map(problem.measures.__getitem__, names) if m.form != "objective")
            if any(not (measure.hard and of_a_matching) for measure in rows):
                with_rows = len(levels)
    if level is not None and not 1 <= level <= len(levels) + 1:
        raise refuse("--level", f"choose from 1 to {len(levels) + 1}")
    levels.insert(with_rows if level is None else level - 1, Level(goals=("fewest_moves",)))
    added = [] if "fewest_moves" in problem.measures else [FewestMoves()]
    return priorities.replace(
        goals=[*priorities.goals, *added], levels=levels, method="lexicographic"
    )


def changes(assignment: Assignment) -> list[Change]:
    """Who moves, joins or has withdrawn since the published assignment, with the movers first."""
    cohort = assignment.problem.cohort
    published = cohort.published or {}
    now = dict(zip(cohort.cadets.ids, map(cohort.code, assignment.afsc_of), strict=True))
    found = [
        Change(cadet, "moves" if cadet in published else "joins", published.get(cadet), code)
        for cadet, code in now.items()
        if key(published.get(cadet, "")) != key(code)
    ]
    gone = (Change(cadet, "withdrew", code, None) for cadet, code in published.items())
    found += [change for change in gone if change.cadet not in now]
    return sorted(found, key=lambda change: change.kind != "moves")
