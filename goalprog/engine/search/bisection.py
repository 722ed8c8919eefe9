"""Minimise a worst miss by bisection on its limit. Each trial has only hard, integer rows."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.worst import Worst
from goalprog.engine.search.incumbent import Incumbent

_MOST_TRIALS = 40
"""The cap on bisection trials.

About six are usual, since the optimum is seldom more than a step of each row from the LP bound.
"""


def lone_worst(incumbent: Incumbent) -> Worst | None:
    """The worst-miss column, if it is the only column in the objective. Otherwise None."""
    gainful = np.flatnonzero(incumbent.model.gain).tolist()
    return next((worst for worst in incumbent.encoding.worsts if [worst.column] == gainful), None)


def bisect(
    worst: Worst, incumbent: Incumbent, explore: Callable[[Model], float], clock: Clock
) -> None:
    """Bisect on the cost of the worst miss, and give the incumbent the bounds that result.

    `explore` searches a restriction of the model, and returns a bound on that restriction.
    """
    model = incumbent.model
    price = -model.gain[worst.column]
    least = max(-(incumbent.bound + incumbent.margin(incumbent.bound)) / price, 0)
    costs = worst.next_costs(least) if least else np.zeros(1)
    for _ in range(_MOST_TRIALS):
        if len(costs):  # no solution's worst miss costs less than the first of them
            incumbent.take_bound(-price * costs[0])
        before = incumbent.to_beat
        costs = costs[-price * costs > before]
        if not len(costs) or incumbent.judge.decided or clock.expired:
            return
        trial = costs[(len(costs) - 1) // 2]
        bound = explore(_fixed(worst, model, trial))
        if incumbent.to_beat > before:
            continue
        if bound > before:
            return
        costs = worst.next_costs(trial)


def _fixed(worst: Worst, model: Model, cost: float) -> Model:
    """The model with the worst-miss column fixed at `cost`, and each row's miss bounded to match.

    Those bounds replace the column's rows exactly, so the rows are dropped.
    """
    own_rows = model.constraints.matrix[:, [worst.column]].toarray()[:, 0] != 0
    model = worst.at_most(model, cost).without_rows(own_rows)
    lower = model.columns.lower.copy()
    lower[worst.column] = model.columns.upper[worst.column]
    return replace(model, columns=replace(model.columns, lower=lower))
