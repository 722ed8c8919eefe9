"""A mixed-integer maximisation as plain arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.tolerances import HALF_A_STEP, IN_MODEL


@dataclass(frozen=True, eq=False)
class Groups:
    """Group g spreads `sizes[g]` units over its own run of `widths[g]` columns.

    The runs are consecutive, start at column 0 and are never empty. A model without this
    structure has no groups.
    """

    widths: Ints
    sizes: Floats

    @classmethod
    def pick_one(cls, widths: Ints) -> Self:
        return cls(widths, np.ones(len(widths)))

    @classmethod
    def none(cls) -> Self:
        return cls.pick_one(np.zeros(0, np.intp))

    @cached_property
    def columns(self) -> int:
        return int(self.widths.sum())

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.widths) - self.widths

    @cached_property
    def owner(self) -> Ints:
        return np.repeat(np.arange(len(self.widths)), self.widths)

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values[: self.columns], self.starts)

    def highest(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values[: self.columns], self.starts)

    def best(self, merit: Floats) -> Floats:
        """The point in which each group takes the first of its columns of highest merit."""
        tops = np.flatnonzero(merit[: self.columns] == self.spread(self.highest(merit)))
        point = np.zeros(self.columns)
        point[tops[np.searchsorted(tops, self.starts)]] = 1
        return point

    def spread(self, per_group: Floats) -> Floats:
        return np.repeat(per_group, self.widths)

    def matrix(self, width: int) -> csr_array:
        """The rows that add up each group's columns."""
        pointers = np.append(self.starts, self.columns)
        entries = (np.ones(self.columns), np.arange(self.columns), pointers)
        return csr_array(entries, shape=(len(self.widths), width))


@dataclass(frozen=True, eq=False)
class Columns:
    lower: Floats
    upper: Floats
    integer: Flags
    whole: Flags
    """Integer, or certain to come out whole once the integer columns are."""
    indicator: Flags
    """A binary that says whether a row is met or missed."""

    @classmethod
    def binary(cls, count: int) -> Self:
        return cls.integers(np.ones(count))

    @classmethod
    def integers(cls, upper: Floats) -> Self:
        yes = np.ones(len(upper), bool)
        return cls(np.zeros(len(upper)), upper, integer=yes, whole=yes, indicator=~yes)

    @classmethod
    def continuous(cls, upper: Floats) -> Self:
        no = np.zeros(len(upper), bool)
        return cls(np.zeros(len(upper)), upper, integer=no, whole=no, indicator=no)

    @property
    def reach(self) -> Floats:
        """How far from 0 each can be."""
        return np.maximum(np.abs(self.lower), np.abs(self.upper))

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, which: Flags | Ints) -> "Columns":
        return Columns(*(field[which] for field in vars(self).values()))

    def __add__(self, other: "Columns") -> "Columns":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Columns(*(np.concatenate(pair) for pair in pairs))


@dataclass(frozen=True, eq=False)
class Constraints:
    matrix: csr_array
    lower: Floats
    upper: Floats
    whole: Flags
    """The row's activity is always a whole number."""
    measured: Flags
    """The row tells most columns apart, as a sum of measurements does and a count does not."""
    held: Flags
    """The row holds an objective at a value already reached."""
    amount: Floats
    """The size of a continuous row's limit as it was stated, before any allowance for rounding."""

    @classmethod
    def none(cls, width: int) -> Self:
        return cls.continuous(csr_array((0, width)), np.zeros(0), np.zeros(0))

    @classmethod
    def continuous(cls, matrix: csr_array, lower: Floats, upper: Floats) -> Self:
        no = np.zeros(len(lower), bool)
        return cls(matrix, lower, upper, no, no, no, amount=limit_sizes(lower, upper))

    @classmethod
    def counting(
        cls, matrix: csr_array, least: Floats | float, most: Floats | float = np.inf
    ) -> Self:
        yes, zeros = np.ones(matrix.shape[0], bool), np.zeros(matrix.shape[0])
        return cls(matrix, zeros + least, zeros + most, yes, measured=~yes, held=~yes, amount=zeros)

    def with_columns(self, more: csr_array) -> Self:
        return replace(self, matrix=hstack([self.matrix, more], format="csr"))

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, which: Flags | Ints) -> "Constraints":
        return Constraints(*(field[which] for field in vars(self).values()))

    @classmethod
    def stack(cls, parts: "list[Constraints]", width: int) -> Self:
        """One part below another, each padded on the right to `width` columns."""
        matrices, *others = zip(*(vars(part).values() for part in parts), strict=True)
        padded = [compact(matrix, width) for matrix in matrices]
        return cls(vstack(padded, format="csr"), *(np.concatenate(field) for field in others))

    def violated(self, point: Floats) -> Flags:
        activity = self.matrix @ point
        allowed = np.where(
            self.whole, HALF_A_STEP, IN_MODEL * (1 + abs(self.matrix) @ np.abs(point))
        )
        return (activity < self.lower - allowed) | (activity > self.upper + allowed)  # type: ignore[no-any-return]


