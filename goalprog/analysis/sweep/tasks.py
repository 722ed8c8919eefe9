"""A sweep as a tree of solves, in which scenarios that start alike share their first levels."""

import json
import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from goalprog.analysis.sweep.scenarios import Scenario
from goalprog.arrays import Ints
from goalprog.clock import Clock
from goalprog.cohort.cohort import Cohort
from goalprog.engine.levels import SolveState
from goalprog.engine.reclaiming import reclaim
from goalprog.goals.matching import Choices, Placed
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem, levels_of
from goalprog.methods.solving import run
from goalprog.priorities.loading import to_document
from goalprog.priorities.schema import Priorities


class ScenarioResult(NamedTuple):
    afsc_of: Ints
    status: str
    state: SolveState | None = None


@dataclass(eq=False)
class Task:
    """One level of every scenario below it, or with no `depth` one whole scenario."""

    priorities: Priorities
    depth: int | None
    finishes: list[Scenario] = field(default_factory=list)
    children: "dict[Hashable, Task]" = field(default_factory=dict)

    def scenarios(self) -> list[Scenario]:
        return [*self.finishes, *(s for child in self.children.values() for s in child.scenarios())]


def task_tree(cohort: Cohort, scenarios: Iterable[Scenario]) -> list[Task]:
    roots: dict[Hashable, Task] = {}
    for scenario in scenarios:
        siblings = roots
        for depth, identity in _steps(cohort, scenario):
            task = siblings.setdefault(identity, Task(scenario.priorities, depth))
            siblings = task.children
        task.finishes.append(scenario)
    return list(roots.values())


def _steps(cohort: Cohort, scenario: Scenario) -> list[tuple[int | None, str]]:
    """Each solve of a scenario, with everything that it depends on beyond the solves before it."""
    priorities = scenario.priorities
    of_a_matching = any(isinstance(goal, Choices | Placed) for goal in priorities.goals)
    whole = priorities.normalise or cohort.published or of_a_matching
    if priorities.method != "lexicographic" or whole:
        return [(None, scenario.name)]
    document = to_document(priorities)
    goals, _ = document.pop("goals"), document.pop("levels")
    settings = {name: goals[goal.title] for goal in priorities.goals for name in goal.names}
    shared = document, {name: goal for name, goal in goals.items() if goal["hard"]}
    return [
        (depth, json.dumps([shared, level.model_dump(), [settings[name] for name in level.goals]]))
        for depth, level in enumerate(levels_of(priorities))
    ]


def perform(
    cohort: Cohort, priorities: Priorities, depth: int | None, parent: SolveState | None
) -> ScenarioResult:
    """Runs in a worker. Each level may take what is left of its scenario's time limit."""
    if depth is None:
        assignment = run(cohort, priorities, Clock(math.inf))
        return ScenarioResult(assignment.afsc_of, assignment.status)
    problem = Problem.of(cohort, priorities)
    formulation = Formulation(problem)
    start = parent or formulation.start()
    clock = Clock.start(priorities.solver.time_limit - sum(done.seconds for done in start.passes))
    last = depth == len(problem.levels) - 1
    end = start.then(
        formulation.objective(problem.levels[depth]), clock if last else clock.part(0.5)
    )
    formulation.require_solved(end, clock)
    end = reclaim(end, clock) if last else end
    return ScenarioResult(formulation.afsc_of(end), end.status, None if last else end)
