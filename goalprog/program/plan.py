"""What one solve was asked to do: the model as it stood, its goals and their levels."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.errors import refuse, suggestion
from goalprog.program.goals import Goal, Standing
from goalprog.program.model import Reader, Snapshot


@dataclass(frozen=True, eq=False)
class Plan:
    reader: Reader
    model: Snapshot
    goals: dict[Goal, Rows]
    levels: dict[int, Objective]
    time_limit: float

    @cached_property
    def _named(self) -> dict[Hashable, Goal]:
        return {goal.name: goal for goal in self.goals}

    @cached_property
    def _level_of(self) -> dict[Rows, int]:
        return {rows: k for k, level in self.levels.items() for rows in level.goals}

    def goal(self, name: str, with_target: bool = False) -> Goal:
        goal = self._named.get(name) if isinstance(name, Hashable) else None
        if goal is None or (with_target and not goal.has_target):
            known = [str(own.name) for own in self.goals if own.has_target or not with_target]
            cause = f"no goal {'with a target ' * with_target}has this name"
            raise refuse(f"goal {name}", cause + suggestion(str(name), known))
        return goal

    def level_of(self, goal: Goal) -> int:
        return self._level_of[self.goals[goal]]

    def standings(self, goal: Goal, point: Point) -> dict[Hashable, Standing]:
        return goal.standings(self.goals[goal], point)


def plain_figure(goal: Goal, standings: Iterable[Standing]) -> Fraction:
    """Unweighted: the shortfall of a goal with a target, or else the value."""
    return sum((own.shortfall if goal.has_target else own.value for own in standings), ZERO)
