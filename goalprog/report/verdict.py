"""An assignment in plain sentences."""

import math
from collections.abc import Iterator

from goalprog.analysis.replan import changes
from goalprog.cohort.cohort import NOWHERE
from goalprog.methods.assignment import Assignment, LevelResult
from goalprog.methods.stable import envious, esteem
from goalprog.priorities.schema import Priorities
from goalprog.report import phrases
from goalprog.report.reasons import reason_text
from goalprog.words import listing, number, percent, plural

_FINEST_SHARE = 10**5
"""A gap is rounded up to one part in this many."""


def alarms(assignment: Assignment) -> list[str]:
    """What a reader must not overlook."""
    lines = [
        f"A hard rule is broken. {violation}."
        for violation in phrases.broken_rules(
            assignment.violations, assignment.problem.priorities.title
        )
    ]
    if assignment.problem.any_degree and (cadets := assignment.ineligible):
        lines.append(
            f"INELIGIBLE: {plural(len(cadets), 'cadet')} got an AFSC that their degree "
            f"rules out: {listing(cadets)}."
        )
    if assignment.sought and assignment.status != "optimal":
        unproven: dict[str | None, list[str]] = {}
        for k, level in enumerate(assignment.levels, 1):
            if level.status != "optimal":
                unproven.setdefault(reason_text(level.reason), []).append(
                    f"level {k} ({proof(level)})"
                )
        lines += [
            f"Not proven: {listing(levels, 3)}{f'. The cause: {reason}' if reason else ''}."
            for reason, levels in unproven.items()
        ]
        lines.append("This is the best assignment found.")
    return lines


def sentences(assignment: Assignment) -> list[str]:
    cohort = assignment.problem.cohort
    size = f"{plural(len(cohort.cadets), 'cadet')} and {plural(len(cohort.afscs), 'AFSC')}"
    lines = [f"An assignment of {size}, scored without solving."]
    if assignment.solved:
        proven = ", proven optimal" if assignment.status == "optimal" else ""
        lines = [f"An assignment of {size} by the {assignment.method} method{proven}."]
    if assignment.method == "stable":
        lines.append("It is a baseline: its goals are scored, and were not sought.")
    lines += _satisfaction(assignment)
    if assignment.first_tier is not None:
        early, late = int(assignment.first_tier.sum()), int((~assignment.first_tier).sum())
        lines.append(f"Pass 1 placed {plural(early, 'cadet')}, and pass 2 the other {late:,}.")
    if relaxed := [phrases.missed(assignment.problem, miss) for miss in assignment.relaxed]:
        lines.append(f"Pass 1 had to relax {listing(relaxed, len(relaxed))}.")
    if cohort.published is not None:
        lines.append(_changes_sentence(assignment))
    return [*lines, *_amendments(assignment.problem.priorities)]


def _amendments(priorities: Priorities) -> Iterator[str]:
    if targets := [f"{code} at {number(own)}" for code, own in priorities.targets.items()]:
        yield f"The priorities set the target of {listing(targets)}."
    if pins := [f"{cadet} to {code}" for cadet, code in priorities.pins.items() if code]:
        yield f"The priorities pin {listing(pins)}."


def _satisfaction(assignment: Assignment) -> Iterator[str]:
    cadets = assignment.problem.cohort.cadets
    if unplaced := assignment.unplaced:
        yield f"{plural(unplaced, 'cadet')} {'is' if unplaced == 1 else 'are'} not placed."
    if cadets.rank.any():
        first, top, listed = (percent(assignment.share_within(k)) for k in (1, 3, math.inf))
        yield (
            f"{first} of cadets get their first choice, {top} one of their top three, "
            f"and {listed} one that they listed."
        )
    if (envy := envious(assignment)) is not None:
        if (placed := assignment.afsc_of != NOWHERE).any():
            yield (
                f"On average, an AFSC ranks those whom it gets above "
                f"{percent(esteem(assignment)[placed].mean())} of the others who could go there."
            )
        who = f"{plural(len(envy), 'cadet')} would" if len(envy) else "No cadet would"
        yield f"{who} rather have an AFSC that holds someone whom it ranks lower."


def _changes_sentence(assignment: Assignment) -> str:
    kinds = [change.kind for change in changes(assignment)]
    moved, joined, left = kinds.count("moves"), kinds.count("joins"), kinds.count("withdrew")
    counts = f"{plural(moved, 'cadet')} moved, {joined:,} joined and {left:,} withdrew"
    return f"Since the published assignment, {counts}."


def proof(level: LevelResult, sought: bool = True) -> str:
    if not sought:
        return "only scored"
    if level.status == "optimal":
        return "proven" + "; later levels spent some of its tolerance" * level.spent_tolerance
    if level.bound is None:
        return "no bound"
    gap = (level.bound - level.value) / (max(abs(level.bound), abs(level.value)) or 1)
    return f"within {number(math.ceil(gap * _FINEST_SHARE) * 100 / _FINEST_SHARE)}% of the best"
