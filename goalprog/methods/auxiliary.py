"""Lay out the goals' auxiliary variables after the pairs, and state the rows that tie them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.arrays import compact
from goalprog.engine.model.rows import Rows
from goalprog.goals.measure import Measure
from goalprog.goals.variables import Block, Links, Variables
from goalprog.instance.pairs import NOWHERE, Pairs


class _Placed(NamedTuple):
    block: Block
    is_rule: bool
    """True if its misses are forbidden. The model then has no variables for them."""
    is_kept: Flags
    first_column: int


class AuxiliaryColumns:
    def __init__(self, pairs: Pairs, measures: Sequence[Measure], rules: Sequence[Measure]) -> None:
        self.pairs, self.width, self._placed = pairs, len(pairs), dict[Variables, _Placed]()
        for measure in measures:
            if (variables := measure.variables) and variables not in self._placed:
                block, is_rule = variables.block(pairs), variables.count_misses and measure in rules
                is_kept = (block.owner == NOWHERE) | (not is_rule)
                self._placed[variables] = _Placed(block, is_rule, is_kept, self.width)
                self.width += int(is_kept.sum())

    @property
    def upper(self) -> list[Floats]:
        return [it.block.upper[it.is_kept] for it in self._placed.values()]

    def values(self, chosen: Pairs) -> list[Floats]:
        return [
            np.asarray(it.block.values(chosen), float)[it.is_kept] for it in self._placed.values()
        ]

    def by_owner(self, measure: Measure) -> csr_array | None:
        """A matrix that adds up each place's or person's variables for a measure, if it has any."""
        if measure.variables is None:
            return None
        placed = self._placed[measure.variables]
        owner = placed.block.owner[placed.is_kept]
        counted = np.flatnonzero(owner != NOWHERE)
        entries = np.ones(len(counted)), (owner[counted], placed.first_column + counted)
        return csr_array(entries, shape=(len(measure.row_of), self.width))[:, len(self.pairs) :]

    def definitions(self) -> Iterator[Rows]:
        """The links that hold in any assignment, given the right values of the variables."""
        for placed in self._placed.values():
            for links in placed.block.links:
                if not (placed.is_rule and (links.owner != NOWHERE).any()):
                    yield self._rows(placed, [links])[0]

    def cuts(self, room: Floats) -> Iterator[Rows]:
        for placed in self._placed.values():
            yield from (self._rows(placed, [links])[0] for links in placed.block.cuts(room))

    def as_rule(self, measure: Measure) -> tuple[Rows, Ints] | None:
        """The links that forbid a hard measure's misses, and the measure's row for each of them.

        None if the measure's own rows are the rule.
        """
        if measure.variables is None or not (placed := self._placed[measure.variables]).is_rule:
            return None
        detecting = [it for it in placed.block.links if not (it.owner == NOWHERE).any()]
        rows, owner = self._rows(placed, detecting)
        return replace(rows, name=measure.name, are_side_rows=True), measure.row_of[owner]

    def _rows(self, placed: _Placed, parts: list[Links]) -> tuple[Rows, Ints]:
        """Links over the model's columns, with their owners.

        They are sorted by a hash of their content, which the order of the tables cannot affect.
        Links that cannot fail are dropped.
        """
        count, kept = len(self.pairs), np.flatnonzero(placed.is_kept)
        matrix = vstack([compact(it.matrix, count + len(placed.is_kept)) for it in parts], "csr")
        matrix = matrix[:, np.append(np.arange(count), count + kept)].sorted_indices()
        matrix.indices += (matrix.indices >= count) * np.int32(placed.first_column - count)
        matrix = compact(matrix, self.width)
        rhs, owner = (np.concatenate(field) for field in list(zip(*parts, strict=True))[1:])

        can_fail = np.flatnonzero((rhs > 0) | ((matrix < 0).sum(axis=1) > 0))
        hashes = matrix[can_fail] @ np.random.default_rng(0).random(self.width)
        order = can_fail[np.argsort(hashes, kind="stable")]
        return Rows.rules("links", ("",) * len(order), matrix[order], rhs[order]), owner[order]
