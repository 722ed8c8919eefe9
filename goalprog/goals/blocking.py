"""Blocking pairs: how to find them in an assignment, and how to forbid them in a model.

A person *wants* a place that they listed and lack, if they may have more places or prefer it to one
of theirs. A limit *turns them away* if it is full and holds nobody whom it ranks lower. A wanted
pair blocks unless some limit over it turns the person away. Someone who would give up a place under
the same limit needs no further seat there, as in student-project allocation (Abraham, Irving and
Manlove, 2007). Ties do not block, and a pinned pair is never given up or displaced.

`goals.cutoffs` has the variables that say whom a limit turns away.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from goalprog.arrays import Flags, Floats, Ints, joined, numbered
from goalprog.goals.cutoffs import Cutoffs, Graded
from goalprog.goals.limits import Limit, limits_of
from goalprog.goals.measure import Measure
from goalprog.goals.variables import Block, Links, MatrixEntries, Variables
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE, Pairs, PairTable

_UNLISTED = np.iinfo(np.int32).max


@dataclass(frozen=True, eq=False)
class IsBlocking(Variables):
    """A binary for each person, which is 1 if they are in a blocking pair."""

    candidates: Pairs
    """The pairs that could block."""
    ranks: PairTable
    grades: PairTable
    """How highly each eligible pair's place thinks of its person, from 1 upward."""
    pinned: Ints
    most: Ints
    limits: tuple[Limit, ...]

    @classmethod
    def of(cls, instance: Instance, eligible: Pairs, measures: Iterable[Measure]) -> Self:
        ranks, people = instance.pairs["rank"], instance.people
        listed = ranks.pairs[ranks.pairs.is_in(eligible)]
        grades = np.unique(instance.merit(eligible), return_inverse=True)[1] + 1
        return cls(
            listed[people.have_a_choice[listed.person]],
            ranks,
            PairTable(eligible, grades),
            people.pinned,
            people.most,
            tuple(limits_of(instance, measures)),
        )

    def _rank_to_keep(self, pairs: Pairs) -> Ints:
        """The people's ranks of pairs that they hold. A pinned pair beats every other."""
        rank = self.ranks.at(pairs)
        return np.where(self._is_pinned(pairs), 0, np.where(rank > 0, rank, _UNLISTED))

    def _is_pinned(self, pairs: Pairs) -> Flags:
        return np.asarray(self.pinned[pairs.person] == pairs.place)

    def _graded(self, limit: Limit, pairs: Pairs) -> Graded:
        top = int(self.grades.values.max(initial=0)) + 1
        grade = self.grades.at(pairs)
        return Graded(
            limit.seats, limit.sets(pairs), grade, np.where(self._is_pinned(pairs), top, grade), top
        )

    def _turned_away_despite(self, limit: Limit, wanted: Pairs, given_up: Pairs) -> Flags:
        """Whether the limit can still refuse each wanted pair, if the other is given up for it."""
        is_elsewhere = limit.sets(wanted) != limit.sets(given_up)
        return np.asarray(is_elsewhere | (self.grades.at(given_up) > self.grades.at(wanted)))

    def blocking_pairs(self, chosen: Pairs) -> Pairs:
        lacking = self.candidates[~self.candidates.is_in(chosen)]
        grade = self.grades.at(lacking)
        refusals = [
            grade
            <= np.append(self._graded(limit, chosen).highest_turned_away(), -1)[limit.sets(lacking)]
            for limit in self.limits
        ]
        has_room = chosen.count_by_person(len(self.most)) < self.most
        blocks = has_room[lacking.person] & ~np.any(refusals, axis=0)

        wanted, held = joined(lacking.person, chosen.person)
        is_better = self.ranks.at(lacking)[wanted] < self._rank_to_keep(chosen)[held]
        wanted, swap = wanted[is_better], (lacking[wanted[is_better]], chosen[held[is_better]])
        refused = [
            refuses[wanted] & self._turned_away_despite(limit, *swap)
            for limit, refuses in zip(self.limits, refusals, strict=True)
        ]
        blocks[wanted[~np.any(refused, axis=0)]] = True
        return lacking[blocks]

    def totals(self, chosen: Pairs) -> Floats:
        return (self.blocking_pairs(chosen).count_by_person(len(self.most)) > 0).astype(float)

    def block(self, pairs: Pairs) -> Block:
        candidates = np.flatnonzero(pairs.is_in(self.candidates))
        people, number = numbered(pairs.person[candidates])
        cutoffs, width = list[Cutoffs](), len(pairs) + len(people)
        rivals = np.where(
            self.most[pairs.person] > 1, len(self.most) + np.arange(len(pairs)), pairs.person
        )
        for limit in self.limits:
            cutoffs.append(Cutoffs(self._graded(limit, pairs), rivals, width))
            width += len(cutoffs[-1].upper)

        def values(chosen: Pairs) -> Floats:
            graded = (self._graded(limit, chosen) for limit in self.limits)
            return np.concatenate(
                [self.totals(chosen)[people], *map(Cutoffs.values, cutoffs, graded)]
            )

        refusing = [it.refusing() for it in cutoffs]
        links = [*self._no_blocking(pairs, candidates, len(pairs) + number, refusing)]
        links += [link for it in cutoffs for link in it.links()]
        upper = np.concatenate([np.ones(len(people)), *(it.upper for it in cutoffs)])
        return Block(
            upper.astype(float),
            np.append(people, np.full(len(upper) - len(people), NOWHERE)),
            links,
            values,
        )

    def _no_blocking(
        self, pairs: Pairs, candidates: Ints, is_blocking: Ints, refusing: list[Ints]
    ) -> Iterator[Links]:
        """Each candidate pair is chosen, unwanted or turned away, or else its person blocks.

        `refusing` has, for each limit and pair, the column that says if the limit turns it away.
        """
        real, person = np.flatnonzero(pairs.place != NOWHERE), pairs.person[candidates]
        row, other = joined(person, pairs.person[real])
        other, rows, most = real[other], np.arange(len(candidates)), self.most[person]
        is_itself = other == candidates[row]
        is_worse = self._rank_to_keep(pairs)[other] > self.ranks.at(pairs)[candidates][row]

        as_good = row[~is_worse & ~is_itself], other[~is_worse & ~is_itself], 1
        reasons = [candidates, is_blocking, *(columns[candidates] for columns in refusing)]
        yield Links.of(
            len(rows), most, as_good, *((rows, it, most) for it in reasons), owner=person
        )

        # A swap within a limit's set takes no further seat, so only other limits can refuse it.
        row, worse = row[is_worse], other[is_worse]
        wanted = candidates[row]
        applies = [
            (columns[wanted] == NOWHERE)
            | self._turned_away_despite(limit, pairs[wanted], pairs[worse])
            for limit, columns in zip(self.limits, refusing, strict=True)
        ]
        swaps = np.flatnonzero(~np.all(applies, axis=0))
        rows, wanted = np.arange(len(swaps)), wanted[swaps]
        terms: list[MatrixEntries] = [
            (rows, worse[swaps], -1),
            (rows, wanted, 1),
            (rows, is_blocking[row[swaps]], 1),
        ]
        terms += [(rows, it[wanted], can[swaps]) for it, can in zip(refusing, applies, strict=True)]
        yield Links.of(len(swaps), 0, *terms, owner=person[row[swaps]])
