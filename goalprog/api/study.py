"""Repeat the thesis's study: normalised weights, the greedy runs, and attainable targets."""

from goalprog.analysis.greedy import TABLE_1, greedy_study
from goalprog.analysis.targets import attainable_targets
from goalprog.api.call import calling, with_solver
from goalprog.cohort.cohort import Cohort
from goalprog.methods import normalise as normalising
from goalprog.priorities.schema import Priorities
from goalprog.progress import Listener
from goalprog.report import greedy as greedy_report
from goalprog.report import normalise as normalise_report
from goalprog.report import targets as targets_report
from goalprog.report.analysis import Analysis

_NORMALISING_SHARE = 0.4
"""Of the greedy study's time limit."""


def normalise(
    cohort: Cohort, priorities: Priorities, *, progress: Listener | None = None
) -> Analysis:
    """The weights that put all goals on one footing."""
    with calling(progress, priorities) as call:
        problem = call.prepare(cohort, _as_given(priorities))
        found = normalising.normalise(problem, call.clock, call.watch)
        return normalise_report.present(problem, found)


def greedy(
    cohort: Cohort,
    priorities: Priorities,
    *,
    normalise: bool = False,
    gap: float = 1e-4,
    progress: Listener | None = None,
) -> Analysis:
    """Give each goal the focus in turn, from Table 1's weights or with `normalise` the class's."""
    with calling(progress, priorities) as call:
        problem, weights = (
            call.prepare(cohort, with_solver(_as_given(priorities), gap=gap)),
            TABLE_1,
        )
        if normalise:
            weights = normalising.normalise(problem, call.clock.part(_NORMALISING_SHARE)).weights
        runs = greedy_study(problem, call.clock, weights, call.announcing(greedy_report.progress))
        return greedy_report.present(problem, runs)


def targets(
    cohort: Cohort, priorities: Priorities, *, progress: Listener | None = None
) -> Analysis:
    """The least cut that makes every target attainable. Its table `afscs` has the new targets."""
    with calling(progress, priorities) as call:
        problem = call.prepare(cohort, _as_given(priorities))
        return targets_report.present(attainable_targets(problem, call.clock, call.watch))


def _as_given(priorities: Priorities) -> Priorities:
    return priorities.replace(method="weighted", normalise=False)
