"""Explanations in words."""

import math
from typing import Any

from goalprog.analysis.blame import Blame
from goalprog.analysis.explain import Answer, WhyMissed, WhyNotChosen, WhyPlaced
from goalprog.analysis.what_if import WhatIf
from goalprog.goals.measure import AT_LEAST
from goalprog.methods.assignment import Assignment, Miss
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool
from goalprog.report import phrases
from goalprog.report.analysis import Analysis
from goalprog.tables.view import View
from goalprog.words import listing, number, ordinal, plural

_MOST_MOVES_NAMED = 8
_UNSETTLED = "What it would cost was not settled; a longer time limit may do it."
_OF_A_MISS = {
    "earlier_level": "An earlier level blocks it.",
    "outweighed": "It is outweighed on its own level.",
    "tie": "It is a tie within its level.",
    "tolerance": "Its level has a tolerance, which a later level spent on this miss.",
}
_OF_A_CHOICE = {
    "pinned": "the cadet is pinned elsewhere.",
    "ineligible": "they are not eligible for it.",
    "outranked": "it is full of cadets whom it ranks higher, who won a tie, or who are pinned.",
    "hard_rules": "no assignment gives it to them within the hard rules.",
    "unproven": "the run was not proven optimal, and a better one may give it.",
    "unsettled": _UNSETTLED.lower(),
}


def present(assignment: Assignment, answer: Answer) -> Analysis:
    if isinstance(answer, WhyPlaced):
        summary = placement_record(assignment, answer)
        records, header = summary["choices"], ["choice", "afsc", "cause", "level", "cost"]
    else:
        records = [miss_record(assignment.problem, why) for why in answer]
        lines = [line for record in records for line in ["", *record["sentences"]]][1:]
        summary = {"misses": records, "sentences": lines or ["Nothing is missed there."]}
        header = ["goal", "afsc", "shortfall", "cause", "level", "cost"]
    table = View("Explanation", header, [list(map(record.get, header)) for record in records])
    return Analysis(
        summary=summary,
        sentences=summary["sentences"],
        tables={"explanation": table},
        shown=[],
        inputs=assignment.problem.cohort.hashes,
        said=assignment.problem.priorities.vocabulary,
    )


def miss_record(problem: Problem, why: WhyMissed) -> dict[str, Any]:
    miss, what_if = why.miss, why.what_if
    record = {"goal": miss.measure.name, "afsc": miss.where, "shortfall": miss.shortfall}
    record |= {"cause": why.cause, **_what_if_record(what_if)}
    if isinstance(pool := why.evident, Pool):
        record |= {"afscs": pool.afscs, "cadets": pool.cadets, "places": pool.places}
    if what_if and why.attainable:
        record["instead"] = [{"goal": own.measure.name, "afsc": own.where} for own in why.instead]
    record["causes"] = [
        {"cause": cause, "level": level, "shortfall": float(end - start)}
        for cause, level, start, end in why.blame.shares
    ]
    proven = why.blame.proven and why.cause != "unsettled" and (not what_if or what_if.proven)
    return record | {"proven": proven, "sentences": _miss_sentences(problem, why)}


def _miss_sentences(problem: Problem, why: WhyMissed) -> list[str]:
    miss, what_if = why.miss, why.what_if
    lines = [f"{phrases.demand_and_miss(miss)}."]
    if len(why.blame.shares) > 1:
        lines.append(_shared_out(problem, miss, why.blame))
    if why.evident:
        lacking = "cadets who count" if miss.measure.sense == AT_LEAST else "places"
        opening = f"There are too few {lacking}: " * isinstance(why.evident, Pool)
        lines.append(opening + phrases.evident_cause(miss, why.evident))
    if not why.attainable:
        lines.append("No assignment meets it within eligibility and the hard rules.")
    if what_if is None:
        return lines + [_UNSETTLED] * (why.cause == "unsettled")

    if not why.attainable:
        lines.append(f"Coming as near as those allow {_price(problem, what_if)}.")
    elif why.cause == "unproven":
        lines.append("The run was not proven optimal, and a better assignment may meet it.")
    elif what_if.level:
        lines.append(f"{_OF_A_MISS[why.cause]} Meeting it {_price(problem, what_if)}.")
    else:
        lines.append(f"{_OF_A_MISS[why.cause]} The lottery decided.")
    if why.instead:
        swaps = listing(list(map(phrases.missed, why.instead)))
        lines.append(f"These would miss instead, or by more: {swaps}.")
    return [*lines, _chain(what_if)]


def _shared_out(problem: Problem, miss: Miss, blame: Blame) -> str:
    """`That is 1 for want of cadets and 9 because of level 1 (preference_order).`"""
    parts = []
    for cause, level, start, end in blame.shares:
        named = "" if level is None else phrases.level_name(problem, level)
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


def placement_record(assignment: Assignment, why: WhyPlaced) -> dict[str, Any]:
    cohort, got = assignment.problem.cohort, int(assignment.rank[why.cadet])
    name, code = cohort.cadets.ids[why.cadet], cohort.code(assignment.afsc_of[why.cadet])
    standing = f"their {ordinal(got)} choice" if got else "which they did not list"
    lines, choices = [f"{name} got {code}, {standing}." if code else f"{name} is not placed."], []
    for choice in why.better_choices:
        rank, afsc = int(cohort.cadets.rank[why.cadet, choice.afsc]), cohort.code(choice.afsc)
        facts = {"choice": rank, "afsc": afsc, "cause": choice.cause}
        choices.append(facts | _what_if_record(choice.what_if))
        lines.append(f"{afsc} ({ordinal(rank)} choice): {_why_not(assignment.problem, choice)}")
    return {
        "cadet": name,
        "afsc": code,
        "choice": got or None,
        "choices": choices,
        "sentences": lines,
    }


def _why_not(problem: Problem, choice: WhyNotChosen) -> str:
    if (what_if := choice.what_if) is None:
        return _OF_A_CHOICE[choice.cause]
    if choice.cause == "level":
        return f"it {_price(problem, what_if)}. {_chain(what_if)}"
    within = f" to within the solver's gap ({number(what_if.cost)})" if what_if.cost else ""
    reason = _OF_A_CHOICE.get(choice.cause, f"it was a tie{within}, and the lottery decided.")
    return f"{reason} {_chain(what_if)}"


def _what_if_record(what_if: WhatIf | None) -> dict[str, Any]:
    if what_if is None:
        return {}
    moves = [dict(zip(("cadet", "from", "to"), move, strict=True)) for move in what_if.moves]
    return {"level": what_if.level, "cost": what_if.cost, "moves": moves, "proven": what_if.proven}


def _price(problem: Problem, what_if: WhatIf) -> str:
    assert what_if.level is not None
    return f"would cost {phrases.level_name(problem, what_if.level)} {number(what_if.cost, 7)}"


def _chain(what_if: WhatIf) -> str:
    moves = [
        f"{move.cadet} from {move.source or 'no AFSC'} to {move.destination or 'no AFSC'}"
        for move in what_if.moves
    ]
    way = (
        f"The shortest way takes {plural(len(moves), 'move')}: {listing(moves, _MOST_MOVES_NAMED)}."
    )
    return way + " This is not proven." * (not what_if.proven)
