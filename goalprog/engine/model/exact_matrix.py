"""A sparse matrix in exact rational numbers."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from goalprog.arrays import Flags
from goalprog.engine.model.arrays import row_sums
from goalprog.engine.model.exact_vector import ExactVector
from goalprog.engine.model.point import Point
from goalprog.engine.model.tolerances import LARGEST_WHOLE


@dataclass(frozen=True, eq=False)
class ExactMatrix:
    matrix: csr_array
    numerators: NDArray[Any]
    """The numerator of each stored entry of `matrix`."""
    denominator: int
    rounded: Flags
    """The rows with an entry that stands for no short decimal or simple fraction."""

    @classmethod
    def of(cls, matrix: csr_array) -> Self:
        entries, rounded = ExactVector.as_written(matrix.data)
        rows = row_sums(matrix, rounded) > 0 if rounded.any() else np.zeros(matrix.shape[0], bool)
        return cls(matrix, entries.numerators, entries.denominator, rows)

    @cached_property
    def _in_floats(self) -> csr_array:
        """The numerators as a matrix."""
        if self.denominator == 1:
            return self.matrix
        return csr_array(
            (self.numerators.astype(float), self.matrix.indices, self.matrix.indptr),
            self.matrix.shape,
        )

    @cached_property
    def _largest_sum(self) -> float:
        """The most that a row's numerators add up to without their signs."""
        if self.numerators.dtype == object:
            return np.inf
        return float(row_sums(self.matrix, np.abs(self.numerators)).max(initial=1))

    def times(self, point: Point) -> ExactVector:
        """Each row's activity."""
        if point.numerators.dtype != object and self._largest_sum * point.largest <= LARGEST_WHOLE:
            sums = (self._in_floats @ point.x).astype(np.int64)  # exact, as every sum is whole
            return ExactVector(sums, self.denominator)
        columns = self.matrix.indices
        used = np.flatnonzero((point.x != 0)[columns])
        terms = self.numerators[used].astype(object) * point.numerators[columns[used]]
        running = np.append(np.zeros(1, object), np.cumsum(terms))
        sums = np.diff(running[np.searchsorted(used, self.matrix.indptr)])
        return ExactVector(sums, self.denominator * point.denominator)

    def row(self, i: int) -> dict[int, Fraction]:
        span = slice(self.matrix.indptr[i], self.matrix.indptr[i + 1])
        entries = self.matrix.indices[span].tolist(), self.numerators[span].tolist()
        return {j: Fraction(n, self.denominator) for j, n in zip(*entries, strict=True) if n}
