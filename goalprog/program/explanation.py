"""Why a goal of a GoalProgram was missed, as facts and in sentences."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

from goalprog.program.figures import Figures
from goalprog.program.goals import label
from goalprog.words import number

if TYPE_CHECKING:
    from goalprog.program.solution import Solution

_MOST_LINES = 12


@dataclass(frozen=True, repr=False)
class Explanation:
    """Made by `Solution.explain`. Printing it gives the same in sentences."""

    goal: str
    shortfall: float
    unavoidable: float
    """The least shortfall that the constraints allow, with no other goal in the way."""
    conflict: tuple[str, ...] = ()
    """A few constraints that allow no smaller one, if it is not 0."""
    level: int | None = None
    """The first level that would be worse if the shortfall were cut to `unavoidable`."""
    cost: float = 0
    """What that level's value would lose, or else 0."""
    alternative: "Solution | None" = None
    """The best solution with the shortfall cut."""
    changes: tuple[str, ...] = ()
    """The goals that differ there, from the highest level down."""
    proven: bool = True

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"

    def _lines(self) -> Iterator[str]:
        if not self.shortfall:
            yield f"{self.goal} is met."
            return
        yield f"{self.goal} misses by {number(self.shortfall)}."
        if self.unavoidable:
            least = number(self.unavoidable)
            if self.conflict:
                yield f"No solution misses by less than {least}, because of:"
                yield from _indented(self.conflict)
            elif self.proven:
                yield f"No solution misses by less than {least}, whatever the constraints."
            else:
                yield f"No solution was found that misses by less than {least}."
        if self.alternative:
            cause = f"It gave way to level {self.level}."
            cause = "No level is in its way." if self.level is None else cause
            remedy = "Cutting the miss to that" if self.unavoidable else "Meeting it"
            yield f"{cause} {remedy} would change:"
            yield from _indented(self.changes)
        elif self.unavoidable < self.shortfall:
            yield "What a smaller miss would cost was not found."
        if not self.proven:
            yield "This is not proven, since a solve behind it stopped at a limit or a gap."


def _indented(lines: tuple[str, ...]) -> list[str]:
    rest = len(lines) - _MOST_LINES
    return [f"  {line}" for line in (*lines[:_MOST_LINES], *[f"and {rest:,} more"] * (rest > 0))]


def changes(before: Figures, after: Figures) -> Iterator[str]:
    """`level 2: due[A] misses by 0 instead of 5`."""
    plan = before.plan
    for k, worst in ((k, own.objective) for k, own in plan.levels.items() if not own.goals):
        then, now = (number(-worst.value(own.point)) for own in (before, after))
        if now != then:
            yield f"level {k}: the worst miss costs {now} instead of {then}"
    for goal in sorted(plan.goals, key=plan.level_of):
        pairs = before.standings(goal).values(), after.standings(goal).values()
        for old, new in zip(*pairs, strict=True):
            if not goal.has_target:
                verb, figures = "is", (new.value, old.value)
            elif old.shortfall or new.shortfall:
                verb, figures = "misses by", (new.shortfall, old.shortfall)
            elif old.worth != new.worth:
                verb, figures = "beats its target by", (new.surplus, old.surplus)
            else:
                continue
            now, then = map(number, figures)
            if now != then:
                name = label(goal.name, old.member.key)
                yield f"level {plan.level_of(goal)}: {name} {verb} {now} instead of {then}"
