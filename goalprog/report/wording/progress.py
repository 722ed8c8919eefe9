"""The progress messages for the start and the end of each level."""

import math
from collections.abc import Sequence

from goalprog.methods.assignment import Assignment
from goalprog.methods.watching import Milestone
from goalprog.progress import Progress, level_line
from goalprog.report.wording.figures import figures
from goalprog.report.wording.phrases import direction, goal_list, size, title, unit
from goalprog.words import listing, plural

_MOST_FIGURES = 3


def of_level(milestone: Milestone) -> Progress:
    problem, goals, done, assignment, reused = milestone
    task, named = goal_list(goals), title(problem, goals)
    if done is None:
        return Progress(task, "started", f"Solving {named}", goals=goals)
    named = "The hard rules" if done.status == "infeasible" else named
    is_known = set(goals) <= problem.measures.keys()
    outcome = level_outcome(assignment, goals) if assignment and is_known else ""
    outcome += " at best" * bool(outcome and done.objective.has_tolerance)
    took = "as before" if reused else f"{done.seconds:.2f} s"
    message = level_line(done.status, took, f"{named}{outcome and f': {outcome}'}")
    value = float(done.best) if math.isfinite(done.best) else None
    return Progress(task, done.status, message, value, goals, outcome)


def level_outcome(assignment: Assignment, names: Sequence[str]) -> str:
    """A short phrase for a level's result, such as `61 people short`, to follow its title."""
    if not assignment.problem.without_rules(names):
        return "a hard rule"
    measures = map(assignment.problem.measures.__getitem__, names)
    shown = [
        it
        for it in measures
        if (it.form == "objective" and it.labels) or assignment.missed(it.name)
    ]
    if not shown or len(shown) > _MOST_FIGURES:
        missed = sum(measure.form != "objective" for measure in shown)
        return f"{plural(missed, 'goal')} missed" if missed else "met"
    if len(shown) == 1 and shown[0].minimax and shown[0].per_person:
        return f"at worst {size(assignment.misses(shown[0])[0])}"
    if all(
        it.is_count and not it.minimax and not it.is_for_the_class and unit(it) == unit(shown[0])
        for it in shown
    ):
        total = sum(assignment.missed(measure.name) for measure in shown)
        return (
            f"{plural(total, *unit(shown[0]))} {' or '.join(dict.fromkeys(map(direction, shown)))}"
        )
    return listing(
        [str(figures(assignment, measure.name)[-1 if measure.minimax else 0]) for measure in shown]
    )
