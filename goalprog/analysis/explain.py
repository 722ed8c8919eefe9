"""Why a goal was missed, and why a cadet did not get a better choice."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from goalprog.analysis.blame import Blame, split_miss
from goalprog.analysis.causes import nobody_counts, pool_of
from goalprog.analysis.what_if import WhatIf, insist
from goalprog.clock import Clock
from goalprog.cohort.model import NOWHERE
from goalprog.engine.model.rows import Rows
from goalprog.errors import refuse, suggestion
from goalprog.exact import exact
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.methods.ordered import Trail
from goalprog.methods.outcome import Miss, Outcome
from goalprog.methods.problem import Plan, Problem
from goalprog.methods.supply import Pool, pools
from goalprog.words import listing, number, ordinal

_TRADES = {
    "earlier_level": "An earlier level blocks it.",
    "outweighed": "It is outweighed on its own level.",
    "tie": "It is a tie within its level.",
    "tolerance": "Its level has a tolerance, which a later level spent on this miss.",
    "unproven": "The run was not proven optimal, and a better assignment may meet it.",
}
_UNSETTLED = "What it would cost was not settled; a longer --time-limit may do it."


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
        cause = "a tiered result is not an optimum to argue from; run it with another --method"
        raise refuse("method", cause)
    if cadet is not None and goal is None and afsc is None:
        return partial(explain_cadet, _find_cadet(problem, cadet))
    if goal is not None and cadet is None:
        return partial(_explain_rows, _find_rows(problem, goal, afsc))
    raise refuse("explain", "give either --cadet, or --goal with or without --afsc")


def _explain_rows(rows: list[tuple[Measure, int]], trail: Trail, clock: Clock) -> Explanation:
    misses = [miss for miss in trail.outcome.all_misses() if (miss.measure, miss.row) in rows]
    shares = (min(2 / left, 1) for left in range(len(misses), 0, -1))
    answers = [explain_miss(m, trail, clock.part(s)) for m, s in zip(misses, shares, strict=True)]
    sentences = [line for answer in answers for line in ["", *answer.sentences]][1:]
    return Explanation(
        sentences or ["Nothing is missed there."], {"misses": [a.summary() for a in answers]}
    )


def _find_rows(problem: Problem, goal: str, afsc: str | None) -> list[tuple[Measure, int]]:
    """A goal's rows for one AFSC, or all of them."""
    measures = [problem.measures[name] for name in problem.named(goal)]
    if any(not measure.hard and measure not in problem.goals for measure in measures):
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
    places = problem.cohort.cadets.places
    if cadet not in places:
        raise refuse(cadet, f"there is no such cadet{suggestion(cadet, list(places)[:5000], 0.7)}")
    return places[cadet]


def explain_miss(miss: Miss, trail: Trail, clock: Clock) -> Explanation:
    problem, measure = trail.formulation.problem, miss.measure
    pool = pool_of(miss, pools(measure, problem.allowed))
    blame = split_miss(miss, trail, pool is not None, clock.part(0.5))
    causes = [_for_want_of_supply(pool)] if pool else []
    if [share.cause for share in blame.shares] != ["supply"]:
        row = measure.rows(trail.formulation.pairs).select(np.array([miss.row]))
        what_if = insist(trail, row, clock.part(0.5))
        if what_if.alternative is None and what_if.proven:
            causes.append(_never_met(row, trail, blame, clock.part(0.5)))
        else:
            causes.append(_by_trade(miss, trail.outcome, what_if, blame))
    sentences = [f"{measure.name}: {measure.demand(miss.row)} ({miss.size})."]
    sentences += [_shared_out(problem, miss, blame)] * (len(blame.shares) > 1)
    facts = {"goal": measure.name, "afsc": miss.where, "shortfall": miss.shortfall}
    for cause in causes:
        sentences += filter(None, cause.sentences)
        facts |= cause.facts
    facts["causes"] = [
        {"cause": cause, "level": level, "shortfall": float(end - start)}
        for cause, level, start, end in blame.shares
    ]
    return Explanation(sentences, facts | {"proven": facts.get("proven", True) and blame.proven})


