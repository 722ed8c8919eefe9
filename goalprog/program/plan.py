"""What one solve was asked to do: the model as it stood, its goals and their levels."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.errors import refuse, suggestion
from goalprog.program.goals import ModelGoal
from goalprog.program.model import ModelReader, Snapshot

_MOST_APART = 20
"""A level with more goals than this is joined into one goal, since each costs milliseconds."""


class PlannedLevel(NamedTuple):
    goals: list[ModelGoal]
    objective: Objective

    @classmethod
    def of(cls, goals: dict[ModelGoal, Rows], **options: Any) -> Self:
        parts = list(goals.values())
        parts = parts if len(parts) <= _MOST_APART else [Rows.joined("its goals", parts)]
        return cls(list(goals), Objective(tuple(parts), **options))

    @classmethod
    def worst_of(cls, goals: dict[ModelGoal, Rows]) -> Self:
        """A minimax level that minimises the costliest miss of these goals. It lists no goals."""
        worst = Rows.joined("worst miss", list(goals.values()))
        return cls([], Objective((replace(worst, reward=0 * worst.reward, minimax=True),)))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(str(goal.name) for goal in self.goals) or self.objective.names


@dataclass(frozen=True, eq=False)
class Plan:
    reader: ModelReader
    model: Snapshot
    goals: dict[ModelGoal, Rows]
    levels: dict[int, PlannedLevel]
    time_limit: float

    @cached_property
    def _named(self) -> dict[Hashable, ModelGoal]:
        return {goal.name: goal for goal in self.goals}

    @cached_property
    def _level_of(self) -> dict[ModelGoal, int]:
        return {goal: k for k, level in self.levels.items() for goal in level.goals}

    @property
    def objectives(self) -> list[Objective]:
        return [level.objective for level in self.levels.values()]

    def names(self, objective: Objective) -> tuple[str, ...]:
        """The names of the goals in this objective."""
        levels = (
            level for level in self.levels.values() if level.objective.goals == objective.goals
        )
        return next((level.names for level in levels), objective.names)

    def goal(self, name: str, with_target: bool = False) -> ModelGoal:
        goal = self._named.get(name) if isinstance(name, Hashable) else None
        if goal is None or (with_target and not goal.has_target):
            known = [str(other.name) for other in self.goals if other.has_target or not with_target]
            cause = f"no goal {'with a target ' * with_target}has this name"
            raise refuse(f"goal {name}", cause + suggestion(str(name), known))
        return goal

    def level_of(self, goal: ModelGoal) -> int:
        return self._level_of[goal]

    def alone(self, goal: ModelGoal) -> Objective:
        """An objective of only this goal, with its level's time limit and the default gap."""
        limit = self.levels[self.level_of(goal)].objective.time_limit
        return Objective((self.goals[goal],), time_limit=limit, gap=DEFAULT_GAP)
