"""The base classes of goals, with the weights, options and wording that all goals share."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.rows import Rises
from goalprog.exact import denoise
from goalprog.goals.aim import Aim, Conventions, GoalError, checked_numbers
from goalprog.goals.fields import Amount, AmountByPlace, AnyCase, Frozen, OneOrMany, Text
from goalprog.goals.measure import AT_LEAST, WHOLE_CLASS, Form, Measure
from goalprog.goals.variables import IsUsed, Variables
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE, Pairs, PairTable
from goalprog.spellings import as_slot
from goalprog.words import key, listing, quoted

_SPREAD_STEPS = np.arange(1, 101) / 100
_SPREAD_RISE = 0.1
"""`spread` adds this share of the penalty at each step of `_SPREAD_STEPS` times the target."""


class Wording(NamedTuple):
    """The text that reports use for a goal. Slots such as `{people}` take the user's nouns."""

    title: str = ""
    asks: str = ""
    """What the goal is for, in a sentence."""
    missed: str | Mapping[str, str] = ""
    """How a miss reads after `3 people`, as in `over the cap`. It may differ by side."""
    unit: tuple[str, str] | None = None
    """What a miss counts, in the singular and the plural. By default people, or in a row for each
    person, places."""
    briefly: str = ""
    """How a miss reads after its size where the goal is known. By default `short` or `over`."""
    demand: str = ""
    """What one row asks, if a bound does not say it. Its further slots are `{row}`, `{subject}` and
    `{members}`, the row's places or people."""
    without_rows: str = ""
    """Why the goal may have no rows, for the warning that it has no effect."""


class Setting(NamedTuple):
    """The rest of a problem, on which a goal's auxiliary variables may depend."""

    instance: Instance
    eligible: Pairs
    measures: Sequence[Measure]


class LookAlikes(NamedTuple):
    """Similar values in a column, which a goal treats as different but may be meant as equal."""

    column: str
    values: list[str]


class Rise(Frozen):
    """Past this much of a miss, each further unit costs `times` the penalty."""

    beyond: Amount | None = Field(default=None, description="In the row's own units.")
    beyond_share: Amount | None = Field(default=None, description="As a share of the target.")
    times: Amount


