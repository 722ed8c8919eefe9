"""Weighted goal programming, on one level, and preemptive (lexicographic), on several in order."""

from dataclasses import dataclass

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.reclaiming import reclaim
from goalprog.engine.reuse import ProvenLevels
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.level_keys import level_keys
from goalprog.methods.method import Method
from goalprog.methods.problem import Problem
from goalprog.methods.warm_starts import first_state, start_by_relaxing
from goalprog.methods.watching import Watcher


class Weighted(Method):
    name = "weighted"

    def solve(
        self, problem: Problem, clock: Clock, watch: Watcher | None, proven: ProvenLevels | None
    ) -> Assignment:
        return solve_in_order(problem, clock, watch, proven).assignment


class Lexicographic(Weighted):
    name = "lexicographic"
    uses_levels = True


@dataclass(frozen=True, eq=False)
class History:
    """A solve with the state after each level, so that an analysis can restart from any level."""

    formulation: Formulation
    states: list[SolveState]
    """State k has the first k levels solved and constrained. State 0 is the start."""
    assignment: Assignment


def solve_in_order(
    problem: Problem, clock: Clock, watch: Watcher | None = None, proven: ProvenLevels | None = None
) -> History:
    """Solve a problem's levels in order, and return the assignment with every state.

    Leading levels that are cached in `proven` are reused, and newly proven levels are added to it.
    """
    formulation, keys = Formulation(problem), level_keys(problem) if proven else []
    reused = proven.recall(keys) if proven else []
    first = first_state(formulation, None if reused else clock)
    *held, start = [first, *reused] if reused else start_by_relaxing(formulation, first, clock)
    for state in [*held, start][1:] if watch else ():
        assert watch is not None
        watch(formulation.milestone(state)._replace(reused=bool(reused)))
    rest = formulation.objectives[len(held) :]
    states = [*held, *formulation.solve(rest, clock, watch, start)]
    if proven:
        proven.keep(keys, states[1:])
    states[-1] = reclaim(states[-1], clock)
    return History(formulation, states, formulation.assignment(states[-1]))


def retrace(assignment: Assignment, clock: Clock, watch: Watcher | None = None) -> History:
    """Rebuild a finished run's History by solving its levels again, keeping its assignment."""
    if not assignment.was_optimised:
        return History(Formulation(assignment.problem), [], assignment)
    (only,) = assignment.problem.method.rounds(assignment)
    states, observe = [only.formulation.start()], only.formulation.observer(watch)
    for level in only.levels:
        observe(level.objective)
        states.append(level.solve(states[-1], clock.part(0.5)))
        observe(states[-1])
    return History(only.formulation, states, assignment)
