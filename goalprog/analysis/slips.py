"""Detect slips: numbers in the priorities that are valid, but probably not what was meant.

A file or a Python call runs with a warning for each slip. The page of `goalprog serve` rejects a
new slip, with a message beside its field.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from goalprog.goals.base import Goal, TwoSided
from goalprog.goals.fields import Percentage
from goalprog.methods.problem import Problem
from goalprog.terms import Terms
from goalprog.words import listing, number

_LARGEST_FACTOR = 3
"""A factor of the target above this is implausible, and so is a fractional count below it."""


class Slip(NamedTuple):
    setting: str
    """The setting's path in a priorities file, such as `levels.2.tolerance.relative`."""
    cause: str
    other_setting: str | None = None
    """The path of a setting that contradicts `setting`, and may be the wrong one instead."""


def slips(problem: Problem) -> Iterator[Slip]:
    priorities, terms = problem.priorities, problem.terms
    for goal in priorities.goals:
        yield from _in_goal(goal, terms)
    for place, target in priorities.targets.items():
        yield from _in_count(f"targets.{place}", target, terms)
    for position, level in enumerate(priorities.levels, 1):
        yield from _in_share(f"levels.{position}.tolerance.relative", level.tolerance.relative, 1)
        yield from _in_amount(f"levels.{position}.tolerance.absolute", level.tolerance.absolute)
    yield from _crossed_bounds(problem)


def _in_goal(goal: Goal, terms: Terms) -> Iterator[Slip]:
    def numbers(*options: str) -> Iterator[tuple[str, float]]:
        for option in options:
            given = getattr(goal, option)
            values = given.values() if isinstance(given, Mapping) else [given]
            path = f"goals.{goal.title}.{option}"
            yield from ((path, value) for value in values if isinstance(value, float))

    for setting in numbers("penalty", "reward"):
        yield from _in_amount(*setting)
    for rise in goal.rising:
        path = f"goals.{goal.title}.rising.beyond_share"
        yield from _in_share(path, rise.beyond_share or 0, _LARGEST_FACTOR)
    for setting in numbers(*goal.head_counts):
        yield from _in_count(*setting, terms)
    for setting in numbers(*goal.target_factors):
        yield from _in_factor(*setting)


def _in_share(setting: str, share: float, most: float) -> Iterator[Slip]:
    if share > most and not isinstance(share, Percentage):
        means = f"{number(share)} means {number(100 * share)}%"
        yield Slip(setting, f"{means}; for a percentage write {number(share)}%")


def _in_amount(setting: str, amount: float) -> Iterator[Slip]:
    if isinstance(amount, Percentage):
        means = f"{number(100 * amount)}% means {number(amount)}"
        yield Slip(setting, f"this is a plain number and no percentage, so {means}")


def _in_count(setting: str, count: float, terms: Terms) -> Iterator[Slip]:
    if isinstance(count, Percentage) or (count % 1 and count < _LARGEST_FACTOR):
        cause = f"this is a number of {terms.people}, not a factor or a percentage"
        yield Slip(setting, f"{cause}, and it is read as {number(count)}")


def _in_factor(setting: str, factor: float) -> Iterator[Slip]:
    if factor and not (1 <= factor <= _LARGEST_FACTOR or isinstance(factor, Percentage)):
        means = f"{number(factor)} means {number(factor)} times the target"
        yield Slip(setting, f"{means}; write a factor such as 1.1 or 110%, or use the goal cap")


def _crossed_bounds(problem: Problem) -> Iterator[Slip]:
    """Yield a slip for each goal whose minimum is above its maximum.

    Compares the bounds of each row, and also the two stated numbers, even if no row has both.
    """
    stated = {
        name: goal.stated_bound(name)
        for goal in problem.priorities.goals
        if isinstance(goal, TwoSided)
        for name in goal.names
    }
    for lower in problem.goals:
        upper = problem.measures.get(f"{lower.family}_max")
        if upper and lower.name == f"{lower.family}_min":
            rows = np.unique(lower.row_of[lower.bound_by_owner > upper.bound_by_owner])
            where = listing([lower.labels[row] for row in rows])
            least, most = stated.get(lower.name), stated.get(upper.name)
            if where or (least is not None and most is not None and least > most):
                cause = "the minimum is above the maximum" + f" in {where}" * bool(where)
                yield Slip(f"goals.{lower.name}.min", cause, f"goals.{upper.name}.max")
