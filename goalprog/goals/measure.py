"""A goal as it applies to one cohort: what is added up, where, and against what bound."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NamedTuple, Self, TypeAlias

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats, Ints
from goalprog.cohort.cohort import NOWHERE
from goalprog.engine.model.arrays import compact
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Rises, Rows
from goalprog.exact import denoise, exact

AT_LEAST, AT_MOST = 1, -1

Form: TypeAlias = Literal["count", "total", "share", "average", "objective"]
"""A share or an average is a count or a total that is held against `bound * number assigned`."""


class Pairs(NamedTuple):
    """Some ways to place cadets: one variable each. NOWHERE counts in no row."""

    cadet: Ints
    afsc: Ints

    @classmethod
    def of(cls, afsc_of: Ints) -> "Pairs":
        return cls(np.arange(len(afsc_of)), afsc_of)


class Standing(NamedTuple):
    """How an assignment stands on each row of a measure."""

    assigned: Floats
    achieved: Floats
    required: Floats
    shortfall: Floats
    surplus: Floats
    value: Floats
    total: Fraction
    """The value of all the rows together."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Measure:
    name: str
    family: str
    """`usafa` for `usafa_min`. Levels may use either name."""
    subject: str
    """What is added up, as it reads after a number: `USAFA cadets`."""
    form: Form
    sense: int
    amounts: Floats | Flags
    """What each cadet adds in each AFSC. It broadcasts to cadets by AFSCs."""
    row_of: Ints
    """Each AFSC's row, or NOWHERE. Pooled AFSCs share one."""
    labels: tuple[str, ...]
    bound: Floats
    penalty: Floats
    reward: Floats
    rises: Rises | None = None
    hard: bool = False
    minimax: bool = False

    @property
    def per_cadet(self) -> bool:
        return self.form in ("share", "average")

    @property
    def counts_cadets(self) -> bool:
        return self.form in ("count", "share")

    @property
    def value_is_its_count(self) -> bool:
        """Whether a higher value always means fewer whole cadets missing, and the reverse."""
        flat = not (self.rises or self.minimax or self.reward.any() or np.ptp(self.penalty))
        whole = self.form == "count" and not (self.bound % 1).any()
        return bool(whole and flat and self.penalty.all())

    @property
    def bound_by_afsc(self) -> Floats:
        """NaN where an AFSC has no row."""
        return np.append(self.bound, np.nan)[self.row_of]

    def times(self, penalty: float, reward: float) -> Self:
        rises = self.rises and Rises(self.rises.beyond, self.rises.extra * penalty)
        return replace(
            self, penalty=self.penalty * penalty, reward=self.reward * reward, rises=rises
        )

    def plain(self, penalty: float = 1, reward: float = 0) -> Self:
        """Elastic, with the same flat weights on every row."""
        ones = np.ones(len(self.labels))
        weighted = replace(self, penalty=penalty * ones, reward=reward * ones)
        return replace(weighted, rises=None, hard=False, minimax=False)

    def entries(self, pairs: Pairs) -> tuple[Ints, Ints, Floats]:
        """The pairs that fall in some row, that row, and what they add to it."""
        row = np.append(self.row_of, NOWHERE)[pairs.afsc]
        used = np.flatnonzero(row != NOWHERE)
        cadets, afscs = self.amounts.shape
        amounts = self.amounts[pairs.cadet[used] % cadets, pairs.afsc[used] % afscs]
        return used, row[used], amounts.astype(float)

    def rows(self, pairs: Pairs) -> Rows:
        used, row, amounts = self.entries(pairs)
        rhs = self.bound
        if self.per_cadet:
            bound, rhs = self.bound[row], np.zeros(len(rhs))
            amounts = denoise(amounts - bound, np.maximum(np.abs(amounts), np.abs(bound)))
        kept = amounts != 0
        entries = self.sense * amounts[kept], (row[kept], used[kept])
        matrix = compact(csr_array(entries, shape=(len(rhs), len(pairs.cadet))), len(pairs.cadet))
        weights = self.penalty, self.reward, self.rises, self.hard, self.minimax
        unit = np.abs(amounts).max(initial=0) if self.form == "objective" else 1  # a cadet's worth
        return Rows(self.name, self.labels, matrix, self.sense * rhs, *weights, unit=unit)

    def standing(self, afsc_of: Ints) -> Standing:
        pairs = Pairs.of(afsc_of)
        rows, (_, row, _) = self.rows(pairs), self.entries(pairs)
        slacks = rows.slacks(Point.whole(np.ones(len(afsc_of))))
        assigned = np.bincount(row, minlength=len(self.bound))
        times = assigned.tolist() if self.per_cadet else [1] * len(assigned)
        required = [exact(bound) * count for bound, count in zip(self.bound, times, strict=True)]
        achieved = [need + self.sense * slack for need, slack in zip(required, slacks, strict=True)]
        worth, slack = rows.worth(slacks), np.array(slacks, float)
        return Standing(
            assigned=assigned.astype(float),
            achieved=np.array(achieved, float),
            required=np.array(required, float),
            shortfall=np.maximum(-slack, 0) * (self.form != "objective") + 0.0,
            surplus=np.maximum(slack, 0),
            value=np.array(worth, float),
            total=sum(worth, ZERO),
        )
