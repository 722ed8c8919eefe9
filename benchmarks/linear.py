"""GoalProgram beside HiGHS's lexicographic mode, on linear programs.

The time is from the finished model to the last level's proof, within one process.
"""

import time

import numpy as np

from benchmarks import linear_models as models
from benchmarks.tables import heading, row

PLANS = {
    "Production, 120 products by 104 weeks": (models.production, 120, 104),
    "Reservoirs, 30 by 365 days": (models.reservoirs, 30, 365),
    "A product mix, 30 by 40": (models.dense, 30, 40),
}
LARGE = {
    "Production, 320 products by 104 weeks": (models.production, 320, 104),
    "Reservoirs, 70 by 365 days": (models.reservoirs, 70, 365),
}


def by_goalprog(model, **options):
    """Seconds, each level's cost, and the status."""
    program, _ = models.to_program(model)
    started = time.perf_counter()
    result = program.solve(**options)
    seconds = time.perf_counter() - started
    return seconds, [-(level["value"] or 0) for level in result.levels], result.status


def by_highs(model):
    highs, costs = models.highs_lexicographic(model)
    started = time.perf_counter()
    highs.run()
    seconds, status = time.perf_counter() - started, highs.getModelStatus()
    return seconds, costs @ highs.getSolution().col_value, highs.modelStatusToString(status).lower()


def race():
    by_goalprog(models.dense(3, 4))  # loads the libraries
    heading("linear programs", "model", "columns", "goalprog", "HiGHS", "values", "times faster")
    for name, (build, *size) in PLANS.items():
        model = build(*size)
        (ours, costs, status), (theirs, their_costs, _) = by_goalprog(model), by_highs(model)
        apart = np.abs(costs - their_costs) / np.maximum(np.abs(their_costs), 1)
        values = f"within {apart.max():.0e}"  # HiGHS lets each level slip by 1e-9 of its value
        times = f"{ours:.3g} s, {status}", f"{theirs:.3g} s"
        row(name, f"{len(model.lower):,}", *times, values, f"{theirs / ours:.2f}")
    if models.PUBLIC.is_dir():
        netlib = [models.public("netlib", name) for name in models.public_answers("netlib")]
        (ours, our_cell), (theirs, their_cell) = (
            _total(map(by, netlib)) for by in (by_goalprog, by_highs)
        )
        row(f"{len(netlib)} from Netlib", "", our_cell, their_cell, "", f"{theirs / ours:.2f}")

    heading("large linear programs", "model", "columns", "goalprog", "with a fifth of that time")
    for name, (build, *size) in LARGE.items():
        model = build(*size)
        seconds, _, status = by_goalprog(model)
        hurried, _, then = by_goalprog(model, time_limit=seconds / 5)
        row(name, f"{len(model.lower):,}", f"{seconds:.3g} s, {status}", f"{hurried:.3g} s, {then}")


def _total(runs):
    times, _, statuses = zip(*runs, strict=True)
    return sum(times), f"{sum(times):.3g} s, {statuses.count('optimal')} optimal"
