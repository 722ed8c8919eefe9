"""Why a goal was missed, and why a cadet did not get a better choice."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.sparse import csr_array

from goalprog.analysis.blame import Blame, split_miss
from goalprog.analysis.causes import EvidentCause, evident_causes
from goalprog.analysis.what_if import WhatIf, insist
from goalprog.clock import Clock
from goalprog.cohort.cohort import NOWHERE
from goalprog.engine.model.rows import Rows
from goalprog.errors import refuse
from goalprog.exact import exact
from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment, Miss
from goalprog.methods.ordered import History
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool

Cause: TypeAlias = Literal[
    "supply",
    "hard_rules",
    "ineligible",
    "pinned",
    "outranked",
    "earlier_level",
    "outweighed",
    "level",
    "tolerance",
    "tie",
    "unproven",
    "unsettled",
]


@dataclass(frozen=True, eq=False)
class WhyMissed:
    miss: Miss
    cause: Cause
    blame: Blame
    evident: EvidentCause | None
    what_if: WhatIf | None = None
    """Of meeting the row or, if that cannot be done, of coming as near as can be."""
    instead: tuple[Miss, ...] = ()
    """The rows of its level that would then miss, or miss by more."""
    attainable: bool = True


class WhyNotChosen(NamedTuple):
    afsc: int
    cause: Cause
    what_if: WhatIf | None = None


class WhyPlaced(NamedTuple):
    cadet: int
    better_choices: list[WhyNotChosen]


Answer: TypeAlias = list[WhyMissed] | WhyPlaced


def question(
    problem: Problem, goal: str | None, afsc: str | None, cadet: str | None
) -> Callable[[History, Clock], Answer]:
    """Check a question before any solving, and return what answers it afterwards."""
    if problem.priorities.method == "tiered":
        cause = "a tiered result is not an optimum to argue from; use another method"
        raise refuse("method", cause)
    if cadet is not None and goal is None and afsc is None:
        return partial(explain_cadet, _find_cadet(problem, cadet))
    if goal is not None and cadet is None:
        return partial(_explain_rows, _find_rows(problem, goal, afsc))
    raise refuse("explain", "give either --cadet, or --goal with or without --afsc")


def _explain_rows(rows: list[tuple[Measure, int]], history: History, clock: Clock) -> Answer:
    misses = [miss for miss in history.assignment.all_misses() if (miss.measure, miss.row) in rows]
    return [explain_miss(miss, history, share) for miss, share in clock.shared_among(misses)]


def _find_rows(problem: Problem, goal: str, afsc: str | None) -> list[tuple[Measure, int]]:
    """A goal's rows for one AFSC, or all of them."""
    measures = [problem.measures[name] for name in problem.named(goal)]
    if measures[0].name in problem.steps:
        raise refuse(goal, "this goal has no miss; ask why someone missed a choice with --cadet")
    scored = problem.priorities.method == "stable"
    if scored or any(not measure.hard and measure not in problem.goals for measure in measures):
        raise refuse(goal, f"the {problem.priorities.method} model does not seek this goal")
    if afsc is None:
        return [(measure, row) for measure in measures for row in range(len(measure.labels))]
    try:
        place = problem.cohort.afscs.index(afsc)
    except ValueError as error:
        raise refuse(afsc, f"this {error}") from None
    rows = [(m, int(m.row_of[place])) for m in measures if m.row_of[place] != NOWHERE]
    if not rows:
        raise refuse(afsc, f"this AFSC has no row for {goal}")
    return rows


def _find_cadet(problem: Problem, cadet: str) -> int:
    try:
        return problem.cohort.cadets.index(cadet)
    except ValueError as error:
        raise refuse(cadet, str(error)) from None


def explain_miss(miss: Miss, history: History, clock: Clock) -> WhyMissed:
    actual, evident = history.assignment, evident_causes(history.assignment).get(miss)
    blame = split_miss(miss, history, isinstance(evident, Pool), clock.part(0.5))
    if [share.cause for share in blame.shares] == ["supply"]:
        return WhyMissed(miss, "supply", blame, evident)
    row = miss.measure.rows(history.formulation.pairs).select(np.array([miss.row]))
    what_if = insist(history, row, clock.part(0.5))
    if what_if.alternative is None and not what_if.proven:
        return WhyMissed(miss, "unsettled", blame, evident)
    if what_if.alternative is None:
        return _never_met(WhyMissed(miss, "hard_rules", blame, evident), row, history, clock)

    own, first = actual.problem.level_of(miss.measure.name), what_if.level or math.inf
    cause: Cause = "earlier_level" if first < own else "outweighed" if first == own else "tie"
    if what_if.outdoes(actual):
        cause = "unproven"
    elif cause == "tie" and any(share.cause == "tolerance" for share in blame.shares):
        cause = "tolerance"
    instead = () if first < own else _missing_instead(actual, what_if.alternative, own)
    return WhyMissed(miss, cause, blame, evident, what_if, instead)


def _never_met(why: WhyMissed, row: Rows, history: History, clock: Clock) -> WhyMissed:
    """Add what it would cost to miss by no more than the supply and the hard rules force."""
    forced = [share for share in why.blame.shares if share.cause in ("supply", "hard_rules")]
    why = replace(why, attainable=False)
    if not forced or len(forced) == len(why.blame.shares):
        return why
    eased = replace(row, rhs=np.array([float(exact(row.rhs[0]) - forced[-1].end)]))
    what_if = insist(history, eased, clock.part(0.5))
    return replace(why, cause=forced[-1].cause, what_if=what_if if what_if.level else None)


def _missing_instead(actual: Assignment, alternative: Assignment, level: int) -> tuple[Miss, ...]:
    return tuple(
        miss
        for name in actual.problem.levels[level - 1].goals
        for miss in alternative.misses(actual.problem.measures[name])
        if miss.shortfall > actual.standings[name].shortfall[miss.row]
    )


def explain_cadet(cadet: int, history: History, clock: Clock) -> WhyPlaced:
    ranks = history.assignment.problem.cohort.cadets.rank[cadet]
    got = int(history.assignment.rank[cadet]) or math.inf
    better = (afsc for afsc in np.argsort(ranks).tolist() if 0 < ranks[afsc] < got)
    return WhyPlaced(cadet, [_explain_choice(history, cadet, afsc, clock) for afsc in better])


def _explain_choice(history: History, cadet: int, afsc: int, clock: Clock) -> WhyNotChosen:
    problem, pairs = history.formulation.problem, history.formulation.pairs
    if problem.cohort.cadets.pinned[cadet] != NOWHERE:
        return WhyNotChosen(afsc, "pinned")
    pair = (pairs.cadet == cadet) & (pairs.afsc == afsc)
    if not pair.any():
        return WhyNotChosen(afsc, "ineligible")
    if not history.assignment.sought:
        return WhyNotChosen(afsc, "outranked")
    granted = Rows.rules("choice", ("",), csr_array(1.0 * pair[None]), np.ones(1))
    what_if = insist(history, granted, clock, cadet)
    if what_if.alternative is None:
        return WhyNotChosen(afsc, "hard_rules" if what_if.proven else "unsettled")
    if what_if.outdoes(history.assignment):
        return WhyNotChosen(afsc, "unproven", what_if)
    return WhyNotChosen(afsc, "level" if what_if.level else "tie", what_if)
