"""Maximise one level, with each strategy that accepts it in turn until it is decided."""

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.judge import Judge
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.rational import is_small, solve_exactly
from goalprog.engine.search.strategies import strategies_for
from goalprog.engine.search.unbounded import prove_unbounded
from goalprog.engine.settings import Settings

_LAST_RESORT_WORK = 10
"""Seconds of exact fractions, which bounds the wait when there is no time limit."""


def maximise(encoding: Encoding, judge: Judge, settings: Settings, clock: Clock) -> Incumbent:
    """Search until the judge has decided, the time is up, or nothing is left to try."""
    troubled = False
    for strategy in strategies_for(encoding.model, judge.region, settings):
        incumbent = strategy.incumbent(encoding, judge)
        incumbent.troubled = troubled
        if not (
            strategy.suspects_unbounded(incumbent)
            and prove_unbounded(encoding, judge, settings, clock, maximise)
        ):
            strategy.solve(incumbent, settings, clock)
        if incumbent.claimed_unbounded:
            prove_unbounded(encoding, judge, settings, clock, maximise)
        if judge.decided or clock.expired or judge.region.structure:
            return incumbent
        troubled = troubled or strategy.is_complete
    incumbent.troubled = True
    _last_resort(incumbent, clock)
    return incumbent


def _last_resort(incumbent: Incumbent, clock: Clock) -> None:
    """Exact fractions, if few enough variables can still improve on the best point."""
    judge, model = incumbent.judge, incumbent.model
    for certificate in incumbent.certificates:
        model = certificate.tighten(model, incumbent.value - incumbent.noise)
    variables = model.columns[np.arange(len(incumbent.encoding.variables))]
    if is_small(judge, variables, _LAST_RESORT_WORK):
        solve_exactly(judge, variables, incumbent.point, _LAST_RESORT_WORK, clock)
