"""An assignment in plain sentences."""

import math
from collections.abc import Iterator

from goalprog.analysis.causes import evident_causes
from goalprog.analysis.replan import changes
from goalprog.cohort.cohort import NOWHERE
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.exact import difference
from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment, LevelResult
from goalprog.methods.stable import envious, esteem
from goalprog.report import phrases
from goalprog.report.reasons import reason_text
from goalprog.words import listing, number, plural


def alarms(assignment: Assignment) -> list[str]:
    """What a reader must not overlook."""
    lines = [
        f"A hard rule is broken. {violation}."
        for violation in phrases.broken_rules(assignment.violations)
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


def sentences(assignment: Assignment, with_goals: bool = True) -> list[str]:
    cohort = assignment.problem.cohort
    size = f"{plural(len(cohort.cadets), 'cadet')} and {plural(len(cohort.afscs), 'AFSC')}"
    lines = [f"An assignment of {size}, scored without solving."]
    if assignment.solved:
        proven = ", proven optimal" if assignment.status == "optimal" else ""
        lines = [f"An assignment of {size} by the {assignment.method} method{proven}."]
    if with_goals:
        lines += _goal_sentences(assignment)
    if assignment.method == "stable":
        lines.append("It is a baseline: its goals are scored, and were not sought.")
    lines += _satisfaction(assignment)
    if assignment.first_tier is not None:
        early, late = int(assignment.first_tier.sum()), int((~assignment.first_tier).sum())
        lines.append(f"Pass 1 placed {plural(early, 'cadet')}, and pass 2 the other {late:,}.")
    if relaxed := list(map(phrases.missed, assignment.relaxed)):
        lines.append(f"Pass 1 had to relax {listing(relaxed, len(relaxed))}.")
    if cohort.published is not None:
        lines.append(_changes_sentence(assignment))
    return lines


def _satisfaction(assignment: Assignment) -> Iterator[str]:
    cadets = assignment.problem.cohort.cadets
    if unplaced := int((assignment.afsc_of == NOWHERE).sum()):
        yield f"{plural(unplaced, 'cadet')} {'is' if unplaced == 1 else 'are'} not placed."
    if cadets.rank.any():
        first, top, listed = (assignment.share_within(choices) for choices in (1, 3, math.inf))
        yield (
            f"{first:.0%} of cadets get their first choice, {top:.0%} one of their top three, "
            f"and {listed:.0%} one that they listed."
        )
    if (envy := envious(assignment)) is not None:
        if (placed := assignment.afsc_of != NOWHERE).any():
            yield (
                f"On average, an AFSC ranks those whom it gets above "
                f"{esteem(assignment)[placed].mean():.0%} of the others who could go there."
            )
        who = f"{plural(len(envy), 'cadet')} would" if len(envy) else "No cadet would"
        yield f"{who} rather have an AFSC that holds someone whom it ranks lower."


def distinct_causes(assignment: Assignment) -> list[tuple[str, str]]:
    """Each goal's evident causes, once however many AFSCs share them."""
    causes = evident_causes(assignment).items()
    return [*{(miss.measure.name, phrases.evident_cause(miss, why)): None for miss, why in causes}]


def _changes_sentence(assignment: Assignment) -> str:
    kinds = [change.kind for change in changes(assignment)]
    moved, joined, left = kinds.count("moves"), kinds.count("joins"), kinds.count("withdrew")
    counts = f"{plural(moved, 'cadet')} moved, {joined:,} joined and {left:,} withdrew"
    return f"Since the published assignment, {counts}."


def _goal_sentences(assignment: Assignment) -> Iterator[str]:
    problem = assignment.problem
    judged = [m for m in problem.measures.values() if m.form != "objective" and m.labels]
    missed = [m for m in judged if assignment.misses(m)]
    if met := [m.name for m in judged if m not in missed]:
        yield (
            f"Met everywhere: {listing(phrases.title(problem, met).split(' + '), 20)}."
            if missed
            else "Every goal is met."
        )
    if missed:
        yield f"Missed: {'; '.join(f'{m.name} {_extent(assignment, m)}' for m in missed)}."


def _extent(assignment: Assignment, measure: Measure) -> str:
    """`in 3 AFSCs (61 cadets short)`."""
    misses = assignment.misses(measure)
    where = f"in {misses[0].where if len(misses) == 1 else plural(len(misses), 'AFSC')}"
    if not measure.counts_cadets:
        return where
    cadets = plural(sum(math.ceil(miss.shortfall) for miss in misses), "cadet")
    return f"{where} ({cadets} {phrases.direction(measure)})"


def proof(level: LevelResult, sought: bool = True) -> str:
    if not sought:
        return "only scored"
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
