"""Stable matching by Gale and Shapley's deferred acceptance, with the people proposing.

Nested limits, such as a supervisor's over their projects, are kept as in student-project allocation
(Abraham, Irving and Manlove, 2007). `goals.blocking` defines a blocking pair.
"""

from collections.abc import Iterator

from goalprog.clock import Clock
from goalprog.engine.reuse import ProvenLevels
from goalprog.goals.builtin.sizes import SizeLimit
from goalprog.goals.builtin.stability import Stability
from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment
from goalprog.methods.deferred_acceptance import deferred_acceptance, nested_limits
from goalprog.methods.method import Method
from goalprog.methods.problem import Problem
from goalprog.methods.watching import Watcher
from goalprog.words import listing


class Stable(Method):
    name = "stable"
    uses_levels, optimises, seeks_the_goals = True, False, False

    def refusal(self, problem: Problem) -> str | None:
        if _ran_before(problem) or not (unkept := _unkept(problem)):
            return None
        advice = "use the lexicographic method with `stability: {hard: true}`"
        return f"deferred acceptance cannot keep {unkept}; {advice}"

    def cautions(self, problem: Problem) -> Iterator[str]:
        if _ran_before(problem) and (unkept := _unkept(problem)):
            yield f"The stable method cannot keep {unkept}, and may break it."

    def is_worth_comparing(self, problem: Problem) -> bool:
        return problem.instance.is_two_sided and self.refusal(problem) is None

    def solve(
        self, problem: Problem, clock: Clock, watch: Watcher | None, proven: ProvenLevels | None
    ) -> Assignment:
        chosen = deferred_acceptance(problem)
        return Assignment(problem, chosen, Assignment.scored(problem, chosen).levels)

    def remarks(self, assignment: Assignment) -> Iterator[str]:
        yield "It is a baseline: its goals are scored, and were not sought."


def _unkept(problem: Problem) -> str:
    """A phrase for the hard rules that deferred acceptance may break. Empty if there are none."""
    kept, beyond_capacity = (
        [limit.measure for limit in limits] for limits in (nested_limits(problem), problem.limits)
    )

    def is_kept(rule: Measure) -> bool:
        is_capacity = isinstance(rule.goal, SizeLimit) and rule not in beyond_capacity
        return is_capacity or rule in kept or isinstance(rule.goal, Stability) or not rule.labels

    titles = problem.titles.of_each(rule.name for rule in problem.rules if not is_kept(rule))
    return f"the hard rule{'s' * bool(titles[1:])} {listing(titles)}" * bool(titles)


def _ran_before(problem: Problem) -> bool:
    """Whether release 0.2.0 accepted these priorities, which must then go on running."""
    priorities, measures = problem.priorities, problem.measures.values()
    has_new_goals = any(it.variables or it.per_person for it in measures)
    return not (
        has_new_goals
        or priorities.places_each
        or priorities.requires
        or problem.instance.places.topics
    )
