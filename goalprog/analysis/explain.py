"""Why a goal was missed, and why a cadet did not get a better choice."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from goalprog.analysis.causes import nobody_counts, pool_of
from goalprog.analysis.what_if import WhatIf, insist
from goalprog.cohort.model import NOWHERE
from goalprog.engine.clock import Clock
from goalprog.engine.rows import Rows
from goalprog.errors import refuse, suggestion
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.methods.ordered import Trail
from goalprog.methods.outcome import Miss, Outcome
from goalprog.methods.problem import Problem
from goalprog.methods.supply import pools
from goalprog.words import listing, number, ordinal


@dataclass(frozen=True)
class Explanation:
    sentences: list[str]
    facts: dict[str, Any]

    def summary(self) -> dict[str, Any]:
        return {**self.facts, "sentences": self.sentences}


def question(
    problem: Problem, goal: str | None, afsc: str | None, cadet: str | None
) -> Callable[[Trail, Clock], Explanation]:
    """Check a question before any solving, and return what answers it afterwards."""
    if problem.priorities.method == "tiered":
        raise refuse(
            "method", "a tiered result is not an optimum to argue from; use another --method"
        )
    if cadet is not None and goal is None and afsc is None:
        return partial(explain_cadet, _find_cadet(problem, cadet))
    if goal is not None and cadet is None:
        return partial(_explain_rows, _find_rows(problem, goal, afsc))
    raise refuse("explain", "give either --cadet, or --goal with or without --afsc")


def _explain_rows(rows: list[tuple[Measure, int]], trail: Trail, clock: Clock) -> Explanation:
    misses = [miss for miss in trail.outcome.all_misses() if (miss.measure, miss.row) in rows]
    answers = [explain_miss(miss, trail, clock) for miss in misses]
    sentences = [line for answer in answers for line in ["", *answer.sentences]][1:]
    return Explanation(
        sentences or ["Nothing is missed there."], {"misses": [a.summary() for a in answers]}
    )


def _find_rows(problem: Problem, goal: str, afsc: str | None) -> list[tuple[Measure, int]]:
    """A goal's rows for one AFSC, or all of them."""
    measures = [problem.measures[name] for name in problem.named(goal)]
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
    places = problem.cohort.cadets.places
    if cadet not in places:
        raise refuse(cadet, f"there is no such cadet{suggestion(cadet, list(places)[:5000], 0.7)}")
    return places[cadet]


def explain_miss(miss: Miss, trail: Trail, clock: Clock) -> Explanation:
    problem, measure = trail.formulation.problem, miss.measure
    opening = f"{measure.name}: {measure.demand(miss.row)} ({miss.size})."
    facts = {"goal": measure.name, "afsc": miss.where, "shortfall": miss.shortfall}
    if pool := pool_of(miss, pools(measure, problem.allowed)):
        trouble = (
            "Too few qualified cadets are available"
            if measure.sense == AT_LEAST
            else "There are too few places"
        )
        found = {
            "cause": "supply",
            "afscs": pool.afscs,
            "cadets": pool.cadets,
            "places": pool.places,
        }
        return Explanation([opening, f"{trouble}: {pool.sentence()}"], facts | found)

    row = measure.rows(trail.formulation.pairs).select(np.array([miss.row]))
    what_if = insist(trail, row, clock)
    own = next((k for k, plan in enumerate(problem.plans, 1) if measure.name in plan.names), 0)
    instead = _missing_instead(trail.outcome, what_if.alternative, own)
    others = listing([f"{other.measure.name} in {other.where} ({other.size})" for other in instead])
    swap = f" These would miss instead, or by more: {others}." if instead else ""
    if what_if.alternative is None:
        cause, reason = (
            "hard_rules",
            "No assignment meets it within eligibility and the hard rules.",
        )
    elif what_if.level is not None and what_if.level < own:
        cause, reason = (
            "earlier_level",
            f"An earlier level blocks it. Meeting it {_price(problem, what_if)}.",
        )
        instead = []
    elif what_if.level == own:
        cause, reason = (
            "outweighed",
            f"It is outweighed on its own level. Meeting it {_price(problem, what_if)}.{swap}",
        )
    else:
        later = f"Meeting it {_price(problem, what_if)}" if what_if.level else "The lottery decided"
        cause, reason = "tie", f"It is a tie within its level.{swap} {later}."
    sentences = [
        opening,
        nobody_counts(problem, miss),
        reason,
        what_if.chain() if what_if.moves else "",
    ]
    found = {
        "cause": cause,
        "instead": [{"goal": m.measure.name, "afsc": m.where} for m in instead],
    }
    return Explanation(list(filter(None, sentences)), facts | found | what_if.record())


def explain_cadet(cadet: int, trail: Trail, clock: Clock) -> Explanation:
    outcome, cohort = trail.outcome, trail.formulation.problem.cohort
    ranks, got = cohort.cadets.rank[cadet], int(outcome.rank[cadet])
    standing = f"their {ordinal(got)} choice" if got else "which they did not list"
    name, code = cohort.cadets.ids[cadet], cohort.code(outcome.assignment[cadet])
    sentences = [f"{name} got {code}, {standing}."]
    choices = []
    for afsc in np.argsort(ranks).tolist():
        if 0 < ranks[afsc] < (got or np.inf):
            facts, reason = _explain_choice(trail, cadet, afsc, clock)
            choices.append({"choice": int(ranks[afsc]), "afsc": cohort.code(afsc), **facts})
            sentences.append(f"{cohort.code(afsc)} ({ordinal(ranks[afsc])} choice): {reason}")
    return Explanation(
        sentences, {"cadet": name, "afsc": code, "choice": got or None, "choices": choices}
    )


def _explain_choice(
    trail: Trail, cadet: int, afsc: int, clock: Clock
) -> tuple[dict[str, Any], str]:
    problem, pairs = trail.formulation.problem, trail.formulation.pairs
    if problem.cohort.cadets.pinned[cadet] != NOWHERE:
        return {"cause": "pinned"}, "the cadet is pinned elsewhere."
    pair = (pairs.cadet == cadet) & (pairs.afsc == afsc)
    if not pair.any():
        return {"cause": "ineligible"}, "their degree is not eligible for it."
    what_if = insist(
        trail, Rows.rules("choice", ("",), csr_array(1.0 * pair[None]), np.ones(1)), clock, cadet
    )
    if what_if.alternative is None:
        return {"cause": "hard_rules"}, "no assignment gives it to them within the hard rules."
    if what_if.level is not None:
        cause, reason = "level", f"it {_price(problem, what_if)}."
    else:
        within = f" to within the solver's gap ({number(what_if.cost)})" if what_if.cost else ""
        cause, reason = (
            "tie",
            f"it was a tie{within}. No level would suffer, and the lottery decided.",
        )
    return {"cause": cause, **what_if.record()}, f"{reason} {what_if.chain()}"


def _price(problem: Problem, what_if: WhatIf) -> str:
    assert what_if.level is not None
    title = problem.title(problem.plans[what_if.level - 1].names)
    return f"would cost level {what_if.level} ({title}) {number(what_if.cost, 7)}"


def _missing_instead(actual: Outcome, alternative: Outcome | None, level: int) -> list[Miss]:
    if alternative is None or level == 0:
        return []
    measures = (actual.problem.measures[name] for name in actual.problem.plans[level - 1].names)
    return [
        miss
        for measure in measures
        for miss in alternative.misses(measure)
        if miss.shortfall > actual.standings[measure.name].shortfall[miss.row]
    ]
