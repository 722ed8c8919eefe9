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
"""The share of the gap that a solver gets, since its objective lacks the level's constants."""
_EXACT_SHARE = 0.25
"""The exact solver's share of the remaining time, so that the back end still gets to run."""
_SECONDS_TO_POLISH = 2
"""The least time for re-solving the continuous variables of a solver's point.

It is allowed even after the time limit, since the `Judge` may reject the unpolished point.
"""


def solve_directly(incumbent: Incumbent, backend: Backend, clock: Clock, tighten: bool) -> None:
    """Solve the whole model: a small one exactly if possible, and otherwise with the solvers.

    With `tighten`, reduced-cost fixing first narrows the columns against the incumbent.
    """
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
    """Run the back end briefly, then exact branch and bound if the result is not certain."""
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
    """Fix the point's integers, re-solve the continuous variables as an LP, and offer the result.

    That removes the violations that the solver's tolerances left, such as from rounding a
    near-integer in a big-M row. Each model is tried, and then the unchanged point, until the
    solver's value is reached. Returns the best verified value.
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
