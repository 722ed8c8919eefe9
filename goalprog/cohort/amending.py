"""Pins and targets that the priorities give in place of the tables' own."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from goalprog.arrays import Floats
from goalprog.cohort.cohort import NOWHERE, Afscs, Cohort
from goalprog.cohort.needs import Eligible, eligibility
from goalprog.errors import Findings
from goalprog.exact import denoise
from goalprog.words import quoted


def amended(
    cohort: Cohort,
    pins: Mapping[str, str | None],
    targets: Mapping[str, float],
    eligible: Eligible,
    place: Callable[[tuple[str, str]], str],
) -> Cohort:
    """`place` says where a pin or a target was written. Amending twice changes nothing more."""
    if not (pins or targets):
        return cohort
    findings, pinned, target = Findings(), cohort.cadets.pinned.copy(), cohort.afscs.target.copy()

    def find(code: str, at: tuple[str, str]) -> int:
        try:
            return cohort.afscs.index(code)
        except ValueError as error:
            findings.fault(place(at), f"{quoted(code)} {error}")
            return NOWHERE

    for code, count in targets.items():
        if "target" not in cohort.afscs.table.roles:
            findings.fault(place(("targets", code)), "the AFSC table has no targets to change")
        target[find(code, ("targets", code))] = count
    for name, afsc in pins.items():
        try:
            cadet = cohort.cadets.index(name)
            pinned[cadet] = NOWHERE if afsc is None else find(afsc, ("pins", name))
        except ValueError as error:
            findings.fault(place(("pins", name)), str(error))
    findings.raise_faults()

    afscs = _with_targets(cohort.afscs, target) if targets else cohort.afscs
    cohort = replace(cohort, cadets=replace(cohort.cadets, pinned=pinned), afscs=afscs)
    allowed = eligibility(cohort, eligible)
    for name, cadet in zip(pins, map(cohort.cadets.index, pins), strict=True):
        if pinned[cadet] != NOWHERE and not allowed[cadet, pinned[cadet]]:
            cause = f"cadet {name} is not eligible for {cohort.code(pinned[cadet])}"
            findings.fault(place(("pins", name)), cause)
    findings.raise_faults()
    return cohort


def _with_targets(afscs: Afscs, target: Floats) -> Afscs:
    """A limit follows its target just as it would if the table had been edited."""
    times, plus = afscs.limit_rule
    return replace(afscs, target=target, limit=denoise(times * target + plus))
