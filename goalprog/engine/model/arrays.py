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
    """Choice constraints: the `widths[g]` columns of group g must add up to `sizes[g]`.

    Each group's columns are consecutive and never empty, and the first group starts at column 0. A
    model without this structure has no groups.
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
    """Whether each column is integer, or is implied to be once the integer columns are."""
    indicator: Flags
    """Whether each column is a binary that says if a row is met or missed."""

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
        """The largest absolute value that each column's bounds allow."""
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
    """Whether each row's activity is always an integer."""
    measured: Flags
    """Whether each row sums measurements (many distinct or large coefficients), not counts.

    The search treats such rows as side rows, so rows that were stated as side rows count too.
    """
    held: Flags
    """Whether each row holds an earlier objective at a value already reached."""
    amount: Floats
    """The magnitude of each continuous row's stated limit, before any allowance for rounding."""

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
        """Stack the parts vertically, each padded with zeros on the right to `width` columns."""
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
    """A step that divides every gain, where only whole columns have gains. 0 if there is none."""
    branch_first: tuple[range, ...] = ()
    """Ranges of columns with branching priority. A later range has the higher priority."""

    def value(self, point: Floats) -> float:
        return float(self.gain @ point) + self.offset

    def full_matrix(self) -> csr_array:
        """The full constraint matrix: a row for each group, followed by the other constraints."""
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
        """A lower bound on the objective, from the columns' bounds alone."""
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
        """Relax the `dropped` rows to infinite limits. They stay in place, so duals line up."""
        rows = self.constraints
        lower, upper = np.where(dropped, -np.inf, rows.lower), np.where(dropped, np.inf, rows.upper)
        return replace(self, constraints=replace(rows, lower=lower, upper=upper))

    def with_rows(self, *more: Constraints) -> Self:
        rows = Constraints.stack([self.constraints, *more], len(self.columns))
        return replace(self, constraints=rows)


def compact(matrix: csr_array, width: int) -> csr_array:
    """The matrix padded to `width` columns, with 32-bit indices if they fit (a quarter smaller)."""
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
    """Build a sparse matrix from one `{column: coefficient}` mapping per row."""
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
    """Sum `entries`, which has a number for each stored entry of the matrix, row by row."""
    return by_row(np.add, matrix, entries, 0)


def by_row(combine: np.ufunc, matrix: csr_array, entries: Floats | Flags, empty: float) -> Floats:
    """Reduce `entries`, one per stored entry, row by row with `combine`. Empty rows get `empty`."""
    filled, combined = np.diff(matrix.indptr) > 0, np.full(matrix.shape[0], float(empty))
    combined[filled] = combine.reduceat(np.asarray(entries, float), matrix.indptr[:-1][filled])
    return combined


def extreme_terms(matrix: csr_array, columns: Columns) -> tuple[Floats, Floats]:
    """The least and the most that each stored entry can add to its row."""
    ends = matrix.data * columns.lower[matrix.indices], matrix.data * columns.upper[matrix.indices]
    return np.minimum(*ends), np.maximum(*ends)


def activity_range(matrix: csr_array, columns: Columns) -> tuple[Floats, Floats]:
    """The minimum and maximum activity of each row within the columns' bounds."""
    least, most = extreme_terms(matrix, columns)
    return row_sums(matrix, least), row_sums(matrix, most)


def power_of_two(values: Floats) -> Floats:
    """The power of two nearest to each value. Scaling by such a factor adds no rounding error."""
    return np.exp2(np.rint(np.log2(values)))


def limit_sizes(lower: Floats, upper: Floats) -> Floats:
    """The largest absolute value among each row's finite limits, or 0 if it has none."""
    sizes = np.abs([lower, upper])
    return np.where(np.isinf(sizes), 0, sizes).max(axis=0)  # type: ignore[no-any-return]
