"""An assignment in plain sentences."""

import math
from collections.abc import Iterator

import numpy as np

from goalprog.analysis.replan import changes
from goalprog.goals.builtin.sizes import MinSize, Open
from goalprog.methods.assignment import Assignment, LevelResult
from goalprog.methods.two_sided import envious, standing_with_places
from goalprog.priorities.schema import BasePriorities
from goalprog.report.wording import phrases
from goalprog.report.wording.figures import lowest_choice
from goalprog.report.wording.reasons import reason_text
from goalprog.words import listing, number, ordinal, percent, plural

_FINEST_SHARE = 10**5
"""A gap is rounded up to one part in this many."""
_WIDEST_GAP_AS_A_SHARE = 0.1
"""A wider gap is given as a value and a bound, since "within 90%" sounds close."""


def alarms(assignment: Assignment) -> list[str]:
    """The prominent warnings about a result: broken rules, the method's alarms, unproven levels."""
    problem = assignment.problem
    broken = phrases.broken_rules(assignment.violations, problem.terms, problem.titles.of)
    lines = [
        *(f"A hard rule is broken. {rule}." for rule in broken),
        *problem.method.alarms(assignment),
    ]
    if assignment.was_optimised and assignment.status != "optimal":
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
    problem, instance, terms = (
        assignment.problem,
        assignment.problem.instance,
        assignment.problem.terms,
    )
    size = (
        f"{terms.count_people(len(instance.people))} and {terms.count_places(len(instance.places))}"
    )
    lines = [f"An assignment of {size}, scored without solving."]
    if assignment.solved:
        proven = ", proven optimal" if assignment.status == "optimal" else ""
        lines = [f"An assignment of {size} by the {assignment.method_name} method{proven}."]
        lines += problem.method.remarks(assignment)
    lines += _satisfaction(assignment)
    if instance.published is not None:
        lines.append(_changes_sentence(assignment))
    return [*lines, *_amendments(problem.priorities)]


def _amendments(priorities: BasePriorities) -> Iterator[str]:
    if targets := [f"{place} at {number(target)}" for place, target in priorities.targets.items()]:
        yield f"The priorities set the target of {listing(targets)}."
    if pins := [f"{person} to {place}" for person, place in priorities.pins.items() if place]:
        yield f"The priorities pin {listing(pins)}."


def _satisfaction(assignment: Assignment) -> Iterator[str]:
    terms = assignment.problem.terms
    instance = assignment.problem.instance
    if instance.people.get_several:
        yield _loads(assignment)
    elif unplaced := assignment.unplaced:
        yield f"{terms.count_people(unplaced)} {'is' if unplaced == 1 else 'are'} not placed."
    if instance.has_choices:
        first, top, listed = (percent(assignment.share_within(k)) for k in (1, 3, math.inf))
        if not instance.people.get_several:
            yield (
                f"{first} of {terms.people} get their first choice, {top} one of their top three, "
                f"and {listed} one that they listed."
            )
        elif len(assignment.chosen):
            yield (
                f"Of these seats, {first} are a first choice, "
                f"{top} are ranked 1 to 3, and {listed} were listed."
            )
    if lowest := lowest_choice(assignment):
        yield f"The lowest choice that anyone gets is their {ordinal(lowest)}."
    if (envy := envious(assignment)) is not None:
        if len(assignment.chosen):
            yield (
                f"On average, {terms.a_place} ranks those whom it gets above "
                f"{percent(standing_with_places(assignment).mean())} "
                "of the others who could go there."
            )
        who = terms.count_people(len(envy)) if len(envy) else f"No {terms.person}"
        yield f"{who} would rather have {terms.a_place} that holds someone whom it ranks lower."
    if assignment.problem.has_goal(MinSize) or assignment.problem.has_goal(Open):
        used = np.count_nonzero(assignment.totals())
        yield (
            f"{used:,} of the {terms.count_places(len(instance.places))} "
            f"{'is' if used == 1 else 'are'} open."
        )


def _loads(assignment: Assignment) -> str:
    terms, counts = assignment.problem.terms, assignment.place_counts
    least, most = int(counts.min()), terms.count_places(counts.max())
    each = most if least == counts.max() else f"from {least:,} to {most}"
    without = (
        f" {terms.count_people(assignment.unplaced)} "
        f"{'gets' if assignment.unplaced == 1 else 'get'} none."
    )
    return (
        f"{plural(len(assignment.chosen), 'seat')} filled: each {terms.person} gets {each}."
        + without * (least == 0)
    )


def _changes_sentence(assignment: Assignment) -> str:
    kinds = [change.kind for change in changes(assignment)]
    moved, joined, left = kinds.count("moves"), kinds.count("joins"), kinds.count("withdrew")
    counts = (
        f"{assignment.problem.terms.count_people(moved)} moved, "
        f"{joined:,} joined and {left:,} withdrew"
    )
    return f"Since the published assignment, {counts}."


def proof(level: LevelResult, was_optimised: bool = True) -> str:
    if not was_optimised:
        return "only scored"
    if level.status == "optimal":
        return "proven" + "; later levels spent some of its tolerance" * level.spent_tolerance
    if level.bound is None:
        return "no bound"
    gap = (level.bound - level.value) / (max(abs(level.bound), abs(level.value)) or 1)
    if gap > _WIDEST_GAP_AS_A_SHARE:
        return f"at {number(level.value)}, with a bound of {number(level.bound)}"
    return f"within {number(math.ceil(gap * _FINEST_SHARE) * 100 / _FINEST_SHARE)}% of the best"