@dataclass(frozen=True, eq=False)
class Model:
    """Maximise `gain @ point + offset`."""

    columns: Columns
    groups: Groups
    constraints: Constraints
    gain: Floats
    offset: float = 0.0
    step: float = 0.0
    """Every gain is a whole number of these, and on a whole column. 0 if there is no such step."""
    branch_first: tuple[range, ...] = ()
    """Runs of columns for a solver to branch on ahead of the rest, each ahead of the one before."""

    def value(self, point: Floats) -> float:
        return float(self.gain @ point) + self.offset

    def full_matrix(self) -> csr_array:
        """A row for each group, then the constraints."""
        if not self.groups.columns:
            return self.constraints.matrix
        return vstack([self.groups.matrix(len(self.columns)), self.constraints.matrix], "csr")

    def row_bounds(self) -> tuple[Floats, Floats]:
        sizes, rows = self.groups.sizes, self.constraints
        return np.append(sizes, rows.lower), np.append(sizes, rows.upper)

    def accepts(self, point: Floats) -> bool:
        columns = self.columns
        give = np.where(columns.whole, HALF_A_STEP, IN_MODEL * (1 + np.abs(point)))
        return bool(
            ((columns.lower - give <= point) & (point <= columns.upper + give)).all()
            and (self.groups.total(point) == self.groups.sizes).all()
            and not self.constraints.violated(point).any()
        )

    def least_value(self) -> float:
        """A value that no solution is below."""
        return self.offset + float(activity_range(csr_array(self.gain[None]), self.columns)[0][0])

    def admitting(self, point: Floats) -> Self:
        """The same model, with bounds widened just enough to accept the point."""
        columns, rows = self.columns, self.constraints
        activity = rows.matrix @ point
        columns = replace(
            columns, lower=np.minimum(columns.lower, point), upper=np.maximum(columns.upper, point)
        )
        rows = replace(
            rows, lower=np.minimum(rows.lower, activity), upper=np.maximum(rows.upper, activity)
        )
        return replace(self, columns=columns, constraints=rows)

    def without_rows(self, dropped: Flags) -> Self:
        """A relaxation. The rows keep their places, so that duals still line up."""
        rows = self.constraints
        lower, upper = np.where(dropped, -np.inf, rows.lower), np.where(dropped, np.inf, rows.upper)
        return replace(self, constraints=replace(rows, lower=lower, upper=upper))

    def with_rows(self, *more: Constraints) -> Self:
        rows = Constraints.stack([self.constraints, *more], len(self.columns))
        return replace(self, constraints=rows)


def compact(matrix: csr_array, width: int) -> csr_array:
    """The matrix at this width. Indices of 32 bits, where they will do, save a quarter of it."""
    kind = np.int32 if max(width, matrix.nnz) <= np.iinfo(np.int32).max else np.int64
    places = (array.astype(kind, copy=False) for array in (matrix.indices, matrix.indptr))
    return csr_array((matrix.data, *places), (matrix.shape[0], width))


def same_columns(matrix: csr_array, twin: Ints) -> bool:
    """Whether each column j equals column `twin[j]`, entry for entry."""
    columns = matrix.tocsc()
    other = columns[:, twin]
    pairs = (
        (columns.indptr, other.indptr),
        (columns.indices, other.indices),
        (columns.data, other.data),
    )
    return all(np.array_equal(*pair) for pair in pairs)


def sparse_rows(rows: Sequence[Mapping[int, float]], width: int) -> csr_array:
    """A matrix from each row's coefficients by column."""
    pointers = np.cumsum([0, *map(len, rows)])
    columns = np.array([j for row in rows for j in row], np.intp)
    values = np.array([a for row in rows for a in row.values()], float)
    matrix = csr_array((values, columns, pointers), shape=(len(rows), width))
    matrix.eliminate_zeros()
    return matrix


def with_entries(matrix: csr_array, data: Floats) -> csr_array:
    changed = csr_array((data, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)
    changed.eliminate_zeros()
    return changed


def row_sums(matrix: csr_array, entries: Floats | Flags) -> Floats:
    """Add up, row by row, a number for each stored entry."""
    return by_row(np.add, matrix, entries, 0)


def by_row(combine: np.ufunc, matrix: csr_array, entries: Floats | Flags, empty: float) -> Floats:
    """Combine, row by row, a number for each stored entry. A row without any gets `empty`."""
    filled, combined = np.diff(matrix.indptr) > 0, np.full(matrix.shape[0], float(empty))
    combined[filled] = combine.reduceat(np.asarray(entries, float), matrix.indptr[:-1][filled])
    return combined


def extreme_terms(matrix: csr_array, columns: Columns) -> tuple[Floats, Floats]:
    """The least and the most that each stored entry can add to its row."""
    ends = matrix.data * columns.lower[matrix.indices], matrix.data * columns.upper[matrix.indices]
    return np.minimum(*ends), np.maximum(*ends)


def activity_range(matrix: csr_array, columns: Columns) -> tuple[Floats, Floats]:
    """The least and the most that each row can come to within the columns' bounds."""
    least, most = extreme_terms(matrix, columns)
    return row_sums(matrix, least), row_sums(matrix, most)


def power_of_two(values: Floats) -> Floats:
    """The nearest ones. Scaling by a power of two rounds nothing."""
    return np.exp2(np.rint(np.log2(values)))


def limit_sizes(lower: Floats, upper: Floats) -> Floats:
    """The size of each row's larger finite limit."""
    sizes = np.abs([lower, upper])
    return np.where(np.isinf(sizes), 0, sizes).max(axis=0)  # type: ignore[no-any-return]
