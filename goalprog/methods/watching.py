"""The progress events that a method sends to its caller as each level starts and ends."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from goalprog.engine.levels import Pass
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem


class Milestone(NamedTuple):
    problem: Problem
    goals: tuple[str, ...]
    done: Pass | None = None
    """The finished pass, or None if the level is only starting."""
    assignment: Assignment | None = None
    """The assignment at the end of the pass, if one was found."""
    reused: bool = False


Watcher: TypeAlias = Callable[[Milestone], None]
