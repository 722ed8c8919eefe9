"""What a sweep shows: which outcomes are distinct, which are dominated, and who never moves."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from goalprog.analysis.sweep.tasks import ScenarioResult
from goalprog.exact import total
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem


class Scored(NamedTuple):
    status: str
    assignment: Assignment
    totals: tuple[float, ...]
    """Each goal's shortfall, or an objective's total. Unweighted, since the weights may vary."""
    outcome: int
    """The outcome's number, from 1. Scenarios with the same totals have the same number."""
    dominated: bool


@dataclass(frozen=True, eq=False)
class Sweep:
    problem: Problem
    results: Mapping[str, ScenarioResult | BaseException | None]
    """Each scenario's result or error, by its name. None if the scenario was not run."""
    solves: int = 0
    resumed: int = 0
    lost: str | None = None
    """The address of a cluster that went away before the end."""

    @property
    def failures(self) -> dict[str, BaseException]:
        return {name: it for name, it in self.results.items() if isinstance(it, BaseException)}

    @property
    def not_run(self) -> list[str]:
        return [name for name, result in self.results.items() if result is None]

    @cached_property
    def solved(self) -> dict[str, Scored]:
        results = {name: it for name, it in self.results.items() if isinstance(it, ScenarioResult)}
        assignments = {name: Assignment(self.problem, it.chosen) for name, it in results.items()}
        totals = {name: _totals(assignment) for name, assignment in assignments.items()}
        distinct = list(dict.fromkeys(totals.values()))
        signs = [1 if goal.form == "objective" else -1 for goal in self.problem.goals]
        merit = np.reshape(distinct, (len(distinct), len(signs))) * signs
        dominated = [int((merit >= outcome).all(axis=1).sum()) > 1 for outcome in merit]
        kinds = {name: distinct.index(outcome) for name, outcome in totals.items()}
        return {
            name: Scored(results[name].status, assignments[name], totals[name], k + 1, dominated[k])
            for name, k in kinds.items()
        }

    @cached_property
    def constant(self) -> list[tuple[str, str]]:
        """The people who are placed alike in every solved scenario, each with their places."""
        every = [scored.assignment.place_names for scored in self.solved.values()]
        rows = zip(self.problem.instance.people.ids, *every, strict=True)
        return [(person, places[0]) for person, *places in rows if len(set(places)) == 1]


def _totals(assignment: Assignment) -> tuple[float, ...]:
    return tuple(
        total(assignment.attainments[goal.name].achieved)
        if goal.form == "objective"
        else assignment.shortfall(goal.name)
        for goal in assignment.problem.goals
    )
