"""Form and factor the normal equations of the interior-point method.

The matrix is `A D A'` for a diagonal D, with the one-choice-per-group rows eliminated (a Schur
complement). With a few dozen places it is small and dense. With hundreds, each person touches few
of its rows, so it is formed from sparse products, and with thousands it is factored as sparse too.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array

from goalprog.arrays import Floats
from goalprog.engine.model.arrays import Groups

Solve: TypeAlias = Callable[[Floats], Floats]

_REGULARISER = 1e-14
"""Added to the diagonal, as a share of it, so that dependent rows can still be factored."""
_DENSE_SHARE = 0.025
"""If an average group touches more than this share of the rows, dense products are the faster."""
_MOST_DENSE_ROWS = 3000
"""A dense Cholesky factorisation of this many takes about a quarter of a second."""


class NormalEquations:
    def __init__(self, matrix: csr_array, groups: Groups) -> None:
        self._matrix, self._transposed, self._groups = matrix, csr_array(matrix.T), groups
        # Entries that share a row and a group are neighbours, so no sort is needed to gather them.
        choices, count = matrix[:, : groups.columns].sorted_indices(), len(groups.widths)
        lengths = np.diff(choices.indptr)
        self._touched = np.flatnonzero(lengths)
        row = np.repeat(np.arange(len(self._touched)), lengths[self._touched])
        cell = row * count + groups.owner[choices.indices]
        starts = np.flatnonzero(np.diff(cell, prepend=-1))
        self._cells = cell[starts]
        entries = choices.data, choices.indices, np.append(starts, len(cell))
        self._gather = csr_array(entries, shape=(len(starts), groups.columns))
        shape = len(self._touched), count
        is_dense = (
            len(starts) >= _DENSE_SHARE * shape[0] * count and matrix.shape[0] <= _MOST_DENSE_ROWS
        )
        self._dense = np.zeros(shape) if is_dense else None
        self._outer = _outer_products(self._transposed) if is_dense else None

    def factored(self, weights: Floats) -> Solve:
        """A function that solves the equations for D = diag(weights). Raises LinAlgError."""
        groups, rows = self._groups, self._matrix.shape[0]
        by_group = self._gather @ (
            weights[: groups.columns] / groups.spread(np.sqrt(groups.total(weights)))
        )
        if self._dense is not None and self._outer is not None:
            self._dense.ravel()[self._cells] = by_group  # its zeros never change
            normal = (self._outer @ weights).reshape(rows, rows)
            normal.ravel()[:: rows + 1] += _REGULARISER * (normal.diagonal() + 1)
            normal[np.ix_(self._touched, self._touched)] -= self._dense @ self._dense.T
            return _by_cholesky(normal)
        product = (self._matrix * weights) @ self._transposed
        row, group = np.divmod(self._cells, len(groups.widths))
        eliminated = csr_array((by_group, (self._touched[row], group)), (rows, len(groups.widths)))
        regulariser = diags_array(_REGULARISER * (product.diagonal() + 1))
        normal = product - eliminated @ eliminated.T + regulariser
        return _by_cholesky(normal.toarray()) if rows <= _MOST_DENSE_ROWS else _by_sparse_lu(normal)


def _outer_products(columns: csr_array) -> csc_array:
    """The linear map from D's diagonal to the flattened lower triangle of `A D A'`.

    `columns` is A', so that each of its rows is a column of A.
    """
    columns, size = columns.sorted_indices(), columns.shape[1]
    lengths = np.diff(columns.indptr).astype(np.intp)
    column_start = np.repeat(columns.indptr[:-1], lengths)
    partners = np.arange(columns.nnz) - column_start + 1
    later = np.repeat(np.arange(columns.nnz), partners)
    earlier = np.arange(len(later)) - np.repeat(
        np.cumsum(partners) - partners - column_start, partners
    )
    cells = columns.indices[later] * size + columns.indices[earlier]
    pointers = np.append(0, np.cumsum(lengths * (lengths + 1) // 2))
    entries = columns.data[later] * columns.data[earlier], cells, pointers
    return csc_array(entries, shape=(size * size, len(lengths)))


def _by_cholesky(normal: Floats) -> Solve:
    """Only the lower triangle is read."""
    from scipy.linalg import cho_factor, cho_solve

    return partial(
        cho_solve, cho_factor(normal.T, overwrite_a=True, check_finite=False), check_finite=False
    )


def _by_sparse_lu(normal: csr_array) -> Solve:
    """SuperLU in its symmetric mode, with a minimum-degree ordering and no pivoting."""
    from scipy.sparse.linalg import splu

    try:
        factor = splu(
            normal.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
    except RuntimeError as error:
        raise np.linalg.LinAlgError from error
    solve: Solve = factor.solve
    return solve
