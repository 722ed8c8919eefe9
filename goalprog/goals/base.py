"""What every goal has: weights, and the options that shape them."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Annotated, ClassVar, Literal, NamedTuple, Self, get_args

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from goalprog.arrays import Flags, Floats
from goalprog.cohort.cohort import NOWHERE, Afscs, Cohort
from goalprog.engine.model.rows import Rises
from goalprog.exact import denoise
from goalprog.goals.fields import Amount, AmountByAfsc, AnyCase, Frozen, OneOrMany, Text
from goalprog.goals.measure import AT_LEAST, AT_MOST, Form, Measure
from goalprog.words import key, listing, quoted

WHOLE_CLASS = "the class"
"""The group of a goal that is about no AFSC in particular."""
_SPREAD_STEPS = np.arange(1, 101) / 100
_SPREAD_RISE = 0.1
"""`spread` adds this share of the penalty at each of those shares of the target."""
_COUNTED = "the amounts of a count or a share are true or false; use total or average for others"


class GoalError(ValueError):
    """A goal does not fit the cohort. Give the option and the cause, or the cause alone."""


@dataclass(frozen=True)
class Conventions:
    """The readings of the model that apply to all goals at once."""

    large: float = 40
    whole_cadets: bool = False
    share_of: Literal["target", "assigned"] | None = None
    percentile_of: Literal["target", "assigned"] = "assigned"


class Aim(NamedTuple):
    """What one side of a goal asks of each AFSC, before weights."""

    name: str
    subject: str
    """What is added up, as it reads after a number: `USAFA cadets`."""
    form: Form
    sense: int
    """AT_LEAST or AT_MOST."""
    amounts: ArrayLike
    """What each cadet adds: one number, one for each cadet, or an array of cadets by AFSCs."""
    bound: ArrayLike
    """One number, or one for each AFSC with NaN where the goal does not apply."""
    pooled: bool = False
    """One row over all its AFSCs together."""
    groups: Sequence[str] | str | None = None
    """One row for the AFSCs of each group, by its name. An AFSC whose group is empty has none."""


class LookAlikes(NamedTuple):
    """Values of a column that a goal tells apart, though they may be meant as one."""

    column: str
    values: list[str]


class Rise(Frozen):
    """Past this much of a miss, each further unit costs `times` the penalty."""

    beyond: Amount | None = Field(
        default=None, description="In the row's own units, usually cadets."
    )
    beyond_share: Amount | None = Field(
        default=None, description="As a share of the AFSC's target."
    )
    times: Amount


class Goal(Frozen):
    """A goal is worth `reward * surplus - penalty * shortfall`, added up over its rows."""

    family: ClassVar[str]
    """Its name in levels and reports."""
    reads: ClassVar[frozenset[str]] = frozenset()
    """Which of `target`, `source`, `percentile` and `tiers` it always needs the tables to give."""

    penalty: AmountByAfsc = Field(
        default=1.0, description="For each unit missed. A number, or one by AFSC."
    )
    reward: AmountByAfsc = Field(
        default=0.0, description="For each unit beaten. A number, or one by AFSC."
    )
    hard: bool = Field(default=False, description="Forbid any miss.")
    afscs: Annotated[tuple[Text, ...], OneOrMany] | None = Field(
        default=None, description="Where the goal applies: all, large, or a list of AFSCs."
    )
    scale: Annotated[Literal["target", "1/target"], AnyCase] | None = Field(
        default=None, description="Multiply each AFSC's penalty and reward by this."
    )
    rising: tuple[Rise, ...] = Field(default=(), description="Penalties that grow with the miss.")
    spread: bool = Field(
        default=False, description="Share misses out in proportion to the targets."
    )
    minimax: bool = Field(default=False, description="Charge only for the costliest miss.")

    @model_validator(mode="after")
    def _check_rising(self) -> Self:
        if self.rising and self.spread:
            raise ValueError("spread is a ready-made rising penalty; give one or the other")
        kinds = {(rise.beyond is None, rise.beyond_share is None) for rise in self.rising}
        if not (kinds <= {(True, False)} or kinds <= {(False, True)}):
            raise ValueError("every step of rising needs beyond, or else every step beyond_share")
        steps = [
            (0, 1),
            *((rise.beyond or rise.beyond_share or 0, rise.times) for rise in self.rising),
        ]
        if any(a >= c or b > d for (a, b), (c, d) in pairwise(steps)):
            raise ValueError("the steps of rising must go further out, with times of 1 and upward")
        return self

    def model_post_init(self, context: object) -> None:
        if not (family := getattr(self, "family", "")) or family != key(family):
            cause = "needs a name in lower case without spaces, as in `family = 'volunteers'`"
            raise TypeError(f"{type(self).__name__} {cause}")

    @property
    def title(self) -> str:
        """The goal's name in a priorities file."""
        return self.family

    @property
    def names(self) -> dict[str, str]:
        """The name of each of its measures, and that measure's family."""
        return {self.family: self.family}

    @property
    def columns(self) -> tuple[str, ...]:
        """The other columns and tables that it reads, so that none is called unused."""
        return ()

    @property
    def needs(self) -> set[str]:
        """Those, and the ones that its options need."""
        by_size = "large" in map(key, self.afscs or ()) or any(r.beyond_share for r in self.rising)
        return {*self.reads, *["target"] * bool(by_size or self.scale or self.spread)}

    def look_alikes(self, cohort: Cohort) -> Iterator[LookAlikes]:
        """In the columns by which it groups or picks, so that the user can be warned of them."""
        yield from ()

    @abstractmethod
    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        """What the goal asks of each AFSC. This is all that a new goal has to say."""

    def measures(self, cohort: Cohort, conventions: Conventions) -> list[Measure]:
        given = self.aims(cohort, conventions)
        aims = [given] if isinstance(given, Aim) else list(given or ())
        if not all(isinstance(aim, Aim) for aim in aims) or [a.name for a in aims] != [*self.names]:
            raise GoalError("", f"it must yield one Aim named {listing(list(self.names))}")
        return [self._measure(aim, cohort, conventions) for aim in aims]

    def _measure(self, aim: Aim, cohort: Cohort, conventions: Conventions) -> Measure:
        afscs, (amounts, bounds) = cohort.afscs, self._arrays(aim, cohort)
        applies = self._applies(afscs, conventions) & ~np.isnan(bounds)
        groups = np.broadcast_to(afscs.codes if aim.groups is None else aim.groups, len(afscs))
        where = np.flatnonzero(applies & (groups != ""))
        if aim.pooled:
            groups = np.full(len(afscs), "+".join(sorted(afscs.codes[a] for a in where)))
        rows = {label: row for row, label in enumerate(dict.fromkeys(groups[where].tolist()))}
        row_of, labels = np.full(len(afscs), NOWHERE), list(rows)
        row_of[where] = [rows[label] for label in groups[where].tolist()]
        firsts = where[np.unique(row_of[where], return_index=True)[1]]
        if (bounds[where] != bounds[firsts][row_of[where]]).any():
            raise GoalError("", "a pooled aim has one row, so its AFSCs must have the same bound")
        size = np.maximum(np.bincount(row_of[where], afscs.target[where]), 1)

        bound = denoise(bounds[firsts])
        if conventions.whole_cadets and aim.form == "count":
            bound = np.ceil(bound) if aim.sense == AT_LEAST else np.floor(bound)
        scale = size ** {None: 0, "target": 1, "1/target": -1}[self.scale]
        penalty = by_afsc("penalty", self.penalty, afscs, np.nan)[firsts] * scale
        if np.isnan(penalty).any():
            raise GoalError("penalty", "give the other AFSCs a penalty too, as in {default: 100}")
        reward = by_afsc("reward", self.reward, afscs, 0)[firsts] * scale
        if aim.form == "objective" and amounts.min() < 0:  # a total below 0 counts just the same
            penalty = reward
        return Measure(
            name=aim.name,
            family=self.names.get(aim.name, self.family),
            subject=aim.subject,
            form=aim.form,
            sense=aim.sense,
            amounts=amounts,
            row_of=row_of,
            labels=tuple(labels),
            bound=bound,
            penalty=penalty,
            reward=reward,
            rises=self._rises(penalty, size),
            hard=self.hard,
            minimax=self.minimax,
        )

    def _arrays(self, aim: Aim, cohort: Cohort) -> tuple[Floats | Flags, Floats]:
        """An aim's amounts as they broadcast to cadets by AFSCs, and its bound for each AFSC."""
        cadets, afscs = len(cohort.cadets), len(cohort.afscs)
        amounts, bound = np.asarray(aim.amounts), np.asarray(aim.bound, float)
        amounts = amounts.reshape(-1, 1) if amounts.ndim < 2 else amounts
        counted, numeric = aim.form in ("count", "share"), amounts.dtype.kind in "biuf"
        for fits, cause in [
            (aim.form in get_args(Form), f"its form must be one of {listing(get_args(Form))}"),
            (aim.sense in (AT_LEAST, AT_MOST), "its sense must be AT_LEAST or AT_MOST"),
            (amounts.shape in product([1, cadets], [1, afscs]), "its amounts must be by cadet"),
            (bound.shape in [(), (afscs,)], "its bound must be one number, or one for each AFSC"),
            (
                aim.bound is not None and not np.isinf(bound).any(),
                "its bound must be finite, or NaN where there is none",
            ),
            (numeric and np.isfinite(amounts).all(), "its amounts must be finite numbers"),
            (aim.form != "share" or not (bound > 1).any(), "a share's bound runs from 0 to 1"),
            (not counted or amounts.dtype == bool or np.isin(amounts, (0, 1)).all(), _COUNTED),
        ]:
            if not fits:
                raise GoalError("", cause)
        return amounts, np.broadcast_to(bound, afscs)

    def _applies(self, afscs: Afscs, conventions: Conventions) -> Flags:
        chosen = np.full(len(afscs), self.afscs is None)
        for word in self.afscs or ():
            if key(word) in ("all", "large") and word not in afscs:
                chosen |= afscs.target >= (conventions.large if key(word) == "large" else 0)
            else:
                chosen[_index("afscs", word, afscs)] = True
        return chosen

    def _rises(self, penalty: Floats, size: Floats) -> Rises | None:
        if self.spread:
            steps = np.full(len(_SPREAD_STEPS), _SPREAD_RISE)
            return Rises(np.outer(size, _SPREAD_STEPS), np.outer(penalty, steps))
        if not self.rising:
            return None
        beyond = [(rise.beyond or 0) + (rise.beyond_share or 0) * size for rise in self.rising]
        steps = np.diff([1, *(rise.times for rise in self.rising)])
        return Rises(np.column_stack(beyond), np.outer(penalty, steps))


def by_afsc(option: str, given: float | Mapping[str, float], afscs: Afscs, rest: float) -> Floats:
    """One value an AFSC. `rest` is for those that a map without a default leaves out."""
    if not isinstance(given, Mapping):
        return np.full(len(afscs), float(given))
    named = {code: value for code, value in given.items() if key(code) != "default"}
    values = np.full(len(afscs), float(next((given[k] for k in given.keys() - named), rest)))
    for code, value in named.items():
        values[_index(option, code, afscs)] = value
    return values


def _index(option: str, code: str, afscs: Afscs) -> int:
    try:
        return afscs.index(code)
    except ValueError as error:
        raise GoalError(option, f"{quoted(code)} {error}") from None