class Goal(Frozen):
    """A goal is worth `reward * surplus - penalty * shortfall`, added up over its rows.

    A new goal names its `family` and yields one `Aim` from `aims`. All else is optional.
    """

    family: ClassVar[str]
    """The goal's name in priorities files, levels and results."""
    wording: ClassVar[Wording] = Wording()
    reads: ClassVar[frozenset[str]] = frozenset()
    """The standard input columns, such as `target`, that the goal requires whatever its options."""
    reads_choices: ClassVar[bool] = False
    can_be_missed: ClassVar[bool] = True
    """False for a goal with only a reward."""
    in_steps: ClassVar[bool] = False
    """True if the goal yields a series of aims, each after the first on a separate level."""

    penalty: AmountByPlace = Field(
        default=1.0, description="For each unit missed. A number, or one by place."
    )
    reward: AmountByPlace = Field(
        default=0.0, description="For each unit beaten. A number, or one by place."
    )
    hard: bool = Field(default=False, description="Forbid any miss.")
    places: Annotated[tuple[Text, ...], OneOrMany] | None = Field(
        default=None, description="Where the goal applies: all, large, or a list of places."
    )
    scale: Annotated[Literal["target", "1/target"], AnyCase] | None = Field(
        default=None, description="Multiply each place's penalty and reward by this."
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
        steps = [(rise.beyond or rise.beyond_share or 0, rise.times) for rise in self.rising]
        if any(a >= c or b > d for (a, b), (c, d) in pairwise([(0, 1), *steps])):
            raise ValueError("the steps of rising must go further out, with times of 1 and upward")
        return self

    def model_post_init(self, context: object) -> None:
        if not (family := getattr(self, "family", "")) or family != key(family):
            cause = "needs a name in lower case without spaces, as in `family = 'volunteers'`"
            raise TypeError(f"{type(self).__name__} {cause}")

    @abstractmethod
    def aims(self, instance: Instance, conventions: Conventions, /) -> Iterator[Aim]:
        """Yield the goal's requirements on each place, or on each person."""

    @property
    def title(self) -> str:
        """The goal's key in a priorities file."""
        return self.family

    @property
    def names(self) -> dict[str, str]:
        """A map from the name of each of the goal's measures to that measure's family."""
        return {self.family: self.family}

    @property
    def columns(self) -> tuple[str, ...]:
        """The user's columns and tables that the goal reads, which are not reported as unused."""
        return ()

    @property
    def needs(self) -> set[str]:
        """The input columns that this goal requires, with the options that it has."""
        by_size = self.is_for_large_places or any(rise.beyond_share for rise in self.rising)
        return {*self.reads, *["target"] * bool(by_size or self.scale or self.spread)}

    @property
    def is_for_large_places(self) -> bool:
        return "large" in map(key, self.places or ())

    @property
    def head_counts(self) -> tuple[str, ...]:
        """The names of the options that count people, where a percentage is a likely mistake."""
        return ()

    @property
    def target_factors(self) -> tuple[str, ...]:
        """The names of the options whose values multiply a target."""
        return ()

    def describe(self, instance: Instance) -> str:
        """A sentence that describes the goal. If it is empty, reports show an example row."""
        return instance.terms.fill(self.wording_for(instance).asks)

    def look_alikes(self, instance: Instance) -> Iterator[LookAlikes]:
        """Yield similar values in the columns that the goal groups or filters by, for warnings."""
        yield from ()

    def wording_for(self, instance: Instance) -> Wording:
        """The goal's wording, where that depends on the tables."""
        return self.wording

    def auxiliary_variables(self, measure: Measure, setting: Setting) -> Variables | None:
        """The variables that add to a measure's rows, for a goal that is no sum over pairs."""
        return measure.variables

    def measures(self, instance: Instance, conventions: Conventions) -> list[Measure]:
        given = self.aims(instance, conventions)
        aims = [given] if isinstance(given, Aim) else list(given or ())
        are_aims = all(isinstance(aim, Aim) for aim in aims)
        if not (are_aims and (self.in_steps or [aim.name for aim in aims] == [*self.names])):
            raise GoalError("", f"it must yield one Aim named {listing(list(self.names))}")
        return [
            self._measure(aim, instance, conventions, is_later_step=self.in_steps and step > 0)
            for step, aim in enumerate(aims)
        ]

    def _measure(
        self, aim: Aim, instance: Instance, conventions: Conventions, is_later_step: bool
    ) -> Measure:
        amounts, bounds = checked_numbers(aim, instance)
        applies, terms = self._applies(instance, conventions), instance.terms
        owners = instance.people.ids if aim.per_person else instance.places.ids
        row_of, labels = _rows(aim, owners, ~np.isnan(bounds) & (aim.per_person or applies))
        members = np.flatnonzero(row_of != NOWHERE)
        firsts = members[np.unique(row_of[members], return_index=True)[1]]
        if (bounds[members] != bounds[firsts][row_of[members]]).any():
            raise GoalError(
                "", f"a pooled aim has one row, so its {terms.places} must have the same bound"
            )
        bound = denoise(bounds[firsts])
        if conventions.whole_people and aim.form == "count":
            bound = np.ceil(bound) if aim.sense == AT_LEAST else np.floor(bound)

        if aim.per_person:
            size, (penalty, reward) = (
                np.ones(len(labels)),
                self._flat_weights(len(labels), instance),
            )
        else:
            size = np.maximum(np.bincount(row_of[members], instance.places.target[members]), 1)
            penalty, reward = self._weights_by_place(firsts, size, instance)
        values = amounts.values if isinstance(amounts, PairTable) else amounts
        if aim.form == "objective" and values.min(initial=0) < 0:
            penalty = reward  # a negative total then costs at the reward's rate
        asks_if_used = aim.if_used is not None or aim.unless_empty
        return Measure(
            goal=self,
            terms=terms,
            wording=self.wording_for(instance),
            owners=owners,
            name=aim.name,
            family=self.names.get(aim.name, self.family),
            subject=as_slot(aim.subject) if aim.form in ("count", "share") else aim.subject,
            form=aim.form,
            sense=aim.sense,
            amounts=amounts,
            row_of=row_of,
            labels=labels,
            bound=bound,
            penalty=penalty,
            reward=reward,
            rises=self._rises(penalty, size),
            hard=self.hard,
            minimax=self.minimax,
            per_person=aim.per_person,
            counted_places=applies,
            variables=IsUsed(len(owners), aim.per_person) if asks_if_used else None,
            if_used=None
            if aim.if_used is None
            else np.zeros(len(owners)) + np.asarray(aim.if_used),
            unless_empty=aim.unless_empty,
            is_later_step=is_later_step,
        )

    def _applies(self, instance: Instance, conventions: Conventions) -> Flags:
        places = instance.places
        chosen = np.full(len(places), self.places is None)
        for word in self.places or ():
            if key(word) in ("all", "large") and word not in places:
                chosen |= places.target >= (conventions.large if key(word) == "large" else 0)
            else:
                chosen[_place_index(instance.terms.key("places"), word, instance)] = True
        return chosen

    def _flat_weights(self, rows: int, instance: Instance) -> tuple[Floats, Floats]:
        if (
            isinstance(self.penalty, dict)
            or isinstance(self.reward, dict)
            or self.scale
            or self.spread
            or any(rise.beyond_share for rise in self.rising)
        ):
            cause = "this goal has a row for each {person}, so its weights cannot go by {place}"
            raise GoalError("", instance.terms.fill(cause))
        return np.full(rows, self.penalty), np.full(rows, self.reward)

    def _weights_by_place(
        self, places: Ints, size: Floats, instance: Instance
    ) -> tuple[Floats, Floats]:
        scale = size ** {None: 0, "target": 1, "1/target": -1}[self.scale]
        penalty = by_place("penalty", self.penalty, instance, np.nan)[places] * scale
        if np.isnan(penalty).any():
            others = f"the other {instance.terms.places}"
            raise GoalError("penalty", f"give {others} a penalty too, as in {{default: 100}}")
        return penalty, by_place("reward", self.reward, instance, 0)[places] * scale

    def _rises(self, penalty: Floats, size: Floats) -> Rises | None:
        if self.spread:
            steps = np.full(len(_SPREAD_STEPS), _SPREAD_RISE)
            return Rises(np.outer(size, _SPREAD_STEPS), np.outer(penalty, steps))
        if not self.rising:
            return None
        beyond = [(rise.beyond or 0) + (rise.beyond_share or 0) * size for rise in self.rising]
        steps = np.diff([1, *(rise.times for rise in self.rising)])
        return Rises(np.column_stack(beyond), np.outer(penalty, steps))


class GoalOfTheClass(Goal):
    """A goal with one row for everyone together."""

    @model_validator(mode="after")
    def _check_one_row(self) -> Self:
        is_by_place = isinstance(self.penalty, dict) or isinstance(self.reward, dict)
        if is_by_place or self.places is not None or self.scale or self.spread:
            raise ValueError("this goal has one row for the class, so nothing in it goes by place")
        return self

    @staticmethod
    def _aim(name: str, subject: str, form: Form, counted: Flags | PairTable, bound: float) -> Aim:
        return Aim(name, subject, form, AT_LEAST, counted, bound, groups=WHOLE_CLASS)


class TwoSided(Goal):
    """A goal with a `_min` and a `_max`, which may be weighted apart."""

    side: Literal["min", "max"] | None = Field(default=None, description="One side alone.")

    @property
    def title(self) -> str:
        return f"{self.family}_{self.side}" if self.side else self.family

    @property
    def names(self) -> dict[str, str]:
        sides = [self.side] if self.side else ["min", "max"]
        return {f"{self.family}_{side}": self.family for side in sides}

    def stated_bound(self, name: str) -> float | None:
        """The bound that the options give for the measure `name`, or None if not one number."""
        return None


def by_place(
    option: str, given: float | Mapping[str, float], instance: Instance, rest: float
) -> Floats:
    """Expand an option, given as one number or a map by place, to a value for each place.

    Places that the map leaves out get its `default` entry, or `rest` if it has none.
    """
    if not isinstance(given, Mapping):
        return np.full(len(instance.places), float(given))
    named = {name: value for name, value in given.items() if key(name) != "default"}
    default = next((given[name] for name in given.keys() - named), rest)
    values = np.full(len(instance.places), float(default))
    for name, value in named.items():
        values[_place_index(option, name, instance)] = value
    return values


def _rows(aim: Aim, owners: tuple[str, ...], has_row: Flags) -> tuple[Ints, tuple[str, ...]]:
    """The row index of each place or person (NOWHERE if it has none), and the rows' labels."""
    groups = owners if aim.groups is None else np.broadcast_to(aim.groups, len(owners)).tolist()
    members = [owner for owner in np.flatnonzero(has_row).tolist() if groups[owner]]
    if aim.pooled:
        label = WHOLE_CLASS if aim.per_person else "+".join(sorted(owners[k] for k in members))
        groups = (label,) * len(owners)
    rows = {label: row for row, label in enumerate(dict.fromkeys(groups[k] for k in members))}
    row_of = np.full(len(owners), NOWHERE)
    row_of[members] = [rows[groups[owner]] for owner in members]
    return row_of, tuple(rows)


def _place_index(option: str, name: str, instance: Instance) -> int:
    try:
        return instance.places.index(name, instance.terms)
    except ValueError as error:
        raise GoalError(option, f"{quoted(name)} {error}") from None
