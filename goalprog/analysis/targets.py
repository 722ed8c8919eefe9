"""Lower the targets to what can be attained, as the thesis does in section 4.2.1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.cohort.afsc_table import BOUNDS, COLUMNS
from goalprog.cohort.model import Cohort
from goalprog.engine.model.rows import Level
from goalprog.goals.builtin import Target
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.tables.view import View
from goalprog.words import plural


@dataclass(frozen=True, eq=False)
class Attainable:
    cohort: Cohort
    target: Floats
    status: str

    def changes(self) -> View:
        afscs = self.cohort.afscs
        lowered = np.flatnonzero(self.target < afscs.target)
        rows = [[afscs.codes[a], float(afscs.target[a]), float(self.target[a])] for a in lowered]
        return View("Lowered targets", ["afsc", "target", "attainable"], rows)

    def table(self) -> View:
        """The AFSC table with the new targets. Factors and shares stay as they were."""
        afscs = self.cohort.afscs
        factor = np.where(np.isnan(afscs.limit), np.nan, 1.0)
        np.divide(afscs.limit, afscs.target, out=factor, where=afscs.target > 0)
        columns = [self.target, factor, *(afscs.bounds[name] for name in BOUNDS)]
        numbers = np.column_stack([*columns, afscs.usafa_limited, afscs.cap]).tolist()
        return View(
            "AFSCs", COLUMNS, [[code, *row] for code, row in zip(afscs.codes, numbers, strict=True)]
        )

    def sentences(self) -> list[str]:
        cut = float((self.cohort.afscs.target - self.target).sum())
        proven = (
            "No smaller cut will do." if self.status == "optimal" else "A smaller cut may exist."
        )
        lines = [
            f"The targets fall by {plural(cut, 'cadet')}. {proven}"
            if cut
            else "Every target is attainable."
        ]
        if self.cohort.afscs.degree_shares_of == "assigned":
            lines.append(
                "The degree shares are of those assigned: use `share_of: assigned` with this table."
            )
        return lines

    def summary(self) -> dict[str, Any]:
        return {"status": self.status, "lowered": self.changes().records()}


def attainable_targets(problem: Problem, clock: Clock) -> Attainable:
    """The least total cut under the other hard rules, shared in proportion where AFSCs compete."""
    cohort, conventions = problem.cohort, problem.priorities.conventions
    formulation = Formulation(problem, rules=[r for r in problem.rules if r.name != "target"])
    goals = (goal.measures(cohort, conventions)[0] for goal in (Target(), Target(spread=True)))
    levels = [Level((formulation.rows(goal),)) for goal in goals]
    end = formulation.descend(levels, clock)[-1]
    assigned = np.bincount(formulation.assignment(end), minlength=len(cohort.afscs))
    return Attainable(cohort, np.minimum(cohort.afscs.target, assigned), end.status)
