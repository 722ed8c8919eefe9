"""A matrix in exact numbers."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from goalprog.arrays import Flags
from goalprog.engine.model.arrays import row_sums
from goalprog.engine.model.point import Point
from goalprog.engine.model.tolerances import LARGEST_WHOLE
from goalprog.exact import decimal_scale, exact, is_rounded


@dataclass(frozen=True, eq=False)
class ExactMatrix:
    matrix: csr_array
    numerators: NDArray[Any]
    """One for each stored entry."""
    denominator: int
    rounded: Flags
    """The rows with an entry that stands for no short decimal or simple fraction."""

    @classmethod
    def of(cls, matrix: csr_array) -> Self:
        data, largest = matrix.data, np.abs(matrix.data).max(initial=1)
        scale = float(decimal_scale(largest))
        scaled = np.rint(data * scale)
        if largest <= LARGEST_WHOLE and (scaled / scale == data).all():  # the usual case, at once
            return cls(matrix, scaled.astype(np.int64), int(scale), np.zeros(matrix.shape[0], bool))
        values, which = np.unique(data, return_inverse=True)
        numbers = Point.exactly(list(map(exact, values)))
        rounded = np.array(list(map(is_rounded, values)), float)[which]
        rows = row_sums(matrix, rounded) > 0
        return cls(matrix, numbers.numerators[which], numbers.denominator, rows)

    def times(self, point: Point) -> list[Fraction]:
        """Each row's activity."""
        columns = self.matrix.indices
        used = np.flatnonzero((point.numerators != 0)[columns])
        terms = self.numerators[used].astype(object) * point.numerators[columns[used]]
        running = np.append(np.zeros(1, object), np.cumsum(terms))
        sums = np.diff(running[np.searchsorted(used, self.matrix.indptr)])
        return [Fraction(total, self.denominator * point.denominator) for total in sums]

    def row(self, i: int) -> dict[int, Fraction]:
        span = slice(self.matrix.indptr[i], self.matrix.indptr[i + 1])
        entries = self.matrix.indices[span].tolist(), self.numerators[span].tolist()
        return {j: Fraction(n, self.denominator) for j, n in zip(*entries, strict=True) if n}
