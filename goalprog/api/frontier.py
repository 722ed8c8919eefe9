"""Trace a Pareto front."""

from collections.abc import Sequence
from functools import partial

from goalprog.airforce.priorities import Priorities
from goalprog.analysis.frontier import trace_frontier
from goalprog.api.call import calling
from goalprog.compat.cohort import Cohort
from goalprog.progress import Listener
from goalprog.report.answers import frontier as report
from goalprog.report.answers.analysis import Analysis


def frontier(
    cohort: Cohort,
    priorities: Priorities,
    first: str | Sequence[str],
    second: str | Sequence[str],
    *,
    hold: int | None = None,
    points: int = 12,
    progress: Listener | None = None,
) -> Analysis:
    """The Pareto front of two goals: the values at which neither can gain unless the other loses.

    Args:
        cohort: The people and the places.
        priorities: The goals and their order.
        first: A goal's name, or a list of goals that count as one.
        second: The goal or goals to trade it against.
        hold: How many of the first levels to hold. By default, all before either goal.
        points: The most points to find, or 0 for all.
        progress: Is called for each point that is found.
    """
    one, other = (side.split(",") if isinstance(side, str) else side for side in (first, second))
    with calling(progress) as call:
        problem = call.prepare(cohort, priorities.replace(method="lexicographic"))
        goals = tuple(measure for name in (*one, *other) for measure in problem.named(name))
        announce = call.announcing(partial(report.progress, goals))
        return report.present(
            trace_frontier(problem, (one, other), hold, points, call.clock, announce)
        )
