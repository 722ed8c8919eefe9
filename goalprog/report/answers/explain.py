"""Explanations in words."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from goalprog.analysis.explain import Answer, WhyMissed, WhyNotChosen, WhyPlaced
from goalprog.analysis.what_if import Move, WhatIf
from goalprog.engine.attribution import Attribution
from goalprog.goals.blocking import IsBlocking
from goalprog.goals.measure import AT_LEAST
from goalprog.instance.pairs import NOWHERE
from goalprog.methods.assignment import Assignment, Miss
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool
from goalprog.report.answers.analysis import Analysis
from goalprog.report.files import views
from goalprog.report.wording import phrases
from goalprog.report.wording.differences import differences, gains_and_losses
from goalprog.tables.view import View
from goalprog.terms import Terms
from goalprog.words import listing, number, ordinal, plural

_MOST_MOVES_NAMED, _MOVES_NAMED_AMONG_MANY = 8, 3
_UNSETTLED = "What it would cost was not settled; a longer time limit may do it."
_UNPROVEN = "This is not proven."
_WITHIN_TOLERANCE = "Its own level could meet it, within that level's tolerance."
_OF_A_MISS = {
    "outweighed": "It is outweighed on its own level.",
    "tie": "It is a tie within its level.",
    "tolerance": "Its level has a tolerance, which a later level spent on this miss.",
    "unproven": "The run was not proven optimal, and a better assignment may meet it.",
}
_OF_A_CHOICE = {
    "pinned": "the {person} is pinned elsewhere.",
    "ineligible": "they are not eligible for it.",
    "outranked": "it is full of {people} whom it ranks higher, who won a tie, or who are pinned.",
    "hard_rules": "no assignment gives it to them within the hard rules.",
    "unproven": "the run was not proven optimal, and a better one may give it.",
    "unsettled": _UNSETTLED.lower(),
    "tie": "it was a tie, and the lottery decided.",
}


_OUTRANKED_UNDER_A_LIMIT = (
    "it, or a limit that it is under, is full of {people} who rank higher, "
    "won a tie, or are pinned."
)


class _Case(NamedTuple):
    """The text for one miss or one choice. Cases with the same reason are printed together."""

    subject: str
    reason: str
    price: str = ""
    details: tuple[str, ...] = ()


def present(assignment: Assignment, answer: Answer) -> Analysis:
    if isinstance(answer, WhyPlaced):
        summary = placement_record(assignment, answer)
        records, header = (
            summary["choices"],
            ["choice", assignment.problem.terms.key("place"), "cause", "level", "cost"],
        )
    else:
        records = [miss_record(assignment, why) for why in answer]
        lines = _of_misses(assignment, answer)
        summary = {"misses": records, "sentences": lines or ["Nothing is missed there."]}
        header = [*views.row_header(assignment.problem), "shortfall", "cause", "level", "cost"]
    table = View("Explanation", header, [list(map(record.get, header)) for record in records])
    return Analysis(
        summary=summary,
        sentences=summary["sentences"],
        tables={"explanation": table},
        shown=[],
        inputs=assignment.problem.instance.hashes,
    )


def miss_record(assignment: Assignment, why: WhyMissed) -> dict[str, Any]:
    miss, what_if, terms = why.miss, why.what_if, assignment.problem.terms
    record = views.row_record(miss.measure, miss.row) | {"shortfall": miss.shortfall}
    record |= {"cause": why.cause, **_what_if_record(what_if, terms)}
    if isinstance(pool := why.evident, Pool):
        record |= {
            terms.key("places"): pool.labels,
            terms.key("people"): pool.people,
            terms.key("seats"): pool.seats,
        }
    if what_if and why.attainable:
        record["instead"] = [views.row_record(other.measure, other.row) for other in why.instead]
    record["causes"] = [
        {"cause": cause, "level": level, "shortfall": float(end - start)}
        for cause, level, start, end in why.attribution.shares
    ]
    proven = why.attribution.proven and why.cause != "unsettled" and (not what_if or what_if.proven)
    return record | {"proven": proven, "sentences": _of_misses(assignment, [why])}


def _alike(cases: Iterable[_Case]) -> list[list[_Case]]:
    groups = defaultdict(list)
    for case in cases:
        groups[case.reason].append(case)
    return list(groups.values())


def _of_misses(assignment: Assignment, answers: list[WhyMissed]) -> list[str]:
    problem, lines = assignment.problem, list[str]()
    most = _MOVES_NAMED_AMONG_MANY if answers[1:] else _MOST_MOVES_NAMED
    for measure in dict.fromkeys(why.miss.measure for why in answers):
        of_goal = [why for why in answers if why.miss.measure is measure]
        named = problem.titles.of(measure.name)
        for first, *others in _alike(_miss_case(assignment, why, most) for why in of_goal):
            if others:
                lines += ["", f"{named}, {len(others) + 1} misses with one reason. {first.reason}"]
                lines += _listed([first, *others])
            else:
                lines += [
                    "",
                    f"{named}: {first.subject}.",
                    *filter(None, [first.reason, first.price]),
                    *first.details,
                ]
    return lines[1:]


def _listed(cases: list[_Case]) -> Iterator[str]:
    """Yield a bullet line for each case. A price that several cases share is stated only once."""
    for price in dict.fromkeys(case.price for case in cases):
        for k, case in enumerate(case for case in cases if case.price == price):
            told = price and ("The price is the same." if k else price)
            yield " ".join(filter(None, [f"- {case.subject}.", told, *case.details]))


def _miss_case(assignment: Assignment, why: WhyMissed, most_moves: int) -> _Case:
    problem, miss, what_if = assignment.problem, why.miss, why.what_if
    reasons, details, price, terms = [], [], "", problem.terms
    if isinstance(why.evident, Pool):
        lacking = (
            f"{problem.terms.people} who count"
            if miss.measure.sense == AT_LEAST
            else terms.key("seats")
        )
        reasons.append(f"There are too few {lacking}: {phrases.strain(why.evident)}")
    elif why.evident:
        details.append(phrases.evident_cause(miss, why.evident))
    details += _particulars(assignment, miss)
    if len(why.attribution.shares) > 1:
        details.insert(0, _shared_out(problem, miss, why.attribution))
    if not why.attainable:
        reasons.append("No assignment meets it within eligibility and the hard rules.")
    if why.cause == "unsettled":
        reasons.append(_UNSETTLED)
    if what_if:
        if why.cause == "earlier_level" and what_if.level:
            reasons.append(f"It gave way to {phrases.level_name(problem, what_if.level)}.")
        elif why.attainable:
            lottery = not what_if.level and why.cause != "unproven"
            tolerance = problem.levels[problem.level_of(miss.measure.name) - 1].tolerance
            has_room = why.cause == "tie" and not lottery and bool(tolerance)
            reason = _WITHIN_TOLERANCE if has_room else _OF_A_MISS[why.cause]
            reasons.append(reason + " The lottery decided." * lottery)
        if what_if.level and why.cause != "unproven":
            aim = "Meeting it" if why.attainable else "Coming as near as those allow"
            price = f"{aim} would mean {_price(assignment, what_if)}."
        if why.instead:
            swaps = listing([phrases.missed(problem, other) for other in why.instead])
            details.append(f"These would miss instead, or by more: {swaps}.")
        details.append(_chain(what_if, most_moves, assignment.problem))
    return _Case(phrases.demand_and_miss(miss), " ".join(reasons), price, tuple(details))


def _particulars(assignment: Assignment, miss: Miss) -> Iterator[str]:
    """Name the places behind a miss that a goal's variables count, such as a blocking pair."""
    measure, ids = miss.measure, assignment.problem.instance.places.ids
    people = np.flatnonzero(measure.row_of == miss.row).tolist() if measure.counts_misses else []
    if isinstance(measure.variables, IsBlocking):
        pairs = measure.variables.blocking_pairs(assignment.chosen)
        wanted = [ids[place] for place in pairs.place[pairs.of_person(people[0])]]
        yield f"{miss.where} wants {listing(wanted)}, which would take them."
    elif people:
        nowhere, names = f"no {measure.terms.place}", assignment.place_names
        yield f"{listing([f'{measure.owners[it]} has {names[it] or nowhere}' for it in people])}."


