"""What a method tells its caller as each level starts and ends."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from goalprog.engine.levels import Pass
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem


class Milestone(NamedTuple):
    problem: Problem
    goals: tuple[str, ...]
    done: Pass | None = None
    """None when the level starts."""
    assignment: Assignment | None = None
    """As the pass left it, if it found any."""
    reused: bool = False


Watcher: TypeAlias = Callable[[Milestone], None]
