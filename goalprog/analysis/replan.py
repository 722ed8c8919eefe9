"""Solve again after the tables have changed, moving as few cadets as the priorities allow."""

from goalprog.errors import refuse
from goalprog.goals.builtin import FewestMoves
from goalprog.methods.outcome import Outcome
from goalprog.methods.problem import Problem
from goalprog.priorities.schema import Level, Priorities, Tolerance
from goalprog.tables.view import View
from goalprog.words import key, plural


def with_fewest_moves(problem: Problem, level: int | None) -> Priorities:
    """Give `fewest_moves` a level of its own, counted from 1.

    By default it keeps the place that the priorities give it. Failing that it follows the last
    level that has rows, so that nobody is moved merely for another cadet's preference.
    """
    priorities = problem.priorities
    if priorities.method not in ("lexicographic", "weighted"):
        raise refuse("method", "re-planning needs the lexicographic or the weighted method")
    if "fewest_moves" in problem.measures and level is None:
        return priorities
    levels, with_rows = [], 0
    for plan in problem.plans:
        if names := tuple(name for name in plan.names if name != "fewest_moves"):
            tolerance = Tolerance(absolute=plan.absolute, relative=plan.relative)
            levels.append(Level(goals=names, tolerance=tolerance))
            if any(problem.measures[name].form != "objective" for name in names):
                with_rows = len(levels)
    if level is not None and level > len(levels) + 1:
        raise refuse("--level", f"choose from 1 to {len(levels) + 1}")
    levels.insert(with_rows if level is None else level - 1, Level(goals=("fewest_moves",)))
    added = [] if "fewest_moves" in problem.measures else [FewestMoves()]
    return priorities.replace(
        goals=[*priorities.goals, *added], levels=levels, method="lexicographic"
    )


def changes(outcome: Outcome) -> View:
    """Who moves, joins or has withdrawn since the published assignment."""
    cohort = outcome.problem.cohort
    published = cohort.published or {}
    now = dict(zip(cohort.cadets.ids, map(cohort.code, outcome.assignment), strict=True))
    rows = [
        [cadet, "moves" if cadet in published else "joins", published.get(cadet), code]
        for cadet, code in now.items()
        if key(published.get(cadet, "")) != key(code)
    ]
    rows += [
        [cadet, "withdrew", code, None] for cadet, code in published.items() if cadet not in now
    ]
    rows.sort(key=lambda row: row[1] != "moves")
    return View("Changes since the published assignment", ["cadet", "change", "from", "to"], rows)


def changes_sentence(outcome: Outcome) -> str:
    kinds = [row[1] for row in changes(outcome).rows]
    moved, joined, left = (kinds.count(kind) for kind in ("moves", "joins", "withdrew"))
    counts = f"{plural(moved, 'cadet')} moved, {joined:,} joined and {left:,} withdrew"
    return f"Since the published assignment, {counts}."
