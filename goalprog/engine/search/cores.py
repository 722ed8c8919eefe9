"""Cores: small subsets of the columns that probably contain an optimum, and are quick to search."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Ints
from goalprog.engine.model.arrays import Model
from goalprog.engine.search.relaxation import Relaxation

_IN_USE = 1e-3
"""A column above this in the relaxation is taken to be on its optimal face."""
_SPARE_COLUMNS, _SPARE_PER_ROOT = 200, 8
"""The first core's size beyond one column per group: 200 plus 8 times sqrt(number of groups).

Rounding errors in the counts grow with that square root.
"""
_FIRST_OF_A_TALLY = 1000
"""A boost in merit for the first few columns of each tally, so that a core can vary every count."""
_GROWTH_AMONG_TIES, _GROWTH = 2, 3
"""The growth factor of a core's spare columns, before and after it covers the optimal face."""
_LARGEST_SHARE = 0.8
"""A core larger than this share of the model saves nothing."""


class Core(NamedTuple):
    shut: Ints
    """The indices of the columns that the core fixes at 0."""
    size: int
    holds_every_tie: bool

    def of(self, model: Model) -> Model:
        upper = model.columns.upper.copy()
        upper[self.shut] = 0
        return replace(model, columns=replace(model.columns, upper=upper))


def cores(relaxation: Relaxation) -> Iterator[Core]:
    """Yield ever larger cores, chosen from the LP relaxation's solution.

    Where many solutions tie, a core is a random sample of the optimal face with a few columns of
    every tally. Once a core covers that face, it is filled up with the columns of least reduced
    cost.
    """
    presolved, groups = relaxation.presolved, relaxation.presolved.model.groups
    use, random = relaxation.point[: groups.columns], np.random.default_rng(0)
    extra = _SPARE_COLUMNS + _SPARE_PER_ROOT * int(np.sqrt(len(groups.widths)))
    while True:
        merit = np.where(use > _IN_USE, use / random.exponential(size=len(use)), 0)
        sure = (merit == groups.spread(groups.highest(merit))) | (use > 1)
        spare = np.flatnonzero(~sure & (merit > 0))
        spare = spare[np.lexsort((-merit[spare], relaxation.tally[spare]))]
        tallies = relaxation.tally[spare]
        place = np.arange(len(spare)) - np.searchsorted(tallies, tallies)
        merit[spare] *= 1 + _FIRST_OF_A_TALLY / (place + 1) ** 2
        merit[sure] = np.inf
        size, every_tie = int(sure.sum()) + extra, extra > len(spare)
        if size > _LARGEST_SHARE * len(use):
            return
        shut = np.zeros(len(relaxation.point), bool)
        shut[np.lexsort((relaxation.group_reduced_costs, -merit))[size:]] = True
        yield Core(presolved.free[shut[presolved.image]], size, every_tie)
        extra *= _GROWTH if every_tie else _GROWTH_AMONG_TIES
