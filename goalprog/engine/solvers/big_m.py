"""Coefficient tightening for big-M rows, where a huge M hides the other terms in tolerance."""

from dataclasses import replace

import numpy as np

from goalprog.engine.model import tolerances as tol
from goalprog.engine.model.arrays import Model, by_row, extreme_terms, row_sums, with_entries


def with_smaller_ms(model: Model) -> Model:
    """Reduce each huge big M to the smallest value that still deactivates its row."""
    columns, rows, matrix = model.columns, model.constraints, model.constraints.matrix
    if model.groups.columns:
        return model
    lengths, sizes = np.diff(matrix.indptr), np.abs(matrix.data)
    binary = (columns.integer & (columns.lower == 0) & (columns.upper == 1))[matrix.indices]
    one_sided = np.isfinite(rows.lower) & np.isinf(rows.upper)
    dwarfs = sizes > tol.WIDEST_ROW * np.repeat(by_row(np.minimum, matrix, sizes, 1), lengths)
    largest = sizes > np.repeat(row_sums(matrix, sizes), lengths) / 2
    big = binary & dwarfs & largest & np.repeat(one_sided, lengths)
    least, _ = extreme_terms(matrix, columns)
    rest = row_sums(matrix, np.where(big, 0, least))
    rest -= tol.SUM_ROUNDING * row_sums(matrix, np.where(big, 0, np.abs(least)))
    m = row_sums(matrix, np.where(big, matrix.data, 0))
    on = np.where(one_sided, rows.lower - np.minimum(m, 0), 0)  # the limit that the rest must meet
    enough = np.maximum(on - rest, 0)
    enough = np.where(rows.whole, np.ceil(enough), enough)
    smaller = np.where(enough < np.abs(m), np.copysign(enough, m), m)
    data = np.where(big, np.repeat(smaller, lengths), matrix.data)
    lower = np.where(smaller > m, on + smaller, rows.lower)
    return replace(model, constraints=replace(rows, matrix=with_entries(matrix, data), lower=lower))
