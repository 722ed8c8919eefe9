"""The goals of the thesis, with its equation numbers, and two more."""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from goalprog.arrays import Flags, Floats
from goalprog.cohort.cohort import Cohort, Tier
from goalprog.goals.base import Aim, Conventions, Goal, GoalError, by_afsc
from goalprog.goals.fields import Amount, AmountByAfsc, Share
from goalprog.goals.measure import AT_LEAST, AT_MOST
from goalprog.words import listing


class Target(Goal):
    """Each AFSC gets at least its target (4c)."""

    family = "target"
    reads = frozenset(["target"])

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        yield Aim(self.family, "cadets", "count", AT_LEAST, True, cohort.afscs.target)


class Overclass(Goal):
    """Each AFSC gets at most its overclassification limit (4d)."""

    family = "overclass"
    default: Amount | None = Field(default=None, description="The factor for AFSCs that have none.")

    @property
    def needs(self) -> set[str]:
        return super().needs if self.default is None else {"target"}

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        limit = cohort.afscs.limit
        if self.default is not None:
            limit = np.where(np.isnan(limit), self.default * cohort.afscs.target, limit)
        yield Aim(self.family, "cadets", "count", AT_MOST, True, limit)


class Cap(Goal):
    """No AFSC gets more than a fixed number of cadets. Hard unless it is told otherwise."""

    family = "cap"
    hard: bool = Field(default=True, description="Forbid any miss.")
    limit: AmountByAfsc | None = Field(
        default=None, description="In cadets, in place of the cap column."
    )

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        stated = by_afsc("limit", {} if self.limit is None else self.limit, cohort.afscs, np.nan)
        limit = np.where(np.isnan(stated), cohort.afscs.cap, stated)
        yield Aim(self.family, "cadets", "count", AT_MOST, True, limit)


class Mandatory(Goal):
    """Enough cadets hold a mandatory degree (4e)."""

    family = "mandatory"
    reads = frozenset(["tiers"])

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        yield _tier_aim(self.family, "mandatory_min", Tier.MANDATORY, cohort, conventions)


class Permitted(Goal):
    """Few enough cadets hold a merely permitted degree (4h)."""

    family = "permitted"
    reads = frozenset(["tiers"])

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        yield _tier_aim(self.family, "permitted_max", Tier.PERMITTED, cohort, conventions)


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


class Desired(TwoSided):
    """The number of desired degrees stays within its bounds (4f, 4g)."""

    family = "desired"
    reads = frozenset(["tiers"])

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        for name in self.names:
            yield _tier_aim(name, name, Tier.DESIRED, cohort, conventions)


class Balance(TwoSided):
    """With `afscs`, an AFSC that sets no bound gets the thesis's."""

    usual: ClassVar[tuple[float, float]]
    min: Share | None = Field(default=None, description="In place of the table's lower bounds.")
    max: Share | None = Field(default=None, description="In place of the table's upper bounds.")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max")
        return self

    def _bound(self, name: str, cohort: Cohort) -> Floats:
        lower = name.endswith("_min")
        bound, stated = cohort.afscs.bounds[name], self.min if lower else self.max
        if self.afscs is not None:
            bound = np.where(np.isnan(bound), self.usual[0 if lower else 1], bound)
        return bound if stated is None else np.where(np.isnan(bound), np.nan, stated)


class Usafa(Balance):
    """The number of Academy cadets stays within its bounds (4j, 4k)."""

    family = "usafa"
    usual = (0.2, 0.4)
    reads = frozenset(["source"])

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        usafa, of = cohort.cadets.usafa, conventions.share_of or "target"
        for name in self.names:
            yield _share(
                name, "USAFA cadets", _sense(name), usafa, self._bound(name, cohort), of, cohort
            )


class Percentile(Balance):
    """The average class percentile stays within its bounds (4m, 4n)."""

    family = "percentile"
    usual = (0.35, 0.65)
    reads = frozenset(["percentile"])

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        merit = cohort.cadets.percentile
        for name in self.names:
            sense, bound = _sense(name), self._bound(name, cohort)
            if conventions.percentile_of == "target":  # 5h, 5i
                yield Aim(name, "percentile", "total", sense, merit, bound * cohort.afscs.target)
            else:
                yield Aim(name, "percentile", "average", sense, merit, bound)


class Preference(Goal):
    """Enough of each AFSC's cadets listed it (4i)."""

    family = "preference"
    share: Share = Field(
        default=0.5, description="The share of an AFSC's cadets who should have listed it."
    )

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        require_preferences(cohort)
        listed = cohort.cadets.rank > 0
        yield Aim(self.family, "cadets who listed it", "share", AT_LEAST, listed, self.share)


class PreferenceOrder(Goal):
    """Cadets get the AFSCs that they gave the most weight (4a). It has a reward and no miss."""

    family = "preference_order"

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        require_preferences(cohort)
        yield Aim(self.family, "preference weight", "objective", AT_LEAST, cohort.cadets.weight, 0)


class FewestMoves(Goal):
    """Cadets keep the AFSC of a published assignment. Each one who moves is a unit missed."""

    family = "fewest_moves"

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        if cohort.published is None:
            raise GoalError("", "it needs an assignment to keep to; name one as data.published")
        stays = cohort.published_places()[:, None] == np.arange(len(cohort.afscs))
        subject = "cadets of the published assignment"
        yield Aim(self.family, subject, "count", AT_LEAST, stays, stays.sum(axis=0).astype(float))


def require_preferences(cohort: Cohort) -> None:
    if unread := cohort.cadets.unread_choices:
        advice = "If so, map it under data.columns, as pref_1; if not, list it under data.ignore"
        raise GoalError("", f"no preference was read; is {listing(unread)} one? {advice}")


def _sense(column: str) -> int:
    return AT_LEAST if column.endswith("_min") else AT_MOST


def _tier_aim(name: str, column: str, tier: Tier, cohort: Cohort, conventions: Conventions) -> Aim:
    subject, holds = f"cadets with a {tier.name.lower()} degree", cohort.cadets.tier == tier
    of = conventions.share_of or cohort.afscs.degree_shares_of
    return _share(name, subject, _sense(column), holds, cohort.afscs.bounds[column], of, cohort)


def _share(
    name: str, subject: str, sense: int, counted: Flags, share: Floats, of: str, cohort: Cohort
) -> Aim:
    if of == "assigned":
        return Aim(name, subject, "share", sense, counted, share)
    if "target" not in cohort.afscs.table.roles and not np.isnan(share).all():
        raise GoalError("", "its shares are of the targets; add those, or `share_of: assigned`")
    return Aim(name, subject, "count", sense, counted, share * cohort.afscs.target)
