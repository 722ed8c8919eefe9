"""Solve a pass by handing the whole model to the solvers."""

import math
from dataclasses import replace

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.rational import is_small, solve_exactly
from goalprog.engine.solvers import panel
from goalprog.engine.solvers.interface import Backend, Effort

_GUESS_WORK, _EXACT_WORK = 0.2, 0.2
"""Enough for most small models, and little lost on the others."""


def solve_directly(best: Incumbent, backend: Backend, clock: Clock, tighten: bool) -> None:
    """With `tighten`, each column is first limited to what could improve the best point."""
    judge, model, certificate = best.judge, best.model, Certificate.of(best.model)
    best.take_bound(certificate.bound)
    if tighten:
        best.certificates.append(certificate)
    if not judge.decided and is_small(judge, best.stage.variables, _EXACT_WORK):
        _solve_small(best, backend, clock)
    if judge.decided:
        return

    if best.point is not None:
        model = certificate.tighten(model, best.value - best.noise) if tighten else model
        model = model.admitting(best.point)
    value_unknown = best.point is None or (judge.gap.is_loose and best.bound == math.inf)
    effort = Effort(best.margin(best.value), judge.gap.relative / 2 if value_unknown else 0)

    def check(point: Floats) -> float:
        value = best.offer(point)
        if value == -math.inf and not best.stage.variables.integer.all():
            fixed = _with_integers_at(model, point)  # rounding a near-integer can break a big-M row
            mended = panel.ask(fixed, "highs", effort, None, clock).point
            return value if mended is None else best.offer(mended)
        return value

    best.take_bound(panel.prove(model, backend, effort, best.point, clock, best.client(check)))


def _solve_small(best: Incumbent, backend: Backend, clock: Clock) -> None:
    """A brief look from the back end, made exact wherever floats leave any doubt."""
    judge, variables = best.judge, best.stage.variables
    effort = Effort(best.margin(best.value), work=_GUESS_WORK)
    guess = panel.ask(best.model, backend, effort, best.point, clock)

    def take_guess() -> None:
        if guess.point is not None:
            value = best.offer(guess.point)
            if value > -math.inf and guess.resolution <= best.margin(value):
                best.take_bound(guess.bound)

    if variables.integer.all():
        take_guess()
    if not judge.decided:
        solve_exactly(judge, variables, guess.point, _EXACT_WORK, clock.part(0.25))
    if not judge.proven:
        # The work ran out, or the rows are met only to within noise, as by shares of 0.3333333333.
        denied = judge.infeasible
        take_guess()
        if denied and judge.point is not None:
            solve_exactly(judge, variables, guess.point, _EXACT_WORK, clock.part(0.25))


def _with_integers_at(model: Model, point: Floats) -> Model:
    columns, whole = model.columns, np.rint(point)
    lower = np.where(columns.integer, whole, columns.lower)
    upper = np.where(columns.integer, whole, columns.upper)
    return replace(model, columns=replace(columns, lower=lower, upper=upper))
