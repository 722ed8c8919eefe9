"""The Air Force's goals, methods, reader and columns, gathered for the general model."""

from collections.abc import Iterator, Mapping, Sequence, Set
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, cast

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from goalprog.airforce import charts, goals, remarks
from goalprog.airforce.goals import UsafaLimit, from_usafa, usafa_limited
from goalprog.airforce.reading.accessions import ACCESSIONS_GROUP
from goalprog.airforce.reading.folders import find_tables
from goalprog.airforce.reading.headers import is_air_force_header
from goalprog.airforce.reading.reader import CadetReader
from goalprog.airforce.thesis.classic import Classic, Original, Utility
from goalprog.airforce.thesis.tiered import Tiered
from goalprog.airforce.tiers import TIER_TABLE, Tier, tiers_at
from goalprog.domain import Domain
from goalprog.errors import Findings
from goalprog.goals.base import Goal
from goalprog.goals.catalogue import goals_in
from goalprog.goals.fields import Text
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.methods.assignment import Assignment
from goalprog.methods.method import Method
from goalprog.methods.problem import Problem
from goalprog.priorities.data import Data, Scale
from goalprog.priorities.schema import BasePriorities
from goalprog.reading.column_map import ColumnMap
from goalprog.reading.reader import Reader
from goalprog.report.pages.charts import Bars
from goalprog.report.wording.unused import Remark
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import find_header
from goalprog.terms import Terms

if TYPE_CHECKING:
    from goalprog.airforce.priorities import Priorities

_SETTINGS = ("usafa_limit", "share_of", "tiered_relax")
_DATA_KEYS = frozenset(["degrees", "percentile_scale", "unknown_degree"])
_NEEDS = frozenset(["tiers", "usafa", "percentile", "overclass"])
_WITHOUT_ACCESSIONS_GROUPS = ("0.1.0", "0.2.0")
"""The releases that did not enforce accessions groups. Their runs are read ignoring that column."""


class CadetData(Data):
    """Where the tables are, relative to this file, and how to read them."""

    degrees: str | None = Field(default=None, description="Each degree's tier for each AFSC.")
    percentile_scale: Scale | None = Field(default=None, description="What percentiles run to.")
    unknown_degree: Text | None = Field(
        default=None, description="The CIP code that stands in for any that the degree table lacks."
    )


class AirForce(Domain):
    goal_kinds = (*Domain.goal_kinds, *(kind for kind in goals_in(goals) if kind is not UsafaLimit))
    implied_kinds = (UsafaLimit, Utility)
    methods: ClassVar[Mapping[str, Method]] = {
        method.name: method
        for method in (*Domain.methods.values(), Tiered(), Classic(), Original())
    }
    data_model = CadetData
    roles = CadetReader.roles
    settings = (*_SETTINGS, "large", "eligible")
    unfamiliar_keys = _DATA_KEYS.union(_SETTINGS)
    may_be_off = ("usafa_limit",)

    def reader(
        self, data: Mapping[str, Any], needs: Set[str], terms: Terms, sheets: Sequence[Sheet]
    ) -> Reader:
        """Choose `CadetReader`, or the general reader if nothing points to the Air Force.

        The signs are the released spelling, or a setting, needed column, mapped role or header that
        only the Air Force has.
        """
        roles = data.get("columns") or ()
        has_settings = _DATA_KEYS & data.keys() or _NEEDS & needs
        if terms.is_neutral and not has_settings and all(map(Reader.roles.named, roles)):
            reader = super().reader(data, needs, terms, sheets)
            rows = (find_header(sheet.head, reader.people_layout).names for sheet in sheets)
            if not any(is_air_force_header(name) for row in rows for name in row):
                return reader
        return CadetReader(terms, ColumnMap.of(data, CadetReader.roles, terms))

    def find_tables(
        self, path: Path, findings: Findings, given: Mapping[str, Any]
    ) -> dict[str, Any]:
        return super().find_tables(path, findings, given) or find_tables(path, findings, given)

    def data_as_read_by(self, version: str, data: Mapping[str, Any]) -> Mapping[str, Any]:
        if version in _WITHOUT_ACCESSIONS_GROUPS:
            return {**data, "ignore": [*data.get("ignore", ()), ACCESSIONS_GROUP]}
        return data

    def eligibility_rule(self, instance: Instance, priorities: BasePriorities) -> str:
        """The setting `eligible`, or a substitute if it is `degree` and there are no tiers.

        Without tiers, people go where they are ranked, or else where they listed, or else anywhere.
        """
        if priorities.eligible != "degree" or TIER_TABLE in instance.pairs:
            return priorities.eligible
        return "listed" if instance.has_choices and "place_rank" not in instance.pairs else "all"

    def candidate_pairs(self, instance: Instance, priorities: BasePriorities) -> Pairs | None:
        if self.eligibility_rule(instance, priorities) == "degree":
            return instance.pairs[TIER_TABLE].pairs
        return super().candidate_pairs(instance, priorities)

    def implied_goals(self, instance: Instance, priorities: BasePriorities) -> list[Goal]:
        limit = cast("Priorities", priorities).usafa_limit
        is_limited = limit is not None and usafa_limited(instance).any()
        return [UsafaLimit(share=limit or 0, penalty=0, hard=True)] if is_limited else []

    def remarks(self, problem: Problem) -> Iterator[Remark]:
        return remarks.remarks(problem, cast("Priorities", problem.priorities))

    def person_columns(self, assignment: Assignment) -> dict[str, list[Any]]:
        instance, listing = assignment.problem.instance, assignment.listing
        letters = {tier.value: tier.name[0] for tier in Tier if TIER_TABLE in instance.pairs}
        tiers = np.where(listing.place == NOWHERE, NOWHERE, tiers_at(instance, listing))
        sources = instance.people.columns.get("source", np.full(len(instance.people), ""))
        percentiles = instance.people.numbers("percentile")[listing.person].tolist()
        return {
            "tier": list(map(letters.get, tiers.tolist())),
            "source": sources[listing.person].tolist(),
            "percentile": [None if value != value else value for value in percentiles],
        }

    def counted_in_places(self, assignment: Assignment) -> dict[str, NDArray[Any]]:
        instance, chosen, counted = assignment.problem.instance, assignment.chosen, {}
        if "source" in instance.people.columns:
            counted["usafa"] = from_usafa(instance)[chosen.person]
        for tier in (Tier.MANDATORY, Tier.DESIRED, Tier.PERMITTED) * (TIER_TABLE in instance.pairs):
            counted[tier.name.lower()] = tiers_at(instance, chosen) == tier
        return counted

    def averaged_in_places(self, assignment: Assignment) -> dict[str, NDArray[Any]]:
        percentile = assignment.problem.instance.people.columns.get("percentile")
        return {} if percentile is None else {"percentile": percentile[assignment.chosen.person]}

    def panels(self, assignment: Assignment) -> list[list[Bars]]:
        return charts.panels(assignment)
