"""Aggregate similar columns into integer counts (tallies), on which a solver can branch.

Choice columns with equal coefficients in every counting row (one field, one degree tier, one
source) get one integer column for their sum, and the counting rows are restated over the tallies.
The matrix becomes several times sparser, and one branch on a tally replaces hundreds on its
members.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from goalprog.arrays import Floats, Ints
from goalprog.engine.model.arrays import Columns, Constraints, Model, same_columns, sparse_rows


@dataclass(frozen=True, eq=False)
class Tallied:
    model: Model
    """The same model, with the tallies as its last columns and their sums as its last rows."""
    members: csr_array

    def extend(self, point: Floats) -> Floats:
        return np.append(point, self.members @ point)


def tally(model: Model) -> Tallied:
    rows, split, width = model.constraints, model.groups.columns, len(model.columns)
    counted = rows.matrix.copy()
    counted.data *= np.repeat(~rows.measured, np.diff(counted.indptr)) & (counted.indices < split)
    counted.eliminate_zeros()
    marks = np.random.default_rng(0).random(len(rows)) @ counted
    used = np.flatnonzero(marks)
    _, first, cell = np.unique(marks[used], return_index=True, return_inverse=True)
    count = len(first)
    members = csr_array((np.ones(len(used)), (cell, used)), shape=(count, width))
    restated = counted[:, used[first]]
    twin = np.arange(width)
    twin[used] = used[first][cell]
    if not same_columns(counted, twin):  # a hash collision: the columns are not identical
        return Tallied(model, csr_array((0, width)))

    rows = replace(rows, matrix=hstack([rows.matrix - counted, restated], format="csr"))
    sums = hstack([members, -eye_array(count)], format="csr")
    extended = replace(
        model,
        columns=model.columns + Columns.integers(members @ model.columns.upper),
        constraints=Constraints.stack([rows, Constraints.counting(sums, 0, 0)], width + count),
        gain=np.append(model.gain, np.zeros(count)),
    )
    return Tallied(extended, members)


def with_totals(tallied: Tallied) -> Tallied:
    """Add an integer column for each sum of tallies that share a coefficient in an integer row.

    A share row then has just two integers, its numerator and its denominator. A solver can round
    such a row, and can branch on a field's total, where a branch on one tally would only shift the
    rest.
    """
    model, members = tallied.model, tallied.members
    rows, width, count = model.constraints, len(model.columns), members.shape[0]
    first = width - count
    counted = rows.matrix[:, first:].sorted_indices()
    totals: dict[tuple[int, ...], int] = {}
    terms: list[dict[int, float]] = [{} for _ in range(len(rows))]
    for i in np.flatnonzero(rows.whole[:-count] & (np.diff(counted.indptr)[:-count] > 1)):
        entries = slice(*counted.indptr[i : i + 2])
        for tallies, coefficient in _nested_sums(counted.indices[entries], counted.data[entries]):
            terms[i][totals.setdefault(tallies, len(totals))] = coefficient
    if not totals:
        return tallied

    sums = sparse_rows([dict.fromkeys(tallies, 1.0) for tallies in totals], count)
    restated = sparse_rows(terms, len(totals))
    matrix = hstack([rows.matrix[:, :first], counted - restated @ sums, restated], format="csr")
    definitions = hstack([csr_array((len(totals), first)), sums, -eye_array(len(totals))], "csr")
    extended = replace(
        model,
        columns=model.columns + Columns.integers(sums @ model.columns.upper[first:]),
        constraints=replace(rows, matrix=matrix),
        gain=np.append(model.gain, np.zeros(len(totals))),
        branch_first=(range(first, width), range(width, width + len(totals))),
    ).with_rows(Constraints.counting(definitions, 0, 0))
    return Tallied(extended, vstack([members, sums @ members], format="csr"))


def _nested_sums(tallies: Ints, coefficients: Floats) -> Iterator[tuple[tuple[int, ...], float]]:
    """Rewrite a row as sums of tallies, and yield each sum's tallies and coefficient.

    The first sum has all the tallies. Each other distinct coefficient adds one sum as a correction.
    """
    base = coefficients[0]
    yield tuple(tallies.tolist()), base
    for other in np.unique(coefficients[coefficients != base]):
        yield tuple(tallies[coefficients == other].tolist()), other - base
