"""Why a goal of a GoalProgram was missed, as facts and in sentences."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Generic, NamedTuple, TypeVar

from goalprog.program.conflict import Conflict, indented
from goalprog.program.figures import Figures
from goalprog.program.goals import label
from goalprog.words import number

Alternative = TypeVar("Alternative")

_NOISE = 1e-7
"""The relative change in a floating-point solver's figure below which it counts as unchanged."""


@dataclass(frozen=True, repr=False)
class Explanation(Generic[Alternative]):
    """Why a goal was missed, as returned by `Solution.explain`. Printing it gives sentences."""

    goal: str
    shortfall: float
    unavoidable: float
    """The least shortfall that the constraints allow, with no other goal in the way."""
    conflict: tuple[str, ...] = ()
    """A few constraints that rule out a shortfall below `unavoidable`, if that is not 0."""
    level: int | None = None
    """The first level that would be worse if the shortfall were cut to `unavoidable`."""
    cost: float = 0
    """What that level's value would lose, or else 0."""
    alternative: Alternative | None = None
    """The best `Solution` in which the shortfall is cut to `unavoidable`."""
    changes: tuple[str, ...] = ()
    """A line for each goal that differs in `alternative`, with the largest change first."""
    proven: bool = True
    bounds: tuple[str, ...] = ()
    """The variables' bounds that take part in the conflict."""
    irreducible: bool = True
    """False if the search for the conflict was cut short, so that it may list too much."""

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
            if self.conflict or self.bounds:
                yield f"No solution misses by less than {least}, because of:"
                yield from Conflict(self.conflict, self.bounds, self.irreducible).lines()
            elif self.proven:
                yield f"No solution misses by less than {least}, whatever the constraints."
            else:
                yield f"No solution was found that misses by less than {least}."
        if self.alternative:
            cause = f"It gave way to level {self.level}."
            cause = "No level is in its way." if self.level is None else cause
            remedy = "Cutting the miss to that" if self.unavoidable else "Meeting it"
            yield f"{cause} {remedy} would change:"
            yield from indented(self.changes)
        elif self.unavoidable < self.shortfall:
            yield "What a smaller miss would cost was not found."
        if not self.proven:
            yield "This is not proven, since a solve behind it is unproven or had a loose gap."


class _Change(NamedTuple):
    subject: str
    now: Fraction
    then: Fraction
    scale: Fraction
    """The size of the expression that the figures were worked out from."""

    @property
    def size(self) -> Fraction:
        return abs(self.now - self.then)


def changes(before: Figures, after: Figures) -> tuple[str, ...]:
    """Describe how the goals differ between two solutions, with the largest change first.

    A line reads `level 2: due[A] misses by 0 instead of 5`. Ties list higher levels first.
    """
    noise = _NOISE * (before.point.is_approximate or after.point.is_approximate)
    real = [
        change
        for change in _figures_compared(before, after)
        if change.size > noise * change.scale and number(change.now) != number(change.then)
    ]
    return tuple(
        f"{change.subject} {number(change.now)} instead of {number(change.then)}"
        for change in sorted(real, key=lambda change: -round(change.size, 5))
    )


def _figures_compared(before: Figures, after: Figures) -> Iterator[_Change]:
    plan = before.plan
    for k, level in plan.levels.items():
        if not level.goals:
            now, then = (-level.objective.value(figures.point) for figures in (after, before))
            yield _Change(f"level {k}: the worst miss costs", now, then, scale=then)
    for goal in sorted(plan.goals, key=plan.level_of):
        pairs = before.standings(goal).values(), after.standings(goal).values()
        for old, new in zip(*pairs, strict=True):
            if not goal.has_target:
                verb, now, then = "is", new.value, old.value
            elif old.shortfall or new.shortfall:
                verb, now, then = "misses by", new.shortfall, old.shortfall
            elif old.worth != new.worth:
                verb, now, then = "beats its target by", new.surplus, old.surplus
            else:
                continue
            subject = f"level {plan.level_of(goal)}: {label(goal.name, old.member.key)} {verb}"
            yield _Change(subject, now, then, scale=max(abs(old.value), old.shortfall))
