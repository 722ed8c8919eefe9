"""The thesis's two earlier models: N (equations 2 and 3) and the original of Appendix A.

Their constraints are hard, they maximise a utility, and an ineligible pair is allowed at a penalty.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from goalprog.airforce.goals import Mandatory, Overclass, Percentile, Usafa, UsafaLimit
from goalprog.airforce.tiers import TIER_TABLE, Tier, tiers_at
from goalprog.domain import every_pair
from goalprog.exact import denoise
from goalprog.goals.aim import Aim, Conventions
from goalprog.goals.base import Goal, Wording
from goalprog.goals.builtin.sizes import Target
from goalprog.goals.measure import AT_LEAST
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import PairTable
from goalprog.methods.assignment import Assignment
from goalprog.methods.ordered import Weighted
from goalprog.methods.problem import Problem, measures_of
from goalprog.priorities.schema import Level
from goalprog.words import listing

INELIGIBLE_UTILITY = -50_000
_ROWS = (Target, Overclass, Mandatory, Usafa, Percentile)


class Utility(Goal):
    """Equation 3."""

    family = "utility"
    wording = Wording("Utility")
    can_be_missed = False

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        pairs = every_pair(instance)
        merit, tier = instance.people.numbers("percentile")[pairs.person], tiers_at(instance, pairs)
        suits = [tier == Tier.MANDATORY, tier == Tier.DESIRED]
        if_listed = 10 * merit * instance.pairs["weight"].at(pairs) + np.select(suits, [250, 150])
        is_listed = pairs.is_in(instance.pairs["rank"].pairs)
        if_eligible = np.where(is_listed, if_listed, merit * np.select(suits, [100, 50]))
        utility = denoise(np.where(tier == Tier.INELIGIBLE, INELIGIBLE_UTILITY, if_eligible))
        yield Aim(self.family, "utility", "objective", AT_LEAST, PairTable(pairs, utility), 0)


class Classic(Weighted):
    """Model N: maximise total utility, with the goals in `_ROWS` as hard constraints.

    It uses the goals of `_ROWS` that the priorities list, or all five if they list none. Other
    goals are scored but not optimised, unless they are hard. Equation 4l is not in the model.
    """

    name = "classic"
    needs = frozenset(["target", "source", "percentile", "tiers"])
    seeks_the_goals = False

    def refusal(self, problem: Problem) -> str | None:
        return (
            f"{self.name} gives everyone one place, without places_each"
            if problem.priorities.places_each
            else None
        )

    def prepare(self, problem: Problem) -> Problem:
        instance, priorities = problem.instance, problem.priorities
        goals: list[Goal] = [goal for goal in priorities.goals if isinstance(goal, _ROWS)]
        bounded, conventions = self._bounds(instance, priorities.conventions)
        rows = measures_of(goals or [kind() for kind in _ROWS], bounded, priorities, conventions)
        measures = {name: replace(measure.plain(0), hard=True) for name, measure in rows.items()}
        measures |= {
            k: it for k, it in problem.measures.items() if k not in (*rows, UsafaLimit.family)
        }
        (measures[Utility.family],) = Utility(reward=1).measures(instance, conventions)
        return replace(
            problem,
            measures=measures,
            levels=(Level.of([Utility.family]),),
            required=instance.people.least,
            tolerated=instance.meeting_requirements(every_pair(instance)),
        )

    def alarms(self, assignment: Assignment) -> Iterator[str]:
        if ids := assignment.ineligible:
            terms = assignment.problem.terms
            got = f"{terms.count_people(len(ids))} got {terms.a_place} that their degree rules out"
            yield f"INELIGIBLE: {got}: {listing(ids)}."

    def _bounds(self, instance: Instance, conventions: Conventions) -> tuple[Instance, Conventions]:
        """The instance and the conventions from which the constraints are built.

        As in section 4.1, an AFSC that takes only mandatory degrees gets no mandatory constraint.
        """
        tiers, places = instance.pairs[TIER_TABLE], instance.places
        is_other = np.isin(tiers.values, [Tier.DESIRED, Tier.PERMITTED])
        takes_others = np.bincount(tiers.pairs.place[is_other], minlength=len(places)) > 0
        share = np.where(takes_others, places.numbers("mandatory_min"), np.nan)
        places = replace(places, columns={**places.columns, "mandatory_min": share})
        return replace(instance, places=places), conventions


class Original(Classic):
    name = "original"

    def _bounds(self, instance: Instance, conventions: Conventions) -> tuple[Instance, Conventions]:
        """Bound the total percentile by a multiple of the target, as in equations 5h and 5i."""
        return instance, replace(conventions, average_of="target")
