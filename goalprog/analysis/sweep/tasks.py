"""A sweep as a tree of solves, in which scenarios that start alike share their first levels."""

import math
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from goalprog.analysis.sweep.scenarios import Scenario
from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.reclaiming import reclaim
from goalprog.errors import InputError
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import Pairs
from goalprog.methods.formulation import Formulation
from goalprog.methods.level_keys import level_keys
from goalprog.methods.problem import Problem
from goalprog.methods.solving import run
from goalprog.methods.warm_starts import first_state
from goalprog.priorities.schema import BasePriorities


class ScenarioResult(NamedTuple):
    chosen: Pairs
    status: str
    state: SolveState | None = None


@dataclass(eq=False)
class Task:
    """A node in the tree of solves: the level at `depth`, shared by all scenarios below it.

    If `depth` is None, the task solves one whole scenario.
    """

    priorities: BasePriorities
    depth: int | None
    finishes: list[Scenario] = field(default_factory=list)
    children: "dict[Hashable, Task]" = field(default_factory=dict)

    def scenarios(self) -> list[Scenario]:
        below = (scenario for child in self.children.values() for scenario in child.scenarios())
        return [*self.finishes, *below]


def task_tree(instance: Instance, scenarios: Iterable[Scenario]) -> list[Task]:
    roots: dict[Hashable, Task] = {}
    for scenario in scenarios:
        siblings = roots
        for depth, identity in _solves(instance, scenario):
            task = siblings.setdefault(identity, Task(scenario.priorities, depth))
            siblings = task.children
        task.finishes.append(scenario)
    return list(roots.values())


def _solves(instance: Instance, scenario: Scenario) -> list[tuple[int | None, Hashable]]:
    """The (depth, key) of each solve of a scenario. Solves with equal keys can be shared."""
    priorities = scenario.priorities
    with suppress(InputError):  # the error is reported when the whole scenario is solved
        if priorities.solution_method.is_ordered and not priorities.normalise:
            keys = level_keys(Problem.of(instance, priorities))
            return [
                (depth, (key, len(keys), priorities.solver.time_limit))
                for depth, key in enumerate(keys)
            ]
    return [(None, scenario.name)]


def perform(
    instance: Instance, priorities: BasePriorities, depth: int | None, parent: SolveState | None
) -> ScenarioResult:
    """Solve one level from the `parent` state, or the whole scenario if `depth` is None.

    This runs in a worker. The last level may use all that is left of the scenario's time limit, and
    an earlier level half.
    """
    if depth is None:
        assignment = run(instance, priorities, Clock(math.inf))
        return ScenarioResult(assignment.chosen, assignment.status)

    formulation = Formulation(problem := Problem.of(instance, priorities))
    start, is_last = (
        parent or first_state(formulation, Clock.start(priorities.solver.time_limit)),
        depth == len(problem.levels) - 1,
    )
    clock = Clock.start(priorities.solver.time_limit - sum(done.seconds for done in start.passes))
    end = start.then(
        formulation.objective(problem.levels[depth], start.encoding.live),
        clock if is_last else clock.part(0.5),
    )
    formulation.require_solved(end, clock)
    end = reclaim(end, clock) if is_last else end
    return ScenarioResult(formulation.chosen(end), end.status, None if is_last else end)
