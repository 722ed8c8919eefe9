"""Scale a model for a floating-point solver, and correct the solver's bound for its tolerances.

Every factor is a power of two, so it adds no rounding error, and every coefficient is kept. Any
objective value that the solver may overlook is added to its bound.
"""

from dataclasses import replace

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model import tolerances as tol
from goalprog.engine.model.arrays import (
    Columns,
    Model,
    by_row,
    limit_sizes,
    power_of_two,
    row_sums,
    with_entries,
)
from goalprog.engine.solvers.big_m import with_smaller_ms
from goalprog.engine.solvers.interface import Effort, Reply, Solver

_ROUNDS = 8
"""The most rounds of propagating typical sizes through the rows to continuous columns."""


def scaled(solver: Solver) -> Solver:
    """Wrap a solver so that it solves a scaled model, and replies in the original units."""

    def solve(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
        centred, origin, noise = about_its_origin(model)
        centred = with_smaller_ms(centred)
        sizes = _typical_sizes(centred)
        usual = (sizes >= 1) & (sizes <= tol.LARGEST_COUNT)
        units = np.where(usual, 1, power_of_two(sizes / tol.TYPICAL))
        tame, wide = _with_rows_scaled(_in_units(centred, units), sizes / units, noise)
        start = None if hint is None else (hint - origin) / units
        reply = _with_objective_scaled(solver, tame, effort, start, clock)
        point = None if reply.point is None else reply.point * units + origin
        return Reply(point, reply.bound, np.inf if wide else reply.resolution)

    return solve


def as_stated(solver: Solver) -> Solver:
    """Wrap a solver so that only the objective is scaled. Another solver must confirm its bound."""

    def solve(model: Model, effort: Effort, hint: Floats | None, clock: Clock) -> Reply:
        reply = _with_objective_scaled(solver, model, effort, hint, clock)
        rows = model.constraints
        sizes = np.abs(rows.matrix.data)
        largest = by_row(np.maximum, rows.matrix, sizes, 1)
        resolved = (largest * tol.FEASIBILITY <= by_row(np.minimum, rows.matrix, sizes, 1)).all()
        return Reply(reply.point, reply.bound if resolved else np.inf, resolution=np.inf)

    return solve


def _with_objective_scaled(
    solver: Solver, model: Model, effort: Effort, hint: Floats | None, clock: Clock
) -> Reply:
    gains, columns = np.abs(model.gain), model.columns
    scale = _objective_scale(gains, effort.gap)
    enough = (effort.enough - model.offset) * scale
    wanted = max(effort.gap * scale * tol.MARGIN - tol.OBJECTIVE_BLUR, 0)
    magnified = replace(model, gain=model.gain * scale, offset=0)
    reply = solver(magnified, replace(effort, gap=wanted, enough=enough), hint, clock)

    point = None if reply.point is None else _on_bounds(reply.point, columns)
    if (np.abs(model.constraints.matrix.data) < tol.SMALLEST_ENTRY).any():
        return Reply(point)  # the solver may have taken that coefficient for 0
    found = np.zeros(len(gains)) if point is None else np.abs(point)
    terms = float(gains @ found) + gains.max(initial=0)
    unseen = (gains > 0) & (gains * scale < tol.OBJECTIVE_BLUR)
    blur = tol.OBJECTIVE_BLUR / scale + tol.RELATIVE_BLUR * (terms + abs(model.offset))
    blur += gains[unseen] @ (columns.upper - columns.lower)[unseen]
    bound = reply.bound / scale + model.offset + (blur if np.isfinite(reply.bound) else 0)
    doubtful = point is None or (found[columns.integer] > tol.LARGEST_LIMIT).any()
    return Reply(point, bound, np.inf if doubtful else tol.FINEST_GAP * terms)


def about_its_origin(model: Model) -> tuple[Model, Floats, Floats]:
    """Shift each column whose range is narrow and far from 0, so that its lower bound is 0.

    Returns the new model, the shifts, and the rounding error that they may have put in each row's
    limits. A fixed column is removed from the rows and the objective, so it affects no scaling.
    """
    columns, rows = model.columns, model.constraints
    width = columns.upper - columns.lower
    narrow = np.abs(columns.lower) > 2 * width  # its whole range lies far to one side of 0
    origin = np.where(narrow, columns.lower, 0)
    if not origin.any() and width.all():
        return model, origin, np.zeros(len(rows))
    spent, gross = rows.matrix @ origin, abs(rows.matrix) @ np.abs(origin)
    noise = np.where(rows.whole & (gross <= tol.LARGEST_WHOLE), 0, tol.SUM_ROUNDING * gross)
    matrix = with_entries(rows.matrix, rows.matrix.data * (width > 0)[rows.matrix.indices])
    lower, upper = rows.lower - spent, rows.upper - spent
    centred = replace(
        model,
        columns=replace(columns, lower=columns.lower - origin, upper=columns.upper - origin),
        constraints=replace(rows, matrix=matrix, lower=lower, upper=upper),
        gain=model.gain * (width > 0),
        offset=model.value(origin),
    )
    return centred, origin, noise


def _typical_sizes(model: Model) -> Floats:
    """Estimate the magnitude of each continuous column. It is 1 for a column of counts.

    A row's limit and its integer columns' coefficients give the row's magnitude. A continuous
    column gets the size at which its term matches that, and passes the size on to its other rows. A
    narrower range caps the size, unless the range is so narrow that it may be rounding noise.
    """
    columns, rows = model.columns, model.constraints
    if columns.integer.all():
        return np.ones(len(columns))
    rows = rows[~rows.held]
    matrix, sizes = abs(rows.matrix), 1.0 * columns.integer
    widths = columns.upper - columns.lower
    row_of = np.repeat(np.arange(len(rows)), np.diff(matrix.indptr))
    for _ in range(_ROUNDS):
        amounts = by_row(np.maximum, matrix, matrix.data * sizes[matrix.indices], 0)
        amounts = np.maximum(amounts, rows.amount)[row_of]
        telling = (amounts > 0) & (sizes == 0)[matrix.indices]
        if not telling.any():
            break
        counts = np.bincount(matrix.indices[telling], minlength=len(sizes))
        logs = np.log2(amounts[telling] / matrix.data[telling])
        means = np.bincount(matrix.indices[telling], logs, len(sizes)) / np.maximum(counts, 1)
        traced = np.exp2(means)
        is_narrower = (widths < traced) & (widths * tol.WIDEST_ROW > np.minimum(traced, 1))
        sizes = np.where(counts > 0, np.where(is_narrower, widths, traced), sizes)
    sizes = np.where(
        (sizes == 0) & np.isfinite(widths) & (widths * tol.WIDEST_ROW > 1), widths, sizes
    )
    counting = columns.integer | (columns.whole & (sizes <= tol.LARGEST_COUNT))
    return np.where(counting | (sizes == 0), 1, sizes)


def _in_units(model: Model, units: Floats) -> Model:
    columns, rows = model.columns, model.constraints
    lower, upper = columns.lower / units, columns.upper / units
    lower[lower < -tol.LARGEST_BOUND], upper[upper > tol.LARGEST_BOUND] = -np.inf, np.inf
    matrix = with_entries(rows.matrix, rows.matrix.data * units[rows.matrix.indices])
    return replace(
        model,
        columns=replace(columns, lower=lower, upper=upper),
        constraints=replace(rows, matrix=matrix),
        gain=model.gain * units,
    )


def _with_rows_scaled(model: Model, sizes: Floats, noise: Floats) -> tuple[Model, bool]:
    """Scale each row for a solver, and report whether any row is still numerically unsafe."""
    columns, rows, matrix = model.columns, model.constraints, model.constraints.matrix
    terms = np.abs(matrix.data) * sizes[matrix.indices]
    largest, smallest = by_row(np.maximum, matrix, terms, 1), by_row(np.minimum, matrix, terms, 1)
    # Keep each row's scaled limit, and the scaled error in that limit, within solver tolerances.
    limits = np.maximum(
        limit_sizes(rows.lower, rows.upper), noise * tol.LARGEST_LIMIT / tol.FEASIBILITY
    )
    counting = rows.whole & (largest <= tol.LARGEST_COUNT)
    factors = np.where(counting, 1, tol.TYPICAL / largest)
    factors = np.minimum(factors, tol.LARGEST_LIMIT / np.maximum(limits, 1e-300))
    entries = np.abs(matrix.data)
    visible = 2 * tol.SMALLEST_ENTRY / by_row(np.minimum, matrix, entries, 1)
    factors = power_of_two(np.maximum(factors, np.minimum(visible, tol.LARGEST_ENTRY / largest)))

    # An integer row without a continuous slack is violated only by whole steps, as is an integer
    # hold. If such a row is scaled, put its limits between two steps.
    rigid = rows.held | (row_sums(matrix, ~columns.integer[matrix.indices]) == 0)
    give = np.where(rows.whole & rigid & (factors != 1), tol.BETWEEN_STEPS, 0)
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    lower, upper = (rows.lower - give) * factors, (rows.upper + give) * factors
    rows_now = replace(rows, matrix=with_entries(matrix, data), lower=lower, upper=upper)

    # With groups, a measurement row's small entries are incidental, and need not be resolved.
    measured = rows.measured & ~rows.held & bool(model.groups.columns)
    wide = (largest > tol.WIDEST_ROW * smallest) | (rows.whole & ~counting)
    binding = np.isfinite(rows.lower) | np.isfinite(rows.upper)
    return replace(model, constraints=rows_now), bool((wide & binding & ~measured).any())


def _objective_scale(gains: Floats, gap: float) -> float:
    if not gains.any():
        return float(power_of_two(np.array(tol.VISIBLE_GAP / gap)))
    wanted = max(1 / gains[gains > 0].min(), tol.VISIBLE_GAP / gap)
    return float(power_of_two(np.array(min(wanted, tol.LARGEST_GAIN / gains.max()))))


def _on_bounds(point: Floats, columns: Columns) -> Floats:
    for bound in (0, columns.lower, columns.upper):
        point = np.where(np.abs(point - bound) <= tol.ON_A_BOUND, bound, point)
    return point
