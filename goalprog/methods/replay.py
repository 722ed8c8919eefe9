"""Solve a finished run's levels again, holding each one as that run held it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from goalprog.arrays import Ints
from goalprog.clock import Clock
from goalprog.engine.levels import Descent
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Level
from goalprog.exact import exact
from goalprog.methods.formulation import Formulation
from goalprog.methods.outcome import Outcome
from goalprog.methods.tiered import first_tier, second_tier


@dataclass(frozen=True, eq=False)
class Claim:
    """A level, the run's assignment, and the best that the run says the level can be."""

    level: Level
    point: Point
    stated_best: float | None
    """Given only where later levels spent a tolerance, so the assignment does not show it."""

    @property
    def value(self) -> Fraction:
        return self.level.value(self.point)

    @property
    def best(self) -> Fraction:
        return self.value if self.stated_best is None else exact(self.stated_best)

    def solve(self, start: Descent, clock: Clock) -> Descent:
        """Maximise the level from the run's assignment, and hold it where the run did."""

        def floor(found: Fraction) -> Fraction:
            best = found if float(found) == self.stated_best else self.best  # in all its digits
            return min(best - self.level.tolerance(best), self.value, found)

        return start.starting_from(self.point.x).then(self.level, clock, floor)


@dataclass(frozen=True, eq=False)
class Round:
    """Levels that were solved one after another in one model. Only a tiered run has two."""

    formulation: Formulation
    assignment: Ints
    claims: list[Claim]

    @classmethod
    def of(cls, formulation: Formulation, assignment: Ints, bests: Sequence[float] = ()) -> "Round":
        point, claims = Point.whole(formulation.point(assignment)), []
        for k, level in enumerate(formulation.levels):
            spent = (level.absolute or level.relative) and bests[k] > float(level.value(point))
            claims.append(Claim(level, point, bests[k] if spent else None))
        return cls(formulation, assignment, claims)


def rounds_of(outcome: Outcome) -> list[Round]:
    problem, assignment = outcome.problem, outcome.assignment
    if outcome.first_tier is None:
        bests = [level.best for level in outcome.levels]
        return [Round.of(Formulation(problem), assignment, bests)]
    first = outcome.first_assignment
    return [Round.of(first_tier(problem), first), Round.of(second_tier(problem, first), assignment)]