def _shared_out(problem: Problem, miss: Miss, attribution: Attribution) -> str:
    """A sentence that splits a miss by cause.

    For example: `The miss is 1 for want of people and 9 because of level 1 (Targets).`
    """
    parts, terms = [], problem.terms
    for cause, level, start, end in attribution.shares:
        named = "" if level is None else phrases.level_name(problem, level)
        why = {
            "supply": (
                "for want of "
                f"{problem.terms.people if miss.measure.sense == AT_LEAST else terms.key('seats')}"
            ),
            "hard_rules": "because of eligibility and the hard rules",
            "level": f"because of {named}",
            "tolerance": f"bought with the tolerance of {named}",
            "tie": "left to the lottery" if attribution.proven else "for which no cause was found",
        }[cause]
        size = math.ceil(end) - math.ceil(start) if miss.measure.is_count else end - start
        parts += [f"{number(size)} {why}"] * (size > 0)
    return f"The miss is {listing(parts, len(parts))}." + f" {_UNPROVEN}" * (not attribution.proven)


def placement_record(assignment: Assignment, why: WhyPlaced) -> dict[str, Any]:
    instance, terms, got = (
        assignment.problem.instance,
        assignment.problem.terms,
        int(assignment.best_rank[why.person]),
    )
    name, place = instance.people.ids[why.person], assignment.place_names[why.person]
    which = f"their {ordinal(got)} choice" if got else "which they did not list"
    lines = [f"{name} got {place}, {which}." if place else f"{name} is not placed."]
    pinned = instance.people.pinned[why.person]
    if len(assignment.places_of(why.person)) > 1:
        lines = [
            f"{name} got {listing(phrases.placings(assignment, why.person), len(instance.places))}."
        ]
        lines[0] += f" They are pinned to {instance.places.id_at(pinned)}." * bool(
            pinned != NOWHERE
        )
    elif pinned != NOWHERE:
        lines[0] += " They are pinned there."
    choices, cases = [], []
    most = _MOVES_NAMED_AMONG_MANY if why.better_choices[1:] else _MOST_MOVES_NAMED
    for choice in why.better_choices:
        wanted = instance.places.ids[choice.place]
        facts = {"choice": choice.rank, terms.key("place"): wanted, "cause": choice.cause}
        choices.append(facts | _what_if_record(choice.what_if, terms))
        cases.append(
            _choice_case(assignment, f"{wanted} ({ordinal(choice.rank)} choice)", choice, most)
        )
    for first, *others in _alike(cases):
        subjects = listing([case.subject for case in (first, *others)], len(others) + 1)
        if others and first.details:
            lines += [f"{subjects}: in each case {first.reason}", *_listed([first, *others])]
        else:
            reason = "in each case " * bool(others) + first.reason
            lines.append(
                " ".join(filter(None, [f"{subjects}: {reason}", first.price, *first.details]))
            )
    return {
        terms.key("person"): name,
        terms.key("place"): place,
        "choice": got or None,
        "choices": choices,
        "sentences": lines,
    }


