"""What one solve was asked to do: the model as it stood, its goals and their levels."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.errors import refuse, suggestion
from goalprog.program.goals import Goal
from goalprog.program.model import Reader, Snapshot

_MOST_APART = 20
"""The engine spends milliseconds on each goal that it is given, so more than this go as one."""


class Level(NamedTuple):
    goals: list[Goal]
    objective: Objective

    @classmethod
    def of(cls, goals: dict[Goal, Rows], **options: Any) -> Self:
        parts = list(goals.values())
        parts = parts if len(parts) <= _MOST_APART else [Rows.joined("its goals", parts)]
        return cls(list(goals), Objective(tuple(parts), **options))

    @classmethod
    def worst_of(cls, goals: dict[Goal, Rows]) -> Self:
        """The costliest miss of any of them. No goal belongs to it."""
        worst = Rows.joined("worst miss", list(goals.values()))
        return cls([], Objective((replace(worst, reward=0 * worst.reward, minimax=True),)))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(str(goal.name) for goal in self.goals) or self.objective.names


@dataclass(frozen=True, eq=False)
class Plan:
    reader: Reader
    model: Snapshot
    goals: dict[Goal, Rows]
    levels: dict[int, Level]
    time_limit: float

    @cached_property
    def _named(self) -> dict[Hashable, Goal]:
        return {goal.name: goal for goal in self.goals}

    @cached_property
    def _level_of(self) -> dict[Goal, int]:
        return {goal: k for k, level in self.levels.items() for goal in level.goals}

    @property
    def objectives(self) -> list[Objective]:
        return [level.objective for level in self.levels.values()]

    def names(self, objective: Objective) -> tuple[str, ...]:
        """Of the goals in a pass."""
        levels = (own for own in self.levels.values() if own.objective.goals == objective.goals)
        return next((level.names for level in levels), objective.names)

    def goal(self, name: str, with_target: bool = False) -> Goal:
        goal = self._named.get(name) if isinstance(name, Hashable) else None
        if goal is None or (with_target and not goal.has_target):
            known = [str(own.name) for own in self.goals if own.has_target or not with_target]
            cause = f"no goal {'with a target ' * with_target}has this name"
            raise refuse(f"goal {name}", cause + suggestion(str(name), known))
        return goal

    def level_of(self, goal: Goal) -> int:
        return self._level_of[goal]

    def alone(self, goal: Goal) -> Objective:
        """A goal as a level of its own, with its level's time limit but no loose gap."""
        limit = self.levels[self.level_of(goal)].objective.time_limit
        return Objective((self.goals[goal],), time_limit=limit, gap=DEFAULT_GAP)
