"""Constraints of a GoalProgram's model that cannot hold together."""

from collections.abc import Iterable, Iterator
from html import escape

_MOST_LINES = 12


class Conflict(list[str]):
    """A list of constraints, in words, that no solution meets within the variables' bounds.

    Made by `Solution.conflict`. Printing it shows the bounds too, and says if it was cut short.

    Attributes:
        bounds: The variables' bounds that take part in the conflict, such as `x <= 5` or
            `n is an integer`. A large conflict among integers lists all those of its variables.
        irreducible: True if this is an irreducible infeasible subsystem (IIS): without any one of
            the constraints, the others can be met within `bounds`. False if the search was cut
            short. The constraints then still conflict, but some may not be needed.
    """

    def __init__(
        self, constraints: Iterable[str] = (), bounds: Iterable[str] = (), irreducible: bool = True
    ) -> None:
        super().__init__(constraints)
        self.bounds, self.irreducible = tuple(bounds), irreducible

    def __str__(self) -> str:
        return "\n".join(["These cannot all hold:", *self.lines()])

    def __repr__(self) -> str:
        return f"Conflict({list(self)}, bounds={self.bounds}, irreducible={self.irreducible})"

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"

    def lines(self) -> Iterator[str]:
        """Yield the lines that are printed below the heading."""
        yield from indented(self)
        yield from indented(f"bound: {bound}" for bound in self.bounds)
        if not self.irreducible:
            yield "The search was cut short, so some of these may not be needed."


def indented(lines: Iterable[str]) -> list[str]:
    """Indent the first few lines, and replace the others by a last line that counts them."""
    every = list(lines)
    rest = len(every) - _MOST_LINES
    return [f"  {line}" for line in (*every[:_MOST_LINES], *[f"and {rest:,} more"] * (rest > 0))]
