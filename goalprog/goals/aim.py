"""`Aim`: a goal's requirement before weights, which is all that a new goal must define."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from goalprog.arrays import Floats
from goalprog.goals.measure import AT_LEAST, AT_MOST, Form
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import PairTable
from goalprog.spellings import ReleasedAttributes
from goalprog.words import listing


class GoalError(ValueError):
    """Raised when a goal does not fit the tables. Its args are (option, cause) or (cause,)."""


@dataclass(frozen=True)
class Conventions(ReleasedAttributes):
    """The settings that apply to all goals at once."""

    large: float = 40
    whole_people: bool = False
    share_of: Literal["target", "assigned"] | None = None
    average_of: Literal["target", "assigned"] = "assigned"


class Aim(NamedTuple):
    """One side of a goal: a row for each place, or for each person.

    Attributes:
        name: The goal's `family`, or the name of this side of it.
        subject: What is added up, as it reads after a number: `{people} who put it first`. The
            slots `{people}` and `{places}` take the user's nouns.
        form: `count` or `total` compares each row's sum with its bound. `share` or `average` first
            divides it by the number of pairs chosen. `objective` has a reward and no miss.
        sense: AT_LEAST or AT_MOST.
        amounts: What a chosen pair adds: one number, one for each person, a table of pairs, or an
            array of people by places. Those of a count or a share are true or false.
        bound: One number, or one for each place (or person) with NaN where there is no row.
        pooled: One row over all its places (or people) together.
        groups: A name for each place (or person). Those with the same name share a row, and one
            with an empty name has none.
        per_person: The rows are the people's, and not the places'.
        if_used: What a place adds to its row once, if it has anybody at all (or a person, if they
            have any place). One number, or one for each. The goal then gets a binary for each.
        unless_empty: A place with nobody (or a person with no place) meets its row, whatever the
            bound. This too takes a binary for each.
    """

    name: str
    subject: str
    form: Form
    sense: int
    amounts: ArrayLike | PairTable
    bound: ArrayLike
    pooled: bool = False
    groups: Sequence[str] | str | None = None
    per_person: bool = False
    if_used: ArrayLike | None = None
    unless_empty: bool = False


def checked_numbers(aim: Aim, instance: Instance) -> tuple[PairTable | NDArray[Any], Floats]:
    """Validate an aim, and return its amounts and its bound for each place or person.

    The amounts have the shape that `Measure` takes. Raises GoalError if the aim is malformed.
    """
    sizes, terms = (len(instance.people), len(instance.places)), instance.terms
    owners, owner = (sizes[0], terms.person) if aim.per_person else (sizes[1], terms.place)
    amounts: PairTable | NDArray[Any]
    if isinstance(aim.amounts, PairTable):
        amounts, values, has_shape = aim.amounts, aim.amounts.values, True
    else:
        values = np.asarray(aim.amounts)
        amounts = values = values.reshape(-1, 1) if values.ndim < 2 else values
        has_shape = values.shape in product([1, sizes[0]], [1, sizes[1]])
    bound, is_counted = np.asarray(aim.bound, float), aim.form in ("count", "share")
    for is_right, cause in [
        (aim.form in get_args(Form), f"its form must be one of {listing(get_args(Form))}"),
        (aim.sense in (AT_LEAST, AT_MOST), "its sense must be AT_LEAST or AT_MOST"),
        (has_shape, f"its amounts must be by {terms.person}"),
        (bound.shape in [(), (owners,)], f"its bound must be one number, or one for each {owner}"),
        (
            aim.bound is not None and not np.isinf(bound).any(),
            "its bound must be finite, or NaN where there is none",
        ),
        (
            values.dtype.kind in "biuf" and np.isfinite(values).all(),
            "its amounts must be finite numbers",
        ),
        (aim.form != "share" or not (bound > 1).any(), "a share's bound runs from 0 to 1"),
        (
            not is_counted or values.dtype == bool or np.isin(values, (0, 1)).all(),
            "the amounts of a count or a share are true or false; use total or average for others",
        ),
        (
            aim.if_used is None
            or (np.shape(aim.if_used) in [(), (owners,)] and aim.form not in ("share", "average")),
            f"if_used is one number or one for each {owner}, and is not for a share or an average",
        ),
        (
            not aim.unless_empty
            or (
                aim.form in ("count", "total")
                and not aim.pooled
                and aim.groups is None
                and aim.if_used is None
            ),
            f"unless_empty is for a count or a total with a row for each {owner}, without if_used",
        ),
    ]:
        if not is_right:
            raise GoalError("", cause)
    return amounts, np.broadcast_to(bound, owners)
