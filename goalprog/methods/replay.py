"""Solve a finished run's levels again, constraining each level's value as that run did."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Objective
from goalprog.exact import exact
from goalprog.instance.pairs import Pairs
from goalprog.methods.formulation import Formulation


@dataclass(frozen=True, eq=False)
class FinishedLevel:
    """A level of a finished run: its objective, the run's solution and the claimed optimum."""

    objective: Objective
    point: Point
    stated_best: float | None
    """The claimed optimum, if later levels used its tolerance and `point` is worse. Else None."""

    @property
    def value(self) -> Fraction:
        return self.objective.value(self.point)

    @property
    def best(self) -> Fraction:
        return self.value if self.stated_best is None else exact(self.stated_best)

    def solve(self, start: SolveState, clock: Clock) -> SolveState:
        """Maximise the level from the run's solution, and then constrain it as the run did."""

        def floor(found: Fraction) -> Fraction:
            best = found if float(found) == self.stated_best else self.best  # not rounded
            return min(best - self.objective.tolerance(best), self.value, found)

        return start.starting_from(self.point.x).then(self.objective, clock, floor)


@dataclass(frozen=True, eq=False)
class Round:
    """Levels that were solved one after another in one model."""

    formulation: Formulation
    chosen: Pairs
    levels: list[FinishedLevel]

    @classmethod
    def of(cls, formulation: Formulation, chosen: Pairs, bests: Sequence[float] = ()) -> "Round":
        """The round of a formulation whose solution was `chosen`.

        `bests` has the claimed optimum of each level, and is read only for levels with a tolerance.
        """
        point, levels = formulation.point(chosen), []
        for position, objective in enumerate(
            map(formulation.objective, formulation.problem.levels)
        ):
            is_spent = objective.has_tolerance and bests[position] > float(objective.value(point))
            levels.append(FinishedLevel(objective, point, bests[position] if is_spent else None))
        return cls(formulation, chosen, levels)
