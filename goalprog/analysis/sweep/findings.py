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
    """Each goal's, unweighted, since the weights may vary."""
    outcome: int
    """From 1. Scenarios with the same totals share it."""
    dominated: bool


@dataclass(frozen=True, eq=False)
class Sweep:
    problem: Problem
    results: Mapping[str, ScenarioResult | BaseException | None]
    """By scenario. None is one that was not run."""
    solves: int = 0
    resumed: int = 0
    lost: str | None = None
    """The address of a cluster that went away before the end."""

    @property
    def failures(self) -> dict[str, BaseException]:
        return {name: own for name, own in self.results.items() if isinstance(own, BaseException)}

    @property
    def not_run(self) -> list[str]:
        return [name for name, result in self.results.items() if result is None]

    @cached_property
    def solved(self) -> dict[str, Scored]:
        results = {k: own for k, own in self.results.items() if isinstance(own, ScenarioResult)}
        assignments = {k: Assignment(self.problem, own.afsc_of, ()) for k, own in results.items()}
        totals = {name: _totals(assignment) for name, assignment in assignments.items()}
        distinct = list(dict.fromkeys(totals.values()))
        signs = [1 if goal.form == "objective" else -1 for goal in self.problem.goals]
        merit = np.reshape(distinct, (len(distinct), len(signs))) * signs
        dominated = [int((merit >= own).all(axis=1).sum()) > 1 for own in merit]
        kinds = {name: distinct.index(own) for name, own in totals.items()}
        return {
            name: Scored(results[name].status, assignments[name], totals[name], k + 1, dominated[k])
            for name, k in kinds.items()
        }

    @cached_property
    def stable(self) -> dict[int, int]:
        """The cadets who get the same AFSC in every solved scenario, and that AFSC."""
        every = [scored.assignment.afsc_of for scored in self.solved.values()]
        same = np.flatnonzero(np.ptp(every, axis=0) == 0).tolist() if every else []
        return {cadet: every[0][cadet] for cadet in same}


def _totals(assignment: Assignment) -> tuple[float, ...]:
    return tuple(
        total(assignment.standings[goal.name].achieved)
        if goal.form == "objective"
        else assignment.shortfall(goal.name)
        for goal in assignment.problem.goals
    )
