"""How a level of an assignment starts and ends, in plain figures."""

import math

from goalprog.goals.base import WHOLE_CLASS
from goalprog.methods.assignment import Assignment
from goalprog.methods.watching import Milestone
from goalprog.progress import Progress, level_line
from goalprog.report.figures import figures
from goalprog.report.phrases import direction, goal_list, title
from goalprog.words import listing, plural

_MOST_FIGURES = 3


def of_level(milestone: Milestone) -> Progress:
    problem, goals, done, assignment, reused = milestone
    task, named, said = goal_list(goals), title(problem, goals), problem.priorities.vocabulary
    if done is None:
        return Progress(task, "started", said(f"Solving {named}"), goals=goals)
    known = assignment is not None and set(goals) <= problem.measures.keys()
    outcome = said(level_outcome(assignment, goals)) if assignment and known else ""
    outcome += " at best" * bool(outcome and done.objective.has_tolerance)
    took = "as before" if reused else f"{done.seconds:.2f} s"
    message = level_line(done.status, took, f"{said(named)}{outcome and f': {outcome}'}")
    value = float(done.best) if math.isfinite(done.best) else None
    return Progress(task, done.status, message, value, goals, outcome)


def level_outcome(assignment: Assignment, names: tuple[str, ...]) -> str:
    """`61 cadets short`, to follow the level's title."""
    problem = assignment.problem
    measures = [problem.measures[name] for name in names]
    shown = [
        own
        for own in measures
        if (own.form == "objective" and own.labels) or assignment.missed(own.name)
    ]
    if not shown or len(shown) > _MOST_FIGURES:
        missed = sum(own.form != "objective" for own in shown)
        return f"{plural(missed, 'goal')} missed" if missed else "met"
    if all(own.counts_cadets and own.labels != (WHOLE_CLASS,) for own in shown):
        total = sum(assignment.missed(own.name) for own in shown)
        return f"{plural(total, 'cadet')} {' or '.join(dict.fromkeys(map(direction, shown)))}"
    return listing([str(figures(assignment, own.name)[0]) for own in shown])
