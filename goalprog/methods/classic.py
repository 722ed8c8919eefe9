"""The two earlier models: N (equations 2 and 3) and the original of Appendix A.

Their rows are hard, their objective is a utility, and an ineligible pair is allowed at a price.
"""

from dataclasses import replace

import numpy as np

from goalprog.arrays import Floats
from goalprog.cohort.cohort import Cadets, Cohort, Tier
from goalprog.exact import denoise
from goalprog.goals.builtin import Mandatory, Overclass, Percentile, Target, Usafa
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.methods.problem import Problem, measures_of
from goalprog.priorities.schema import Level

INELIGIBLE_UTILITY = -50_000
_ROWS = (Target, Overclass, Mandatory, Usafa, Percentile)


def as_classic(problem: Problem) -> Problem:
    """The rows are those of the five goals that the priorities list, or all if they list none.

    Other goals are scored but not sought, unless they are hard. Equation 4l is not in these models.
    """
    cohort, priorities = problem.cohort, problem.priorities
    goals = [goal for goal in priorities.goals if isinstance(goal, _ROWS)]
    goals = goals or [goal() for goal in _ROWS]
    conventions = priorities.conventions
    if priorities.method == "original":
        conventions = replace(conventions, percentile_of="target")
    else:
        cohort = _without_needless_mandatory_rows(cohort)
    rows = measures_of(goals, cohort, priorities, conventions)
    measures = {name: replace(measure.plain(0), hard=True) for name, measure in rows.items()}
    measures |= {k: v for k, v in problem.measures.items() if k not in (*rows, "usafa_limit")}
    measures["utility"] = _utility_measure(cohort)
    return replace(problem, measures=measures, levels=(Level.of(("utility",)),), any_degree=True)


def utility(cadets: Cadets) -> Floats:
    """Equation 3, for every cadet and AFSC."""
    merit, tiers = (
        cadets.percentile[:, None],
        [cadets.tier == Tier.MANDATORY, cadets.tier == Tier.DESIRED],
    )
    listed = 10 * merit * cadets.weight + np.select(tiers, [250, 150])
    eligible = np.where(cadets.rank > 0, listed, merit * np.select(tiers, [100, 50]))
    return denoise(np.where(cadets.tier == Tier.INELIGIBLE, INELIGIBLE_UTILITY, eligible))


def _utility_measure(cohort: Cohort) -> Measure:
    count = len(cohort.afscs)
    return Measure(
        name="utility",
        family="utility",
        subject="utility",
        form="objective",
        sense=AT_LEAST,
        amounts=utility(cohort.cadets),
        row_of=np.arange(count),
        labels=cohort.afscs.codes,
        bound=np.zeros(count),
        penalty=np.ones(count),
        reward=np.ones(count),
    )


def _without_needless_mandatory_rows(cohort: Cohort) -> Cohort:
    """Section 4.1: an AFSC that takes only mandatory degrees has no mandatory row."""
    takes_others = np.isin(cohort.cadets.tier, [Tier.DESIRED, Tier.PERMITTED]).any(axis=0)
    share = np.where(takes_others, cohort.afscs.bounds["mandatory_min"], np.nan)
    bounds = {**cohort.afscs.bounds, "mandatory_min": share}
    return replace(cohort, afscs=replace(cohort.afscs, bounds=bounds))
