"""The base class of solution methods. Callers test its capability flags, not its name."""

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
    """The input columns that the method requires."""
    uses_levels: ClassVar[bool] = False
    """True if results are measured level by level, in the order of the priorities."""
    optimises: ClassVar[bool] = True
    """True if the method runs a solver, so that its results can be proven optimal."""
    seeks_the_goals: ClassVar[bool] = True
    """False if the method optimises another objective, or none, and only scores the goals."""
    has_rounds: ClassVar[bool] = False
    """True if the method solves several models in turn, so its result optimises no single model."""

    @property
    def is_ordered(self) -> bool:
        """Whether the order of the levels decides its result."""
        return self.uses_levels and self.optimises

    @property
    def weighs_the_goals(self) -> bool:
        """Whether its result is the optimum of the listed goals, by their weights and levels."""
        return self.seeks_the_goals and not self.has_rounds

    def refusal(self, problem: Problem) -> str | None:
        """The reason why the method cannot solve this problem, or None if it can."""
        return None

    def cautions(self, problem: Problem) -> Iterator[str]:
        """Yield warnings about what the method will not do for this problem."""
        yield from ()

    def is_worth_comparing(self, problem: Problem) -> bool:
        """Whether `compare` should run this method when it is given only one priorities file."""
        return self.seeks_the_goals and self.refusal(problem) is None

    def prepare(self, problem: Problem) -> Problem:
        """The problem as this method solves it."""
        return problem

    @abstractmethod
    def solve(
        self, problem: Problem, clock: Clock, watch: Watcher | None, proven: "ProvenLevels | None"
    ) -> Assignment:
        """Solve the problem. Raises an UnsolvedError if no assignment is found, or none exists."""

    def rounds(self, assignment: Assignment) -> list[Round]:
        """The models in which a finished run's levels were solved, for proving them again."""
        bests = [level.best for level in assignment.levels]
        return [Round.of(Formulation(assignment.problem), assignment.chosen, bests)]

    def rescored(self, assignment: Assignment) -> Assignment:
        """A finished run with its levels worked out from the assignment alone, without proofs."""
        return Assignment.scored(assignment.problem, assignment.chosen)

    def alarms(self, assignment: Assignment) -> Iterator[str]:
        """Yield prominent warnings about a result of this method, for the reports."""
        yield from ()

    def remarks(self, assignment: Assignment) -> Iterator[str]:
        """Yield ordinary remarks about a result of this method, for the reports."""
        yield from ()
