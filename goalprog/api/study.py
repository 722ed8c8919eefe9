"""Repeat the thesis's study: normalised weights, the greedy runs, and attainable targets."""

from goalprog.airforce.priorities import Priorities
from goalprog.airforce.thesis import greedy_report, targets_report
from goalprog.airforce.thesis.greedy import TABLE_1, greedy_study
from goalprog.airforce.thesis.targets import attainable_targets
from goalprog.api.call import calling, with_solver
from goalprog.compat.cohort import Cohort
from goalprog.methods import normalise as normalising
from goalprog.progress import Listener
from goalprog.report.answers import normalise as normalise_report
from goalprog.report.answers.analysis import Analysis

_NORMALISING_SHARE = 0.4
"""The share of the greedy study's time limit that normalising may use."""


def normalise(
    cohort: Cohort, priorities: Priorities, *, progress: Listener | None = None
) -> Analysis:
    """Compute weights that make goals comparable, from each goal's largest miss and surplus.

    Args:
        cohort: The people and the places.
        priorities: The goals. Their weights are not used.
        progress: Is called as the search for each largest miss or surplus starts and ends.
    """
    with calling(progress) as call:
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
    """Give each goal the focus in turn, and see what it can reach.

    Args:
        cohort: The people and the places.
        priorities: The goals. Their weights are not used.
        normalise: Start from this cohort's normalised weights, and not those of the thesis.
        gap: The relative gap within which a run counts as proven.
        progress: Is called as each run ends.
    """
    with calling(progress) as call:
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
    """Find the least reduction of the targets that makes them all attainable.

    The result's second table has the new targets.

    Args:
        cohort: The people and the places.
        priorities: Only their hard rules are used.
        progress: Is called as each solve starts and ends.
    """
    with calling(progress) as call:
        problem = call.prepare(cohort, _as_given(priorities))
        return targets_report.present(attainable_targets(problem, call.clock, call.watch))


def _as_given(priorities: Priorities) -> Priorities:
    return priorities.replace(method="weighted", normalise=False)
