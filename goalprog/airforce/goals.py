"""The goals of the thesis that only cadets have, with its equation numbers."""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from goalprog.airforce.reading.afsc_table import degree_shares_of
from goalprog.airforce.tiers import TIER_TABLE, Tier
from goalprog.arrays import Flags, Floats
from goalprog.goals.aim import Aim, Conventions, GoalError
from goalprog.goals.base import Goal, TwoSided, Wording
from goalprog.goals.builtin.preferences import PlacePreference
from goalprog.goals.builtin.sizes import SizeLimit
from goalprog.goals.fields import Amount, Share
from goalprog.goals.measure import AT_LEAST, AT_MOST
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import PairTable


class Overclass(SizeLimit):
    """Each AFSC gets at most its overclassification limit (4d)."""

    family = "overclass"
    wording = Wording("Overclass limits", "No {place} goes over its limit.", "over the limit")
    reads = frozenset(["overclass"])
    default: Amount | None = Field(default=None, description="The factor for AFSCs that have none.")

    @property
    def needs(self) -> set[str]:
        return super().needs.union(["target"] * (self.default is not None))

    @property
    def target_factors(self) -> tuple[str, ...]:
        return ("default",)

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        limit = instance.places.numbers("limit")
        if self.default is not None:
            limit = np.where(np.isnan(limit), self.default * instance.places.target, limit)
        yield Aim(self.family, "{people}", "count", AT_MOST, True, limit)


class Mandatory(Goal):
    """Enough cadets hold a mandatory degree (4e)."""

    family = "mandatory"
    wording = Wording(
        "Mandatory degrees",
        "Each {place} gets enough {people} with a mandatory degree.",
        "short of the mandatory-degree minimum",
    )
    reads = frozenset(["tiers"])

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        yield _tier_aim(self.family, "mandatory_min", Tier.MANDATORY, instance, conventions)


class Desired(TwoSided):
    """The number of desired degrees stays within its bounds (4f, 4g)."""

    family = "desired"
    wording = Wording(
        "Desired degrees",
        "Each {place} gets neither too few nor too many desired degrees.",
        {
            "desired_min": "short of the desired-degree minimum",
            "desired_max": "over the desired-degree maximum",
        },
    )
    reads = frozenset(["tiers"])

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        for name in self.names:
            yield _tier_aim(name, name, Tier.DESIRED, instance, conventions)


class Permitted(Goal):
    """Few enough cadets hold a merely permitted degree (4h)."""

    family = "permitted"
    wording = Wording(
        "Permitted degrees",
        "No {place} gets too many {people} whose degree is merely permitted.",
        "over the permitted-degree limit",
    )
    reads = frozenset(["tiers"])

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        yield _tier_aim(self.family, "permitted_max", Tier.PERMITTED, instance, conventions)


class Balance(TwoSided):
    """Where the goal names its AFSCs, one that sets no bound gets the thesis's."""

    usual: ClassVar[tuple[float, float]]
    min: Share | None = Field(default=None, description="In place of the table's lower bounds.")
    max: Share | None = Field(default=None, description="In place of the table's upper bounds.")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max")
        return self

    def stated_bound(self, name: str) -> float | None:
        return self.min if name.endswith("_min") else self.max

    def _bound(self, name: str, instance: Instance) -> Floats:
        bound, stated = instance.places.numbers(name), self.stated_bound(name)
        if self.places is not None:
            bound = np.where(np.isnan(bound), self.usual[name.endswith("_max")], bound)
        return bound if stated is None else np.where(np.isnan(bound), np.nan, stated)


class Usafa(Balance):
    """The number of Academy cadets stays within its bounds (4j, 4k)."""

    family = "usafa"
    wording = Wording(
        "USAFA balance",
        "Each {place} gets neither too few nor too many USAFA {people}.",
        {"usafa_min": "short of the USAFA minimum", "usafa_max": "over the USAFA maximum"},
    )
    usual = (0.2, 0.4)
    reads = frozenset(["source", "usafa"])

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        counted, of = from_usafa(instance), conventions.share_of or "target"
        for name in self.names:
            bound = self._bound(name, instance)
            yield _share(name, "USAFA {people}", _sense(name), counted, bound, of, instance)


class Percentile(Balance):
    """The average class percentile stays within its bounds (4m, 4n)."""

    family = "percentile"
    wording = Wording(
        "Percentile balance",
        "Each {place}'s average percentile is neither too low nor too high.",
        {
            "percentile_min": "below the percentile minimum",
            "percentile_max": "above the percentile maximum",
        },
    )
    usual = (0.35, 0.65)
    reads = frozenset(["percentile"])

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        merit = instance.people.numbers("percentile")
        for name in self.names:
            sense, bound = _sense(name), self._bound(name, instance)
            if conventions.average_of == "target":  # 5h, 5i
                yield Aim(name, "percentile", "total", sense, merit, bound * instance.places.target)
            else:
                yield Aim(name, "percentile", "average", sense, merit, bound)


class AfscPreference(PlacePreference):
    """The AFSCs get the cadets whom they score highest. It has a reward and no miss."""

    family = "afsc_preference"


class UsafaLimit(Goal):
    """Few USAFA cadets go to the limited AFSCs together (4l). It is the setting `usafa_limit`."""

    family = "usafa_limit"
    wording = Wording("USAFA limit", missed="over the USAFA limit")
    reads = frozenset(["source"])
    share: Share

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        bound = np.where(usafa_limited(instance), self.share, np.nan)
        yield Aim(
            self.family,
            "USAFA {people}",
            "share",
            AT_MOST,
            from_usafa(instance),
            bound,
            pooled=True,
        )


def from_usafa(instance: Instance) -> Flags:
    return np.asarray(
        instance.people.columns.get("source", np.full(len(instance.people), "")) == "USAFA"
    )


def usafa_limited(instance: Instance) -> Flags:
    return np.asarray(instance.places.numbers("usafa_limited") == 1)


def _sense(column: str) -> int:
    return AT_LEAST if column.endswith("_min") else AT_MOST


def _tier_aim(
    name: str, column: str, tier: Tier, instance: Instance, conventions: Conventions
) -> Aim:
    subject = f"{{people}} with a {tier.name.lower()} degree"
    holds = instance.pairs[TIER_TABLE].map(lambda tiers: tiers == tier)
    of = conventions.share_of or degree_shares_of(instance.places)
    return _share(
        name, subject, _sense(column), holds, instance.places.numbers(column), of, instance
    )


def _share(
    name: str,
    subject: str,
    sense: int,
    counted: Flags | PairTable,
    share: Floats,
    of: Literal["target", "assigned"],
    instance: Instance,
) -> Aim:
    if of == "assigned":
        return Aim(name, subject, "share", sense, counted, share)
    if "target" not in instance.places.columns and not np.isnan(share).all():
        raise GoalError("", "its shares are of the targets; add those, or `share_of: assigned`")
    return Aim(name, subject, "count", sense, counted, share * instance.places.target)
