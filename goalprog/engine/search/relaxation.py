"""Solve a model's linear relaxation for a bound, and for a guide to where the optimum lies."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Constraints, Model
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.condense import Condensed
from goalprog.engine.search.interior import iterates
from goalprog.engine.search.tallies import tally

_IN_USE = 1e-3
"""A column above this in the relaxation is taken to be on its optimal face."""
MOST_SPLITS = 2


class Core(NamedTuple):
    """A part of a model that is likely to hold an optimum, and quick to search."""

    shut: Ints
    """The columns that it leaves out."""
    size: int
    holds_every_tie: bool

    def of(self, model: Model) -> Model:
        upper = model.columns.upper.copy()
        upper[self.shut] = 0
        return replace(model, columns=replace(model.columns, upper=upper))


@dataclass(frozen=True, eq=False)
class Relaxation:
    condensed: Condensed
    certificate: Certificate
    point: Floats
    """Over the condensed model's columns."""
    tally: Ints
    """The tally that each of those belongs to."""

    @cached_property
    def shares(self) -> Floats:
        """The point over the columns of the model that was condensed."""
        return self.condensed.share_out(self.point)

    @cached_property
    def losses(self) -> Floats:
        """What each of the condensed model's choice columns loses against the bound."""
        losses = np.zeros(len(self.point))
        losses[self.condensed.image] = self.certificate.loss[self.condensed.free]
        return losses[: self.condensed.model.choices.columns]

    def split(self, matters: float) -> list[Constraints]:
        """The two sides of a fractional count that weighs heavily in its row, or none.

        Under a 5% limit one cadet offsets 19 others. A fraction of that cadet is often the whole
        gap, and a solver is slow to see it. With many such rows, branching is left to the solver.
        `matters` is the least amount of the objective that is worth the trouble.
        """
        model = self.condensed.source
        rows, split = model.constraints, model.choices.columns
        counting = rows.whole & ~rows.fine & ~rows.held
        sizes, prices = abs(rows.matrix[counting][:, :split]), self.certificate.prices[counting]
        spans = np.split(sizes.data, sizes.indptr[1:-1])
        lumpy = [i for i, row in enumerate(spans) if row.size and row.max() >= 5 * row.min()]
        for i in lumpy if len(lumpy) <= MOST_SPLITS else []:
            heavy = 1.0 * (sizes[[i]] == spans[i].max())
            count = float((heavy @ self.shares[:split])[0])
            if abs(count - round(count)) > 0.01 and abs(prices[i]) * spans[i].max() > matters / 10:
                below = Constraints.counting(-heavy, -math.floor(count))
                above = Constraints.counting(heavy, math.ceil(count))
                return [below, above] if count % 1 < 0.5 else [above, below]
        return []

    def cores(self) -> Iterator[Core]:
        """Ever larger cores.

        Where many solutions tie, a core is a sample of them in which every tally has a few
        columns. Once it holds every tie, it is filled up with the columns that lose least.
        """
        condensed, choices = self.condensed, self.condensed.model.choices
        use, random = self.point[: choices.columns], np.random.default_rng(0)
        extra = 200 + 8 * int(np.sqrt(len(choices.widths)))
        while True:
            merit = np.where(use > _IN_USE, use / random.exponential(size=len(use)), 0)
            sure = (merit == choices.spread(choices.highest(merit))) | (use > 1)
            spare = np.flatnonzero(~sure & (merit > 0))
            spare = spare[np.lexsort((-merit[spare], self.tally[spare]))]
            place = np.arange(len(spare)) - np.searchsorted(self.tally[spare], self.tally[spare])
            merit[spare] *= 1 + 1000 / (place + 1) ** 2
            merit[sure] = np.inf
            size = int(sure.sum()) + extra
            if size > 0.8 * len(use):
                return
            shut = np.zeros(len(self.point), bool)
            shut[np.lexsort((self.losses, -merit))[size:]] = True
            yield Core(condensed.free[shut[condensed.image]], size, extra > len(spare))
            extra *= 3 if extra > len(spare) else 2


def relax(condensed: Condensed, precision: float, enough: float, clock: Clock) -> Relaxation:
    """Solve to within `precision`, or until the bound falls to `enough`."""
    model = condensed.model
    tallied = tally(model)
    best, point = Certificate.of(model), np.ones(len(model.columns))
    for iterate in () if clock.expired else iterates(tallied.model):
        point = iterate.point[: len(model.columns)]
        certificate = Certificate.of(model, iterate.prices[: len(model.constraints)])
        if certificate.estimate < best.estimate + precision:
            best = certificate
        solved = iterate.gap < precision * (1 if iterate.error < 1e-3 else 1e-4)
        if solved or best.estimate <= enough or clock.expired:
            break
    numbers = np.arange(1, tallied.members.shape[0] + 1) @ tallied.members
    certificate = Certificate.of(condensed.source, condensed.prices(best.prices))
    return Relaxation(condensed, certificate, point, numbers.astype(np.intp))
