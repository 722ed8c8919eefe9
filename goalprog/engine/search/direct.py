"""Solve a pass by handing the whole model to the solvers."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.rational import BRIEF_WORK, is_small, solve_exactly
from goalprog.engine.search.vertex import vertices
from goalprog.engine.settings import Backend
from goalprog.engine.solvers import panel
from goalprog.engine.solvers.interface import Effort

_OF_THE_GAP = 0.5
"""A solver measures a relative gap on the model's value, which lacks the level's constants."""
_EXACT_SHARE = 0.25
"""Of the time that remains, so that under a short limit the back end still has its turn."""
_SECONDS_TO_POLISH = 2
"""Allowed even after the time limit, since the judge may refuse the solver's point as it is."""


def solve_directly(incumbent: Incumbent, backend: Backend, clock: Clock, tighten: bool) -> None:
    """With `tighten`, each column is first limited to what could improve the best point."""
    judge, model, certificate = incumbent.judge, incumbent.model, Certificate.of(incumbent.model)
    incumbent.take_bound(certificate.bound)
    if tighten:
        incumbent.certificates.append(certificate)
    if not judge.decided and is_small(judge, incumbent.encoding.variables, BRIEF_WORK):
        _solve_small(incumbent, backend, clock)
    if judge.decided:
        return

    if incumbent.point is not None:
        model = certificate.tighten(model, incumbent.value - incumbent.noise) if tighten else model
        model = model.admitting(incumbent.point)
    value_unknown = incumbent.point is None or (judge.gap.is_loose and incumbent.bound == math.inf)
    effort = Effort(
        incumbent.margin(incumbent.value), _OF_THE_GAP * judge.gap.relative if value_unknown else 0
    )

    check: Callable[[Floats], float] = incumbent.offer
    if not incumbent.encoding.variables.integer.all():
        eased = incumbent.encoding.with_holds_eased(model)
        check, model = partial(_offer_polished, [model, eased], incumbent, clock), eased
    incumbent.take_bound(
        panel.prove(model, backend, effort, incumbent.point, clock, incumbent.client(check))
    )


def _solve_small(incumbent: Incumbent, backend: Backend, clock: Clock) -> None:
    """A brief look from the back end, made exact wherever floats leave any doubt."""
    judge, variables = incumbent.judge, incumbent.encoding.variables
    effort = Effort(incumbent.margin(incumbent.value), work=BRIEF_WORK)
    guess = panel.ask(incumbent.model, backend, effort, incumbent.point, clock)

    start = None if guess.point is None else incumbent.encoding.decoded(guess.point)

    def take_guess() -> None:
        if guess.point is not None:
            value = incumbent.offer(guess.point)
            if value > -math.inf and guess.resolution <= incumbent.margin(value):
                incumbent.take_bound(guess.bound)

    if variables.integer.all():
        take_guess()
    if not judge.decided:
        solve_exactly(judge, variables, start, BRIEF_WORK, clock.part(_EXACT_SHARE))
    if not judge.proven:
        # The work ran out, or the rows are met only to within noise, as by shares of 0.3333333333.
        denied = judge.infeasible
        take_guess()
        if denied and judge.point is not None:
            solve_exactly(judge, variables, start, BRIEF_WORK, clock.part(_EXACT_SHARE))


def _offer_polished(
    models: list[Model], incumbent: Incumbent, clock: Clock, point: Floats
) -> float:
    """Fix a solver's integers, and solve for the continuous variables as a linear program.

    That removes what its tolerances left in the rows, as rounding a near-integer in a big-M row
    does. Each model is tried, and then the point as it is, until the solver's value is reached.
    """
    value, claimed = -math.inf, incumbent.model.value(point)
    enough = claimed - _OF_THE_GAP * incumbent.margin(claimed)
    briefly = clock.restart(max(clock.remaining, _SECONDS_TO_POLISH))
    for model in models:
        columns = model.columns
        lower, upper = np.where(columns.integer, np.rint(point), [columns.lower, columns.upper])
        fixed = replace(model, columns=replace(columns, lower=lower, upper=upper))
        for vertex in vertices(fixed, "highs", briefly):
            if (value := max(value, incumbent.offer(vertex))) >= enough:
                return value
    return max(value, incumbent.offer(point))
