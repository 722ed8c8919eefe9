"""A way of solving, which says what it supports so that nobody has to ask for its name."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from goalprog.clock import Clock
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.methods.replay import Round
from goalprog.methods.watching import Watcher

if TYPE_CHECKING:
    from goalprog.engine.reuse import ProvenLevels


class Method(ABC):
    name: ClassVar[str]
    needs: ClassVar[frozenset[str]] = frozenset()
    """The input columns that it requires."""
    uses_levels: ClassVar[bool] = False
    """Its results are measured level by level, in the order of the priorities."""
    optimises: ClassVar[bool] = True
    """It runs a solver, and so has something to prove."""
    seeks_the_goals: ClassVar[bool] = True
    """False if it has an objective of its own or none, and only scores the listed goals."""
    has_rounds: ClassVar[bool] = False
    """It solves several models in turn, so its result is not the optimum of any one."""

    @property
    def is_ordered(self) -> bool:
        """Whether the order of the levels decides its result."""
        return self.uses_levels and self.optimises

    @property
    def weighs_the_goals(self) -> bool:
        """Whether its result is the optimum of the listed goals, by their weights and levels."""
        return self.seeks_the_goals and not self.has_rounds

    def refusal(self, problem: Problem) -> str | None:
        """Why it cannot solve this problem, if it cannot."""
        return None

    def is_worth_comparing(self, problem: Problem) -> bool:
        """Whether `compare` should include it, when a priorities file is compared with itself."""
        return self.seeks_the_goals and self.refusal(problem) is None

    def prepare(self, problem: Problem) -> Problem:
        """The problem as this method solves it."""
        return problem

    @abstractmethod
    def solve(
        self, problem: Problem, clock: Clock, watch: Watcher | None, proven: "ProvenLevels | None"
    ) -> Assignment:
        """Raises an UnsolvedError if there is no assignment, or none is found in time."""

    def rounds(self, assignment: Assignment) -> list[Round]:
        """The models in which a finished run's levels were solved, for proving them again."""
        bests = [level.best for level in assignment.levels]
        return [Round.of(Formulation(assignment.problem), assignment.chosen, bests)]

    def rescored(self, assignment: Assignment) -> Assignment:
        """A finished run with its levels worked out from the assignment alone, without proofs."""
        return Assignment.scored(assignment.problem, assignment.chosen)

    def alarms(self, assignment: Assignment) -> Iterator[str]:
        """What a reader of one of its results must not overlook."""
        yield from ()

    def remarks(self, assignment: Assignment) -> Iterator[str]:
        """What else is to be said of one of its results."""
        yield from ()
