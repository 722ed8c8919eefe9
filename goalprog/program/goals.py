"""A goal over a user's model. It has one member, or one for each key of a family."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from goalprog.engine.model.arrays import sparse_rows
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Rows
from goalprog.exact import difference, exact
from goalprog.program.model import Linear


class Side(NamedTuple):
    sign: int
    """1 for at least, and -1 for at most."""
    target: float
    penalty: float
    reward: float = 0


class Member(NamedTuple):
    key: Hashable
    """The member's key in its family, or None if the goal is not a family."""
    expression: Linear
    sides: tuple[Side, ...]

    def limit(self, sign: int) -> float | None:
        return next((side.target for side in self.sides if side.sign == sign), None)


class Standing(NamedTuple):
    member: Member
    value: Fraction
    shortfall: Fraction
    surplus: Fraction
    worth: Fraction


@dataclass(frozen=True, eq=False)
class ModelGoal:
    name: str
    level: int | None
    members: tuple[Member, ...]
    has_target: bool = True

    def rows(self, width: int) -> Rows:
        """The goal as elastic rows: one for each side of each member, in order."""
        sides = [(member, side) for member in self.members for side in member.sides]
        terms = [
            {j: side.sign * a for j, a in member.expression.terms.items()} for member, side in sides
        ]
        rhs = [side.sign * _less(side.target, member.expression.constant) for member, side in sides]
        return Rows(
            str(self.name),
            tuple(label(self.name, member.key) for member, _ in sides),
            sparse_rows(terms, width),
            np.array(rhs, float),
            np.array([side.penalty for _, side in sides], float),
            np.array([side.reward for _, side in sides], float),
        )

    def standings(self, rows: Rows, point: Point) -> dict[Hashable, Standing]:
        slacks = rows.slacks(point)
        figures, standings = zip(slacks, rows.worth(slacks), strict=True), {}
        for member in self.members:
            of_sides, worth = zip(*islice(figures, len(member.sides)), strict=True)
            first, least = member.sides[0], min(of_sides)
            value = exact(first.target) + first.sign * of_sides[0]
            standings[member.key] = Standing(
                member, value, max(-least, ZERO), max(least, ZERO), sum(worth, ZERO)
            )
        return standings


def _less(target: float, constant: float) -> float:
    return difference(target, constant) if constant else target


def label(name: Hashable, key: Hashable) -> str:
    """A member's display name: `cover[Mon]`, or `cover[Mon, night]` for a tuple key."""
    return str(name) if key is None else f"{name}[{key_text(key)}]"


def key_text(key: Hashable) -> str:
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
