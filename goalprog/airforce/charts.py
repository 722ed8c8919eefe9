"""The charts of degree tiers, percentile and USAFA share."""

import numpy as np

from goalprog.airforce.goals import from_usafa
from goalprog.airforce.tiers import TIER_TABLE, Tier, tiers_at
from goalprog.arrays import Floats
from goalprog.methods.assignment import Assignment
from goalprog.report.pages.charts import Bars, ByPlace, Series
from goalprog.words import percent

_TIER_STYLES = dict(zip(reversed(Tier), ["dark", "main", "pale", "light", "alarm"], strict=True))
_TIERS_ALWAYS_SHOWN = 3


def panels(assignment: Assignment) -> list[list[Bars]]:
    instance, by_afsc = assignment.problem.instance, ByPlace(assignment)
    tiers = [_tiers(by_afsc)] if TIER_TABLE in instance.pairs else []
    balances = [_percentile(by_afsc)] if "percentile" in instance.people.columns else []
    balances += [_usafa(by_afsc)] if from_usafa(instance).any() else []
    return [panel for panel in (tiers, balances) if panel]


def _tiers(by_afsc: ByPlace) -> Bars:
    tiers = tiers_at(by_afsc.instance, by_afsc.assignment.chosen)
    counts = {tier: by_afsc.total(tiers == tier) for tier in _TIER_STYLES}
    shown = [tier for k, tier in enumerate(counts) if k < _TIERS_ALWAYS_SHOWN or counts[tier].any()]
    return Bars(
        title=f"Degree tiers by {by_afsc.terms.place}",
        caption="Shares of those assigned, and their numbers.",
        labels=by_afsc.places.ids,
        bars=[
            Series(tier.name.lower(), _TIER_STYLES[tier], counts[tier] / by_afsc.divisor)
            for tier in shown
        ],
        notes=[
            "/".join(f"{count:.0f}" for count in row)
            for row in zip(*map(counts.get, shown), strict=True)
        ],
        missed=by_afsc.missed("mandatory", "desired", "permitted"),
        percent=True,
    )


def _percentile(by_afsc: ByPlace) -> Bars:
    names = "percentile_min", "percentile_max"
    bounds = [by_afsc.bound(name, by_afsc.places.numbers(name), as_ratio=True) for name in names]
    merit = by_afsc.instance.people.numbers("percentile")[by_afsc.assignment.chosen.person]
    average = Series("average", "main", by_afsc.total(merit) / by_afsc.divisor)
    return _balance(by_afsc, "percentile", "Average percentile", average, bounds)


def _usafa(by_afsc: ByPlace) -> Bars:
    """The chart of USAFA shares. Like the bounds, they are of the target or of those assigned."""
    of_assigned = by_afsc.assignment.problem.priorities.conventions.share_of == "assigned"
    base = by_afsc.divisor if of_assigned else np.maximum(by_afsc.places.target, 1)
    names = "usafa_min", "usafa_max"
    bounds = [by_afsc.bound(name, by_afsc.places.numbers(name) * base) / base for name in names]
    name = (
        f"USAFA {by_afsc.terms.people}, "
        f"as a share of {'those assigned' if of_assigned else 'the target'}"
    )
    count = by_afsc.total(from_usafa(by_afsc.instance)[by_afsc.assignment.chosen.person])
    return _balance(by_afsc, "usafa", "USAFA share", Series(name, "main", count / base), bounds)


def _balance(
    by_afsc: ByPlace, family: str, title: str, series: Series, bounds: list[Floats]
) -> Bars:
    is_bounded = ~np.isnan(bounds).all(axis=0)
    shown = np.flatnonzero(is_bounded | ~is_bounded.any())
    caption = "The {places} that have bounds." if is_bounded.any() else "No {place} has bounds."
    return Bars(
        title=title,
        caption=by_afsc.terms.fill(caption),
        labels=[by_afsc.places.ids[place] for place in shown],
        bars=[series._replace(values=series.values[shown])],
        marks=[
            Series("minimum", "lower", bounds[0][shown]),
            Series("maximum", "upper", bounds[1][shown]),
        ],
        notes=list(map(percent, series.values[shown])),
        missed=by_afsc.missed(family)[shown],
        percent=True,
    )
