"""Solve a finished run's levels again, holding each one as that run held it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from goalprog.arrays import Ints
from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Objective
from goalprog.exact import exact
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.tiered import first_tier, second_tier


@dataclass(frozen=True, eq=False)
class Claim:
    """A level, the run's assignment, and the best that the run says the level can be."""

    objective: Objective
    point: Point
    stated_best: float | None
    """Given only where later levels spent a tolerance, so the assignment does not show it."""

    @property
    def value(self) -> Fraction:
        return self.objective.value(self.point)

    @property
    def best(self) -> Fraction:
        return self.value if self.stated_best is None else exact(self.stated_best)

    def solve(self, start: SolveState, clock: Clock) -> SolveState:
        """Maximise the level from the run's assignment, and hold it where the run did."""

        def floor(found: Fraction) -> Fraction:
            best = found if float(found) == self.stated_best else self.best  # in all its digits
            return min(best - self.objective.tolerance(best), self.value, found)

        return start.starting_from(self.point.x).then(self.objective, clock, floor)


@dataclass(frozen=True, eq=False)
class Round:
    """Levels that were solved one after another in one model. Only a tiered run has two."""

    formulation: Formulation
    afsc_of: Ints
    claims: list[Claim]

    @classmethod
    def of(cls, formulation: Formulation, afsc_of: Ints, bests: Sequence[float] = ()) -> "Round":
        point, claims = Point.whole(formulation.point(afsc_of)), []
        for k, objective in enumerate(formulation.objectives):
            spent = objective.has_tolerance and bests[k] > float(objective.value(point))
            claims.append(Claim(objective, point, bests[k] if spent else None))
        return cls(formulation, afsc_of, claims)


def rounds_of(assignment: Assignment) -> list[Round]:
    problem, afsc_of = assignment.problem, assignment.afsc_of
    if assignment.first_tier is None:
        bests = [level.best for level in assignment.levels]
        return [Round.of(Formulation(problem), afsc_of, bests)]
    first = assignment.first_afsc_of
    return [Round.of(first_tier(problem), first), Round.of(second_tier(problem, first), afsc_of)]