def _shared_out(problem: Problem, miss: Miss, blame: Blame) -> str:
    """`That is 1 for want of cadets and 9 because of level 1 (preference_order).`"""
    parts = []
    for cause, level, start, end in blame.shares:
        named = "" if level is None else _level(problem, level)
        why = {
            "supply": f"for want of {'cadets' if miss.measure.sense == AT_LEAST else 'places'}",
            "hard_rules": "because of eligibility and the hard rules",
            "level": f"because of {named}",
            "tolerance": f"bought with the tolerance of {named}",
            "tie": "left to the lottery" if blame.proven else "for which no cause was found",
        }[cause]
        size = math.ceil(end) - math.ceil(start) if miss.measure.counts_cadets else end - start
        parts += [f"{number(size)} {why}"] * (size > 0)
    return f"That is {listing(parts, len(parts))}.{'' if blame.proven else ' This is not proven.'}"


def _for_want_of_supply(pool: Pool) -> Explanation:
    lacking = "qualified cadets" if pool.measure.sense == AT_LEAST else "places"
    facts = {"cause": "supply", "afscs": pool.afscs, "cadets": pool.cadets, "places": pool.places}
    return Explanation([f"There are too few {lacking}: {pool.sentence()}"], facts)


def _never_met(row: Rows, trail: Trail, blame: Blame, clock: Clock) -> Explanation:
    """What it would cost to miss by no more than the supply and the hard rules force."""
    forced = [share for share in blame.shares if share.cause in ("supply", "hard_rules")]
    sentences, facts = ["No assignment meets it within eligibility and the hard rules."], {}
    if forced and len(forced) < len(blame.shares):
        eased = replace(row, rhs=np.array([float(exact(row.rhs[0]) - forced[-1].end)]))
        what_if = insist(trail, eased, clock)
        if what_if.level is not None:
            price = _price(trail.outcome.problem, what_if)
            sentences += [f"Coming as near as those allow {price}.", what_if.chain()]
            facts = what_if.record()
    return Explanation(sentences, {"cause": forced[-1].cause if forced else "hard_rules", **facts})


def _by_trade(miss: Miss, actual: Outcome, what_if: WhatIf, blame: Blame) -> Explanation:
    problem, other = actual.problem, what_if.alternative
    if other is None:
        return Explanation([_UNSETTLED], {"cause": "unsettled", "proven": False})
    own = next(k for k, plan in enumerate(problem.plans, 1) if miss.measure.name in plan.names)
    first = what_if.level or math.inf
    cause = "earlier_level" if first < own else "outweighed" if first == own else "tie"
    if cause == "tie" and any(share.cause == "tolerance" for share in blame.shares):
        cause = "tolerance"
    if what_if.outdoes(actual):
        cause = "unproven"
    instead = [] if first < own else _missing_instead(actual, other, problem.plans[own - 1])
    swaps = listing([f"{m.measure.name} in {m.where} ({m.size})" for m in instead])
    price = f"Meeting it {_price(problem, what_if)}." if what_if.level else "The lottery decided."
    sentences = [
        nobody_counts(problem, miss),
        _TRADES[cause] if cause == "unproven" else f"{_TRADES[cause]} {price}",
        swaps and f"These would miss instead, or by more: {swaps}.",
        what_if.chain(),
    ]
    rows = [{"goal": m.measure.name, "afsc": m.where} for m in instead]
    return Explanation(sentences, {"cause": cause, "instead": rows, **what_if.record()})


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
    granted = Rows.rules("choice", ("",), csr_array(1.0 * pair[None]), np.ones(1))
    what_if = insist(trail, granted, clock, cadet)
    if not (what_if.alternative or what_if.proven):
        return {"cause": "unsettled", "proven": False}, _UNSETTLED.lower()
    if what_if.alternative is None:
        return {"cause": "hard_rules"}, "no assignment gives it to them within the hard rules."
    if what_if.outdoes(trail.outcome):
        cause, reason = "unproven", "the run was not proven optimal, and a better one may give it."
    elif what_if.level is not None:
        cause, reason = "level", f"it {_price(problem, what_if)}."
    else:
        within = f" to within the solver's gap ({number(what_if.cost)})" if what_if.cost else ""
        cause, reason = "tie", f"it was a tie{within}, and the lottery decided."
    return {"cause": cause, **what_if.record()}, f"{reason} {what_if.chain()}"


def _price(problem: Problem, what_if: WhatIf) -> str:
    assert what_if.level is not None
    return f"would cost {_level(problem, what_if.level)} {number(what_if.cost, 7)}"


def _level(problem: Problem, level: int) -> str:
    return f"level {level} ({problem.title(problem.plans[level - 1].names)})"


def _missing_instead(actual: Outcome, alternative: Outcome, level: Plan) -> list[Miss]:
    return [
        miss
        for name in level.names
        for miss in alternative.misses(actual.problem.measures[name])
        if miss.shortfall > actual.standings[name].shortfall[miss.row]
    ]
