"""`Measure`: one side of a goal applied to an instance, with its rows, bounds and weights."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.arrays import compact
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Rises, Rows
from goalprog.exact import denoise, exact
from goalprog.goals.variables import Variables
from goalprog.instance.pairs import NOWHERE, Pairs, PairTable
from goalprog.terms import Terms

if TYPE_CHECKING:
    from goalprog.goals.base import Goal, Wording

_FEW_ROWS = 100
AT_LEAST, AT_MOST = 1, -1
WHOLE_CLASS = "the class"
"""The label of a row that is about no place or person in particular."""

Form: TypeAlias = Literal["count", "total", "share", "average", "objective"]
"""How a row is evaluated. A share or an average compares its sum with `bound * assigned`."""


class Attainment(NamedTuple):
    """An assignment's figures for each row of a measure."""

    assigned: Floats
    achieved: Floats
    required: Floats
    shortfall: Floats
    surplus: Floats
    value: Floats
    total: Fraction
    """The value of all the rows together."""


class Entries(NamedTuple):
    """The pairs that count in a measure: each one's index among given pairs, row and amount."""

    pair: Ints
    row: Ints
    amount: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Measure:
    goal: "Goal"
    terms: Terms
    wording: "Wording"
    owners: tuple[str, ...]
    """The ids of the places or, with `per_person`, of the people."""
    name: str
    family: str
    """The name of the goal of which this is one side or step. Levels may use either name."""
    subject: str
    """What is added up, as it reads after a number. `{people}` is the slot for the user's noun."""
    form: Form
    sense: int
    amounts: PairTable | NDArray[Any]
    """What each pair adds. An array has two dimensions, and broadcasts to people by places."""
    row_of: Ints
    """The row of each place (with `per_person`, each person), or NOWHERE. Rows may be shared."""
    labels: tuple[str, ...]
    bound: Floats
    penalty: Floats
    reward: Floats
    rises: Rises | None = None
    hard: bool = False
    minimax: bool = False
    per_person: bool = False
    counted_places: Flags
    """The places to which the goal applies."""
    variables: Variables | None = None
    """Each place's or person's variables add their sum to its row, times any `if_used`."""
    if_used: Floats | None = None
    unless_empty: bool = False
    """True if the variables say who has any pair, and only then does a row's bound apply."""
    top_choices: tuple[int, ...] = ()
    """For each k here, reports show how many people get one of their first k choices."""
    is_later_step: bool = False
    """True if the measure gets a separate level, straight after its goal's previous measure."""

    @property
    def is_ratio(self) -> bool:
        return self.form in ("share", "average")

    @property
    def is_count(self) -> bool:
        """Whether misses are counted in whole units, such as people or places."""
        return self.form in ("count", "share")

    @property
    def is_for_the_class(self) -> bool:
        return self.labels == (WHOLE_CLASS,)

    @property
    def value_is_its_count(self) -> bool:
        """Whether a higher value always means fewer whole units missing, and the reverse."""
        is_flat = not (self.rises or self.minimax or self.reward.any() or np.ptp(self.penalty))
        is_whole = self.form == "count" and not (self.bound % 1).any()
        return bool(is_whole and is_flat and self.penalty.all())

    @property
    def bound_by_owner(self) -> Floats:
        """The bound of each place, or of each person. NaN for any that has no row."""
        return np.append(self.bound, np.nan)[self.row_of]

    @property
    def stated_amounts(self) -> NDArray[Any]:
        """Every amount that some pair may have, in no order."""
        if isinstance(self.amounts, PairTable):
            return np.append(self.amounts.values, np.zeros(1, self.amounts.values.dtype))
        return self.amounts

    @property
    def counts_everyone(self) -> bool:
        """Whether each pair in a row's places counts as 1."""
        return not isinstance(self.amounts, PairTable) and bool((self.amounts == 1).all())

    @property
    def counts_misses(self) -> bool:
        """Whether its rows only add up misses, such as clashes, that its variables detect."""
        return self.variables is not None and self.variables.count_misses

    def times(self, penalty: float, reward: float) -> Self:
        rises = self.rises and Rises(self.rises.beyond, self.rises.extra * penalty)
        return replace(
            self, penalty=self.penalty * penalty, reward=self.reward * reward, rises=rises
        )

    def plain(self, penalty: float = 1, reward: float = 0) -> Self:
        """A soft copy of the measure, with the same constant penalty and reward on every row."""
        ones = np.ones(len(self.labels))
        weighted = replace(self, penalty=penalty * ones, reward=reward * ones)
        return replace(weighted, rises=None, hard=False, minimax=False)

    def entries(self, pairs: Pairs) -> Entries:
        """The index, row and amount of each of the `pairs` that counts in some row.

        A pair whose place is NOWHERE counts in no row.
        """
        if self.per_person:
            counts = np.append(self.counted_places, False)[pairs.place]
            row = np.where(counts, self.row_of[pairs.person], NOWHERE)
        else:
            row = np.append(self.row_of, NOWHERE)[pairs.place]
        used = np.flatnonzero(row != NOWHERE)
        if isinstance(self.amounts, PairTable):
            amounts = self.amounts.at(pairs)[used]
        else:
            people, places = self.amounts.shape
            amounts = self.amounts[pairs.person[used] % people, pairs.place[used] % places]
        return Entries(used, row[used], amounts.astype(float))

    def rows(self, pairs: Pairs, by_owner: csr_array | None = None) -> Rows:
        """The measure as model rows, whose columns are `pairs` and then those of `by_owner`.

        `by_owner` adds up the auxiliary variables of each place or person, if the measure has any.
        """
        (column, row, amounts), rhs, width = self.entries(pairs), self.bound, len(pairs)
        if self.is_ratio:
            bound, rhs = self.bound[row], np.zeros(len(rhs))
            amounts = denoise(amounts - bound, np.maximum(np.abs(amounts), np.abs(bound)))
        unit = np.abs(amounts).max(initial=0) if self.form == "objective" else 1  # a pair's maximum
        if by_owner is not None:
            terms = by_owner.tocoo()
            factors = -self.bound_by_owner if self.unless_empty else self.if_used
            added = terms.data if factors is None else terms.data * factors[terms.row]
            has_row = self.row_of[terms.row] != NOWHERE
            column, row = (
                np.append(column, width + terms.col[has_row]),
                np.append(row, self.row_of[terms.row[has_row]]),
            )
            amounts, width = np.append(amounts, added[has_row]), width + by_owner.shape[1]
            rhs = rhs * (not self.unless_empty)
        kept = amounts != 0
        entries = self.sense * amounts[kept], (row[kept], column[kept])
        matrix = compact(csr_array(entries, shape=(len(rhs), width)), width)
        weights = self.penalty, self.reward, self.rises, self.hard, self.minimax
        return Rows(self.name, self.labels, matrix, self.sense * rhs, *weights, unit=unit)

    def attainment(self, chosen: Pairs) -> Attainment:
        totals = csr_array(self.variables.totals(chosen)[:, None]) if self.variables else None
        rows = self.rows(chosen, totals)
        x = np.ones(rows.matrix.shape[1])
        point, assigned = (
            Point.whole(x),
            np.bincount(self.entries(chosen).row, minlength=len(self.bound)),
        )
        total, times = rows.value(point), assigned if self.is_ratio else np.ones_like(assigned)
        times = np.minimum(assigned, 1) if self.unless_empty else times

        # Exact arithmetic is slow, so rows that stand alike are worked out once.
        firsts = kind = np.arange(len(rows))
        if len(rows) > _FEW_ROWS and not (self.rises or self.minimax):
            facts = np.column_stack([self.bound, times, rows.matrix @ x, self.penalty, self.reward])
            _, firsts, kind = np.unique(facts, axis=0, return_index=True, return_inverse=True)
            rows = rows.select(firsts)
        slacks = rows.slacks(point)
        required = [exact(self.bound[row]) * int(times[row]) for row in firsts]
        achieved = [need + self.sense * slack for need, slack in zip(required, slacks, strict=True)]
        figures = np.array([achieved, required, slacks, rows.worth(slacks)], float)[:, kind]
        return Attainment(
            assigned=assigned.astype(float),
            achieved=figures[0],
            required=figures[1],
            shortfall=np.maximum(-figures[2], 0) * (self.form != "objective") + 0.0,
            surplus=np.maximum(figures[2], 0),
            value=figures[3],
            total=total,
        )
