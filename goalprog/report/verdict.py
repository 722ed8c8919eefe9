"""An outcome in plain sentences."""

import math
from collections.abc import Iterator

from goalprog.analysis.replan import changes_sentence
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.exact import difference
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.methods.outcome import LevelOutcome, Outcome
from goalprog.words import listing, number, plural


def alarms(outcome: Outcome) -> list[str]:
    """What a reader must not overlook."""
    lines = [f"A hard rule is broken. {violation}." for violation in outcome.violations]
    if outcome.problem.any_degree and (cadets := outcome.ineligible):
        lines.append(
            f"INELIGIBLE: {plural(len(cadets), 'cadet')} got an AFSC that their degree "
            f"rules out: {listing(cadets)}."
        )
    if outcome.solved and outcome.status != "optimal":
        unproven: dict[str | None, list[str]] = {}
        for k, level in enumerate(outcome.levels, 1):
            if level.status != "optimal":
                unproven.setdefault(level.reason, []).append(f"level {k} ({proof(level)})")
        lines += [
            f"Not proven: {listing(levels, 3)}{f'. The cause: {reason}' if reason else ''}."
            for reason, levels in unproven.items()
        ]
        lines.append("This is the best assignment found.")
    return lines


def sentences(outcome: Outcome, with_goals: bool = True) -> list[str]:
    cohort = outcome.problem.cohort
    size = f"{plural(len(cohort.cadets), 'cadet')} and {plural(len(cohort.afscs), 'AFSC')}"
    lines = [f"An assignment of {size}, scored without solving."]
    if outcome.solved:
        proven = ", proven optimal" if outcome.status == "optimal" else ""
        lines = [f"An assignment of {size} by the {outcome.method} method{proven}."]
    if with_goals:
        lines += _goal_sentences(outcome)
    first, top, listed = (outcome.share_within(choices) for choices in (1, 3, math.inf))
    lines.append(
        f"{first:.0%} of cadets get their first choice, {top:.0%} one of their top three, "
        f"and {listed:.0%} one that they listed."
    )
    if outcome.first_tier is not None:
        early, late = int(outcome.first_tier.sum()), int((~outcome.first_tier).sum())
        lines.append(f"Pass 1 placed {plural(early, 'cadet')}, and pass 2 the other {late:,}.")
    if relaxed := [f"{m.measure.name} in {m.where} ({m.size})" for m in outcome.relaxed]:
        lines.append(f"Pass 1 had to relax {listing(relaxed, len(relaxed))}.")
    if cohort.published is not None:
        lines.append(changes_sentence(outcome))
    return lines


def _goal_sentences(outcome: Outcome) -> Iterator[str]:
    problem = outcome.problem
    judged = [m for m in problem.measures.values() if m.form != "objective" and m.labels]
    missed = [m for m in judged if outcome.misses(m)]
    if met := [m.name for m in judged if m not in missed]:
        yield (
            f"Met everywhere: {listing(problem.title(met).split(' + '), 20)}."
            if missed
            else "Every goal is met."
        )
    if missed:
        yield f"Missed: {'; '.join(f'{m.name} {_extent(outcome, m)}' for m in missed)}."


def _extent(outcome: Outcome, measure: Measure) -> str:
    """`in 3 AFSCs (61 cadets short)`."""
    misses = outcome.misses(measure)
    where = f"in {misses[0].where if len(misses) == 1 else plural(len(misses), 'AFSC')}"
    if not measure.counts_cadets:
        return where
    cadets = plural(sum(math.ceil(miss.shortfall) for miss in misses), "cadet")
    return f"{where} ({cadets} {'short' if measure.sense == AT_LEAST else 'over'})"


def proof(level: LevelOutcome) -> str:
    if level.status == "optimal":
        spent = difference(level.best, level.value)
        return (
            f"proven; later levels spent {number(spent)} of its tolerance"
            if spent > DEFAULT_GAP * abs(level.best)
            else "proven"
        )
    return (
        "no bound"
        if level.bound is None
        else f"at most {number(level.bound - level.value)} from the best"
    )