def _choice_case(
    assignment: Assignment, subject: str, choice: WhyNotChosen, most_moves: int
) -> _Case:
    if choice.cause == "outranked" and assignment.problem.limits[1:]:
        return _Case(subject, assignment.problem.terms.fill(_OUTRANKED_UNDER_A_LIMIT))
    if (what_if := choice.what_if) is None:
        return _Case(subject, assignment.problem.terms.fill(_OF_A_CHOICE[choice.cause]))
    moves = (_chain(what_if, most_moves, assignment.problem),)
    if choice.cause == "level" and what_if.level:
        reason = f"it gave way to {phrases.level_name(assignment.problem, what_if.level)}."
        return _Case(
            subject, reason, f"Granting it would mean {_price(assignment, what_if)}.", moves
        )
    if choice.cause == "tie" and what_if.cost:
        return _Case(
            subject, "it was a tie to within the solver's gap, and the lottery decided.", "", moves
        )
    return _Case(subject, assignment.problem.terms.fill(_OF_A_CHOICE[choice.cause]), "", moves)


def _what_if_record(what_if: WhatIf | None, terms: Terms) -> dict[str, Any]:
    if what_if is None:
        return {}
    moves = [
        dict(zip((terms.key("person"), "from", "to"), move, strict=True)) for move in what_if.moves
    ]
    return {"level": what_if.level, "cost": what_if.cost, "moves": moves, "proven": what_if.proven}


def _price(assignment: Assignment, what_if: WhatIf) -> str:
    """A phrase for the losses on the first level that the what-if makes worse."""
    assert what_if.level is not None
    assert what_if.alternative is not None
    goals = assignment.problem.levels[what_if.level - 1].goals
    _, losses = gains_and_losses(differences(assignment, what_if.alternative, goals, located=True))
    level = phrases.level_name(assignment.problem, what_if.level)
    return "; and ".join(losses) or f"a loss on {level}"


def _move(move: Move, problem: Problem) -> str:
    if problem.instance.people.get_several and not (move.source and move.destination):
        return (
            f"{move.person} {'loses' if move.source else 'gains'} {move.source or move.destination}"
        )
    nowhere = f"no {problem.terms.place}"
    return f"{move.person} from {move.source or nowhere} to {move.destination or nowhere}"


def _chain(what_if: WhatIf, most: int, problem: Problem) -> str:
    moves = [_move(move, problem) for move in what_if.moves]
    named = listing(moves, most + (len(moves) == most + 1))
    way = f"The shortest way takes {plural(len(moves), 'move')}: {named}."
    return way + f" {_UNPROVEN}" * (not what_if.proven)
