"""Solve a model's linear relaxation for a bound, and for a guide to where the optimum lies."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from goalprog.arrays import Floats, Ints
from goalprog.engine.certificate import Certificate
from goalprog.engine.clock import Clock
from goalprog.engine.condense import Condensed
from goalprog.engine.interior import iterates
from goalprog.engine.model import Model
from goalprog.engine.tallies import tally

_IN_USE = 1e-3
"""A column above this in the relaxation is taken to be on its optimal face."""
_CORES = 4

_thread_pools = cache(ThreadpoolController)


@dataclass(frozen=True, eq=False)
class Relaxation:
    condensed: Condensed
    certificate: Certificate
    point: Floats
    """Over the condensed model's columns."""
    tally: Ints
    """The tally that each of those belongs to."""

    def cores(self, model: Model) -> Iterator[Model]:
        """Ever larger parts of `model` that are likely to hold an optimum, and quick to search.

        Where many solutions tie, a core is a sample of them in which every tally has a few
        columns. Once it holds every tie, it is filled up with the columns that lose least.
        """
        condensed, choices = self.condensed, self.condensed.model.choices
        use = self.point[: choices.columns]
        loss = np.zeros(len(self.point))
        loss[condensed.image] = self.certificate.loss[condensed.free]
        random = np.random.default_rng(0)
        extra = 200 + 8 * int(np.sqrt(len(choices.widths)))
        for _ in range(_CORES):
            merit = np.where(use > _IN_USE, use / random.exponential(size=len(use)), 0)
            sure = (merit == choices.spread(choices.highest(merit))) | (use > 1)
            spare = np.flatnonzero(~sure & (merit > 0))
            spare = spare[np.lexsort((-merit[spare], self.tally[spare]))]
            place = np.arange(len(spare)) - np.searchsorted(self.tally[spare], self.tally[spare])
            merit[spare] *= 1 + 1000 / (place + 1) ** 2
            merit[sure] = np.inf
            size = sure.sum() + extra
            if size > 0.8 * len(use):
                return
            shut = np.zeros(len(self.point), bool)
            shut[np.lexsort((loss[: len(use)], -merit))[size:]] = True
            upper = model.columns.upper.copy()
            upper[condensed.free[shut[condensed.image]]] = 0
            yield model.with_upper(upper)
            if extra > len(spare):
                return
            extra *= 2


def relax(condensed: Condensed, precision: float, enough: float, clock: Clock) -> Relaxation:
    """Solve to within `precision`, or until the bound falls to `enough`."""
    model = condensed.model
    tallied = tally(model)
    best, point = Certificate.of(model), np.ones(len(model.columns))
    with _thread_pools().limit(limits=1):  # threads would make the sums, and so ties, vary
        for iterate in iterates(tallied.model):
            point = iterate.point[: len(model.columns)]
            certificate = Certificate.of(model, iterate.prices[: len(model.constraints)])
            if certificate.bound < best.bound + precision:
                best = certificate
            solved = iterate.gap < precision * (1 if iterate.error < 1e-3 else 1e-4)
            if solved or best.bound <= enough or clock.expired:
                break
    numbers = np.arange(1, tallied.members.shape[0] + 1) @ tallied.members
    certificate = Certificate.of(condensed.source, condensed.prices(best.prices))
    return Relaxation(condensed, certificate, point, numbers.astype(np.intp))
