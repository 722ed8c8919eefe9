"""The weighted and lexicographic methods: one level, or several in order."""

from dataclasses import dataclass

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.reclaiming import reclaim
from goalprog.methods.assignment import Assignment, level_results
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.methods.replay import rounds_of
from goalprog.methods.reuse import ProvenLevels
from goalprog.methods.watching import Watcher


@dataclass(frozen=True, eq=False)
class History:
    """A solve with every state kept, so that a question can start again from any level."""

    formulation: Formulation
    states: list[SolveState]
    """State k holds the first k levels."""
    assignment: Assignment


def solve_in_order(
    problem: Problem, clock: Clock, watch: Watcher | None = None, proven: ProvenLevels | None = None
) -> History:
    """It starts from any levels that are already `proven`, and adds its own to them."""
    formulation, reused = Formulation(problem), proven.recall(problem) if proven else []
    hint = problem.cohort.published_places() if "fewest_moves" in problem.measures else None
    *held, start = formulation.start(hint), *reused
    if watch:
        for state in reused:
            watch(formulation.milestone(state)._replace(reused=True))
    rest = list(map(formulation.objective, problem.levels[len(reused) :]))
    states = [*held, *formulation.solve(rest, clock, watch, start)]
    if proven:
        proven.keep(problem, states[1:])
    states[-1] = reclaim(states[-1], clock)
    assignment = Assignment(problem, formulation.afsc_of(states[-1]), level_results(states[-1]))
    return History(formulation, states, assignment)


def retrace(assignment: Assignment, clock: Clock, watch: Watcher | None = None) -> History:
    """The states that lead to a finished run's own assignment."""
    if not assignment.sought:
        return History(Formulation(assignment.problem), [], assignment)
    (only,) = rounds_of(assignment)
    states, observe = [only.formulation.start()], only.formulation.observer(watch)
    for claim in only.claims:
        observe(claim.objective)
        states.append(claim.solve(states[-1], clock.part(0.5)))
        observe(states[-1])
    return History(only.formulation, states, assignment)
