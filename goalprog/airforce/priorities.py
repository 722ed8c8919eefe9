"""Priorities with the Air Force's settings. This is the class that the public interface offers."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from goalprog.airforce.domain import AirForce
from goalprog.airforce.tiers import BY_DEGREE
from goalprog.goals.aim import Conventions
from goalprog.goals.fields import AnyCase, Share
from goalprog.priorities.schema import BasePriorities

MethodName = Literal["weighted", "lexicographic", "tiered", "classic", "original", "stable"]


class Priorities(BasePriorities):
    """Everything in a priorities file but its data."""

    domain = AirForce()

    method: Annotated[MethodName, AnyCase] = "lexicographic"
    eligible: Annotated[Literal["degree", "listed", "all"], AnyCase] = Field(
        default="degree", description="Where a person may go: by degree, where listed, or anywhere."
    )
    usafa_limit: Share | None = Field(
        default=0.05,
        description="The hard limit on the USAFA share of all usafa_limited AFSCs together.",
    )
    share_of: Annotated[Literal["target", "assigned"], AnyCase] | None = Field(
        default=None, description="What the degree and USAFA shares are shares of."
    )
    tiered_relax: bool = Field(
        default=True,
        description="Relax an infeasible first tier as little as possible, instead of failing.",
    )

    @property
    def conventions(self) -> Conventions:
        return replace(super().conventions, share_of=self.share_of)

    @property
    def needs(self) -> set[str]:
        return super().needs.union([BY_DEGREE] * (self.eligible == "degree"))
