"""Solve a level as a minimum-cost flow, and prove it by the flow's node potentials.

The potentials are duals for a Lagrangian bound. Side rows are relaxed, so the bound holds whatever
they say, and the level is solved if some optimal flow obeys them too.
"""

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model, by_row
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.network import Network

_MOST_SIDE_ROWS = 8
"""With more, an optimal flow seldom obeys them all, and finding one only delays the search."""
_REPAIRS = 3
"""Flows that look, among the optimal ones, for one that obeys the side rows."""


def solve_as_flow(incumbent: Incumbent, clock: Clock) -> None:
    model, judge = incumbent.model, incumbent.judge
    incumbent.take_certificate(Certificate.of(model), is_exact=bool(model.step))
    if not judge.decided:
        _try_last_duals(incumbent)
    if judge.decided or clock.expired or (network := Network.of(model, _MOST_SIDE_ROWS)) is None:
        return
    prices = _prices_of_side_rows(network)
    gain = model.gain + prices @ model.constraints.matrix if prices.any() else model.gain
    if (flow := network.maximise(gain, model.step)) is None:
        return
    picks_one = (model.groups.sizes == 1).all()
    certificate = Certificate.of(
        model if picks_one else network.model,
        flow.row_duals + prices,
        None if picks_one else flow.group_duals,
    )
    incumbent.take_certificate(certificate, flow.is_exact)

    point, weights = incumbent.encoding.complete(flow.point), np.zeros(len(prices))
    for _ in range(_REPAIRS):
        if (
            judge.proven
            or clock.expired
            or not (violated := model.constraints.violated(point)).any()
        ):
            break
        weights += violated * _towards_feasibility(model, point)
        face = network.within(certificate.tighten(model, certificate.estimate))
        if (repaired := face.maximise(weights @ model.constraints.matrix, step=0)) is None:
            break
        point = incumbent.encoding.complete(repaired.point)
    if not judge.proven and model.value(point) > incumbent.value:
        incumbent.offer(point)


def _try_last_duals(incumbent: Incumbent) -> None:
    """Take the previous level's duals as a certificate, if they prove the incumbent."""
    model, duals = incumbent.model, incumbent.encoding.last_duals
    if duals is not None and model.step and not (duals % model.step).any():
        certificate = Certificate.of(model, np.pad(duals, (0, len(model.constraints) - len(duals))))
        if certificate.bound < incumbent.value + model.step / 2:
            incumbent.take_certificate(certificate, is_exact=True)


def _prices_of_side_rows(network: Network) -> Floats:
    """Charge a side row's activity at the least cost of missing it.

    That is exact for a goal that cannot be beaten, such as a guarantee for a set of people.
    """
    model, rows = network.model, network.model.constraints
    is_free = model.columns.lower < model.columns.upper
    is_deviation = (rows.matrix.indices >= model.groups.columns) & is_free[rows.matrix.indices]
    costs = np.where(
        is_deviation & (rows.matrix.data == 1), -model.gain[rows.matrix.indices], np.inf
    )
    least = by_row(np.minimum, rows.matrix, costs, np.inf)
    return np.where(network.side_rows & ~rows.measured & (least > 0) & np.isfinite(least), least, 0)


def _towards_feasibility(model: Model, point: Floats) -> Floats:
    """For each row, the sign in which it must move, over the size of its largest coefficient."""
    rows = model.constraints
    sizes = by_row(np.maximum, rows.matrix, np.abs(rows.matrix.data), 1)
    return np.where(rows.matrix @ point < rows.lower, 1, -1) / sizes
