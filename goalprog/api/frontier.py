"""Trace a trade-off."""

from collections.abc import Sequence
from functools import partial

from goalprog.analysis.frontier import trace_frontier
from goalprog.api.call import calling
from goalprog.cohort.cohort import Cohort
from goalprog.priorities.schema import Priorities
from goalprog.progress import Listener
from goalprog.report import frontier as report
from goalprog.report.analysis import Analysis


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
    """The non-dominated values of two goals, or of two lists of goals.

    The first `hold` levels are held: by default, all before either goal. `points=0` finds all.
    """
    one, other = (side.split(",") if isinstance(side, str) else side for side in (first, second))
    with calling(progress, priorities) as call:
        problem = call.prepare(cohort, priorities.replace(method="lexicographic"))
        goals = tuple(own for name in (*one, *other) for own in problem.named(name))
        announce = call.announcing(partial(report.progress, goals))
        return report.present(
            trace_frontier(problem, (one, other), hold, points, call.clock, announce)
        )
