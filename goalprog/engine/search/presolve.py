"""Presolve: make a model smaller without changing its solutions.

Fixed columns and redundant rows are removed. Identical groups are merged into one larger group,
called a kind: on a level that counts only a few traits, 1,600 people are some 200 kinds.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, vstack

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.arrays import Constraints, Groups, Model, activity_range, same_columns
from goalprog.engine.model.tolerances import HALF_A_STEP, IN_MODEL


@dataclass(frozen=True, eq=False)
class Presolved:
    model: Model
    source: Model
    rows: Flags
    """Which of the source's rows remain."""
    free: Ints
    """The indices of the source's columns that are not fixed."""
    image: Ints
    """For each column in `free`, the index of its presolved column."""
    settled: Floats
    """The values of the source's fixed columns, with 0 for every free column."""

    @property
    def is_linked(self) -> bool:
        """Whether some group still has a choice and some linking row remains."""
        return bool(self.model.groups.columns and len(self.model.constraints))

    def project(self, point: Floats) -> Floats:
        return np.bincount(self.image, point[self.free], len(self.model.columns)).astype(float)

    def duals(self, duals: Floats) -> Floats:
        spread = np.zeros(len(self.rows))
        spread[self.rows] = duals
        return spread

    def share_out(self, point: Floats) -> Floats:
        """Map a fractional point to the source, splitting merged columns equally among members."""
        shared = self.settled.copy()
        shared[self.free] = (point / np.bincount(self.image, minlength=len(point)))[self.image]
        return shared

    def expand(self, point: Floats) -> Floats:
        """Map an integer point to the source, giving a merged group's units to members in order."""
        groups = self.model.groups
        chosen = self.image < groups.columns
        full = self.settled.copy()
        full[self.free[~chosen]] = point[self.image[~chosen]]

        counts = np.rint(point[: groups.columns]).astype(np.intp)
        dealt = np.cumsum(counts) - counts
        dealt -= np.repeat(dealt[groups.starts], groups.widths)
        image = self.image[chosen]
        order = np.argsort(image, kind="stable")
        image = image[order]
        turn = np.arange(len(image)) - np.searchsorted(image, image) - dealt[image]
        full[self.free[chosen][order]] = (turn >= 0) & (turn < counts[image])
        return full


def presolve(model: Model) -> Presolved | None:
    """Presolve a model whose groups each pick one column. None if it is plainly infeasible."""
    columns, groups, rows = model.columns, model.groups, model.constraints
    split = groups.columns
    free = columns.lower < columns.upper
    options = groups.total(free.astype(float)).astype(np.intp)
    if (options == 0).any() or (columns.lower > columns.upper).any():
        return None
    settled = np.where(free, 0, columns.lower)
    decided = np.flatnonzero(free[:split] & np.repeat(options == 1, groups.widths))
    settled[decided], free[decided] = 1, False

    matrix, spent = rows.matrix[:, free], rows.matrix @ settled
    rest = replace(rows, matrix=matrix, lower=rows.lower - spent, upper=rows.upper - spent)
    least, most = activity_range(matrix, columns[free])
    give = np.where(
        rows.whole, HALF_A_STEP, IN_MODEL * (1 + np.abs(spent) + np.maximum(-least, most))
    )
    if (most < rest.lower - give).any() or (least > rest.upper + give).any():
        return None
    binding = ((least < rest.lower) | (most > rest.upper)) & (least < most)
    smaller = Model(
        columns[free],
        Groups.pick_one(options[options > 1]),
        rest[binding],
        model.gain[free],
        model.value(settled),
        model.step,
    )
    merged, image = _merge(smaller)
    return Presolved(merged, model, binding, np.flatnonzero(free), image, settled)


def _merge(model: Model) -> tuple[Model, Ints]:
    """Merge groups whose columns are equal one for one. Also returns each column's new place."""
    groups, count = model.groups, len(model.columns)
    split = groups.columns
    unchanged = model, np.arange(count)
    if split == 0:
        return unchanged
    entries = vstack([model.constraints.matrix, csr_array(model.gain[None])], format="csr")
    first, kind = _kinds(entries, groups)
    if len(first) == len(groups.widths):
        return unchanged

    twin = np.arange(count)
    twin[:split] += np.repeat(groups.starts[first[kind]] - groups.starts, groups.widths)
    if (groups.widths[first[kind]] != groups.widths).any() or not same_columns(entries, twin):
        return unchanged  # a hash collision: the groups are not identical
    kept, image = np.unique(twin, return_inverse=True)
    sizes = np.bincount(first[kind])[np.sort(first)].astype(float)
    kinds = Groups(groups.widths[np.sort(first)], sizes)
    columns = model.columns[kept]
    columns.upper[: kinds.columns] = kinds.spread(sizes)
    rows: Constraints = replace(model.constraints, matrix=model.constraints.matrix[:, kept])
    return Model(columns, kinds, rows, model.gain[kept], model.offset, model.step), image


def _kinds(entries: csr_array, groups: Groups) -> tuple[Ints, Ints]:
    """The first group of each kind, and each group's kind, found by a random hash."""
    random = np.random.default_rng(0)
    marks = (random.random(entries.shape[0]) @ entries)[: groups.columns] + 1
    place = np.arange(groups.columns) - np.repeat(groups.starts, groups.widths)
    fingerprints = groups.total(marks * random.random(groups.widths.max())[place])
    _, first, kind = np.unique(fingerprints, return_index=True, return_inverse=True)
    return first, kind
