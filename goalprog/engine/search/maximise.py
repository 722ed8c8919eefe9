"""Maximise one level, with each strategy that accepts it in turn until it is decided."""

from goalprog.clock import Clock
from goalprog.engine.judge import Judge
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.rational import is_small, solve_exactly
from goalprog.engine.search.strategies import strategies_for
from goalprog.engine.search.unbounded import prove_unbounded
from goalprog.engine.settings import Settings

_LAST_RESORT_WORK = 10
"""The work limit, in seconds, of the final exact solve. It applies even without a time limit."""


def maximise(encoding: Encoding, judge: Judge, settings: Settings, clock: Clock) -> Incumbent:
    """Search until the judge has decided, the time is up, or nothing is left to try."""
    troubled, incumbent = False, None
    for strategy in strategies_for(encoding.model, judge.region, settings):
        if incumbent is None or troubled:  # or else it keeps the certificates found so far
            incumbent = strategy.incumbent(encoding, judge)
        incumbent.troubled = troubled
        if not (
            strategy.suspects_unbounded(incumbent)
            and prove_unbounded(encoding, judge, settings, clock, maximise)
        ):
            strategy.solve(incumbent, settings, clock)
        if incumbent.claimed_unbounded:
            prove_unbounded(encoding, judge, settings, clock, maximise)
        if judge.decided or (clock.expired and strategy.is_complete) or judge.region.structure:
            return incumbent
        troubled = troubled or strategy.is_complete
    assert incumbent is not None
    incumbent.troubled = True
    _last_resort(incumbent, clock)
    return incumbent


def _last_resort(incumbent: Incumbent, clock: Clock) -> None:
    """Run exact branch and bound, if reduced-cost fixing leaves a small enough problem."""
    judge, model = incumbent.judge, incumbent.model
    for certificate in incumbent.certificates:
        model = certificate.tighten(model, incumbent.value - incumbent.noise)
    variables = incumbent.encoding.variables_within(model)
    if is_small(judge, variables, _LAST_RESORT_WORK):
        guess = None if judge.point is None else judge.point.x
        solve_exactly(judge, variables, guess, _LAST_RESORT_WORK, clock)
