"""Improve a large assignment under many share rows by a series of minimum-cost flows.

A share row reads `a * counted - b * others >= limit`. Near a feasible point it is implied by a
minimum on `counted` together with a maximum on `others`, and those two rows keep the model a
network. Each flow frees some slack, which the next gives to the other of the two rows. This is a
heuristic: it finds a good point long before branch and bound does, and proves nothing.
"""

from dataclasses import replace

import numpy as np

from goalprog.arrays import Flags, Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Constraints, Model, by_row, row_sums, with_entries
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.network import Network

_FEWEST_GROUPS = 10_000
"""Smaller models are left to the search, which can also prove its answer."""
_MOST_FLOWS = 30
_WORTHWHILE_GAIN = 1e-3
"""Stop once two flows in a row have raised the value by less than this share of it."""
_MOST_HELD_ROWS, _PRICE_OF_A_HOLD = 20, 16
"""A row that holds an earlier level is no part of the network, so its terms get this weight."""


def improve_by_flows(incumbent: Incumbent, clock: Clock) -> None:
    model = incumbent.model
    if len(model.groups.sizes) < _FEWEST_GROUPS or not (is_share := _share_rows(model)).any():
        return
    values = [incumbent.value]
    for turn in range(_MOST_FLOWS):
        if (point := incumbent.point) is None or clock.expired or incumbent.judge.proven:
            return
        restricted = _split(model, is_share, point, slack_to_others=turn % 2 == 0)
        if (network := Network.of(restricted, _MOST_HELD_ROWS)) is None:
            return
        rows = restricted.constraints
        prices = _PRICE_OF_A_HOLD * model.step * (network.side_rows & rows.held)
        if flow := network.maximise(model.gain + prices @ rows.matrix, model.step):
            incumbent.offer(flow.point)
        values.append(incumbent.value)
        if turn and values[-1] - values[-3] <= _WORTHWHILE_GAIN * abs(values[-1]):
            return


def _share_rows(model: Model) -> Flags:
    """Flag the rows whose choice columns have one positive and one negative coefficient."""
    rows = model.constraints
    choices = rows.matrix[:, : model.groups.columns]
    high, low = (by_row(end, choices, choices.data, 0) for end in (np.maximum, np.minimum))
    lengths = np.diff(choices.indptr)
    is_between = (choices.data < np.repeat(high, lengths)) & (
        choices.data > np.repeat(low, lengths)
    )
    has_two = (high > 0) & (low < 0) & (row_sums(choices, is_between) == 0)
    return np.asarray(has_two & rows.whole & ~rows.held & np.isinf(rows.upper))


def _split(model: Model, is_share: Flags, point: Floats, slack_to_others: bool) -> Model:
    """Replace each share row by two counting rows that imply it and that `point` obeys."""
    rows, split = model.constraints[is_share], model.groups.columns
    choices, slack = rows.matrix[:, :split], rows.matrix @ point - rows.lower
    parts = []
    for sign, gets_the_slack in [(1, not slack_to_others), (-1, slack_to_others)]:
        part = with_entries(choices, sign * (sign * choices.data > 0).astype(float))
        coefficient = by_row(np.maximum, choices, sign * choices.data, 1)
        least = part @ point[:split] - gets_the_slack * np.floor(slack / coefficient)
        parts.append(Constraints.counting(part, least))

    is_deviation = (abs(rows.matrix).sum(axis=0) > 0) & (np.arange(len(point)) >= split)
    lower, upper = np.where(is_deviation, point, [model.columns.lower, model.columns.upper])
    fixed = replace(model, columns=replace(model.columns, lower=lower, upper=upper))
    return fixed.without_rows(is_share).with_rows(*parts)
