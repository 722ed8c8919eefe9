"""One page for a decision maker: what was met, what was not and why, and what the order cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from goalprog.analysis.causes import (
    eligible_nowhere,
    evident_causes,
    forced_misses,
    short_overall,
    widest_pools,
)
from goalprog.analysis.trades import Trade, giving_way, is_weighed
from goalprog.goals.base import WHOLE_CLASS
from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment
from goalprog.methods.supply import Pool
from goalprog.report import phrases, verdict
from goalprog.report.figures import differences, figures, gains_and_losses, row_noun
from goalprog.report.phrases import title
from goalprog.words import listing, plural

_MOST_PLACES_NAMED, _MOST_CAUSES, _MOST_RIVALS, _MOST_NAMED = 3, 2, 4, 12
_UNPRICED = (
    "Eligibility and the hard rules may account for some of this. Running with --trades finds "
    "what is in the way of each, and the price of passing it."
)


class Unmet(NamedTuple):
    name: str
    title: str
    extent: str
    """`61 cadets short of the target, in 62EXE (57) and 32EXG (4)`."""
    why: str


@dataclass(frozen=True)
class Brief:
    met: str
    unmet: list[Unmet]
    cost_heading: str
    cost: list[str]
    caveat: str

    @classmethod
    def of(cls, assignment: Assignment, trades: Sequence[Trade] | None = None) -> Self:
        problem = assignment.problem
        ordered = dict.fromkeys([*problem.goals, *problem.measures.values()])
        judged = [own for own in ordered if own.form != "objective" and own.labels]
        missed = [own for own in judged if assignment.missed(own.name)]
        met = phrases.titles(problem, [own.name for own in judged if own not in missed])
        at_their_best = {
            name for own in trades or () if own.proven and not own.level for name in own.goals
        }
        unmet = [
            Unmet(
                own.name,
                title(problem, [own.name]),
                _extent(assignment, own),
                _why(assignment, own, at_their_best),
            )
            for own in missed
        ]
        one_level = is_weighed(problem)
        cost = [*_unpriced(assignment)] if trades is None else [*_all_priced(assignment, trades)]
        return cls(
            met=(f"Met in full: {listing(met, len(met))}." if missed else "Every goal is met.")
            * bool(met),
            unmet=unmet,
            cost_heading=f"What the {'weights' if one_level else 'order'} cost",
            cost=cost,
            caveat=_UNPRICED * bool(cost and trades is None),
        )

    def sentences(self) -> list[str]:
        missed = "; ".join(own.extent for own in self.unmet)
        return [*filter(None, [self.met, missed and f"Not met: {missed}."]), *self.cost]


def _extent(assignment: Assignment, measure: Measure) -> str:
    named, misses = title(assignment.problem, [measure.name]), assignment.misses(measure)
    total = str(figures(assignment, measure.name)[0]).removesuffix(f' on "{named}"')
    if measure.labels == (WHOLE_CLASS,):
        return total
    if not measure.counts_cadets:
        places = [f"{miss.where} ({phrases.size(miss)})" for miss in misses]
        return f"{total}: {listing(places, _MOST_PLACES_NAMED, row_noun(measure))}"
    whole = assignment.missed_by_row(measure.name)
    places = [miss.where + f" ({whole[miss.row]:,})" * (len(misses) > 1) for miss in misses]
    return f"{total}, in {listing(places, _MOST_PLACES_NAMED, row_noun(measure))}"


def _why(assignment: Assignment, measure: Measure, at_their_best: set[str]) -> str:
    problem, missed = assignment.problem, assignment.missed(measure.name)
    pools, forced = widest_pools(problem, measure), forced_misses(problem, measure)
    causes = [*map(phrases.strain, sorted(pools, key=lambda own: -abs(own.places - own.cadets)))]
    causes += [
        phrases.evident_cause(miss, why)
        for miss, why in evident_causes(assignment).items()
        if miss.measure is measure and not isinstance(why, Pool)
    ]
    if nowhere := eligible_nowhere(problem, measure):
        causes.append(f"No AFSC is open to {plural(nowhere, 'cadet')}.")
    if short_overall(problem, measure):
        causes.append("The bounds ask for more than all the eligible cadets together can give.")
    if more := len(causes[_MOST_CAUSES + 1 :]):
        causes[_MOST_CAUSES:] = [f"{more + 1} more are like these."]
    if forced >= missed:
        return " ".join(["Unavoidable.", *causes])
    choice = (
        "It would do no better in first place."
        if measure.name in at_their_best
        else _choice(assignment, measure)
    )
    if forced:
        return " ".join([f"{forced:,} of these cannot be avoided.", *causes, choice]).strip()
    return " ".join([choice, *causes]).strip()


def _choice(assignment: Assignment, measure: Measure) -> str:
    """What the solve shows of a miss that the tables alone do not force."""
    problem = assignment.problem
    if not assignment.sought:
        return ""
    if measure not in problem.goals:
        return "This method scores this goal, and does not seek it."
    if assignment.method == "tiered":
        return "The tiered method's two passes left this."
    place = problem.level_of(measure.name)
    level = assignment.levels[place - 1]
    if level.status != "optimal":
        return "A better assignment may exist."
    if verdict.spent_tolerance(level):
        return "Its level could do better, and has a tolerance that later levels used."
    rivals = ["an earlier level"] * (place > 1) + ["a goal that it is weighed against"] * (
        len(level.goals) > 1
    )
    if not rivals:
        return "Eligibility and the hard rules allow nothing better."
    return f"No assignment does better without harming {' or '.join(rivals)}."


def _unpriced(assignment: Assignment) -> Iterator[str]:
    """What the solve itself shows, which is how far each goal fell short and what came first."""
    problem, named = assignment.problem, 0
    lost = [(depth, [*_lost(assignment, names)]) for depth, names in giving_way(assignment)]
    if is_weighed(problem) and (everything := [text for _, own in lost for text in own]):
        accepted = listing(everything, _MOST_NAMED)
        yield f"For the best total of all goals, the weights accept {accepted}."
        return
    for depth, texts in (own for own in lost if own[1]):
        earlier = (name for level in problem.levels[named:depth] for name in level.goals)
        ahead = listing(phrases.titles(problem, earlier), _MOST_NAMED)
        aim = f"{ahead} next, it" if named else f"{ahead} first, the order"
        yield f"To put {aim} accepts {listing(texts, _MOST_NAMED)}."
        named = depth


def _lost(assignment: Assignment, names: tuple[str, ...]) -> Iterator[str]:
    problem = assignment.problem
    for measure in map(problem.measures.__getitem__, names):
        if measure.form != "objective":
            if avoidable := max(
                assignment.missed(measure.name) - forced_misses(problem, measure), 0
            ):
                yield str(figures(assignment, measure.name)[0]._replace(value=avoidable))
        elif measure.name in ("preference_order", *problem.steps[:1]):
            could = int((problem.allowed & (problem.cohort.cadets.rank == 1)).any(axis=1).sum())
            if (got := assignment.count_within(1)) < could:
                yield f"only {plural(got, 'first choice')} among the {could:,} eligible for theirs"


def _all_priced(assignment: Assignment, trades: Sequence[Trade]) -> Iterator[str]:
    problem = assignment.problem
    yield from (_priced(assignment, own) for own in trades if own.alternative)
    idle = [own for own in trades if not own.alternative and own.goals[0] not in problem.steps[1:]]
    if best := [title(problem, own.goals) for own in idle if own.proven]:
        yield f"{listing(best, _MOST_NAMED)} would do no better in first place."
    if unsettled := [
        title(problem, own.goals) for own in trades if not (own.alternative or own.proven)
    ]:
        yield f"What {listing(unsettled, _MOST_NAMED)} gave way to was not settled in the time."


def _priced(assignment: Assignment, trade: Trade) -> str:
    problem = assignment.problem
    goals, doubt = title(problem, trade.goals), " This is not proven." * (not trade.proven)
    assert trade.level is not None
    assert trade.alternative is not None
    rivals = [own for own in problem.levels[trade.level - 1].goals if own not in trade.goals]
    gains, _ = gains_and_losses(differences(assignment, trade.alternative, trade.goals))
    _, losses = gains_and_losses(differences(assignment, trade.alternative, rivals))
    gained = listing(gains, _MOST_NAMED)
    if not losses:
        return f"{goals} could have {gained}, at no cost to {title(problem, rivals)}.{doubt}"
    harmed = [
        own
        for own in rivals
        if trade.alternative.exact_value([own]) < assignment.exact_value([own])
    ]
    winners, price = (
        phrases.titles(problem, harmed or rivals),
        listing(losses, _MOST_RIVALS, "change"),
    )
    return (
        f"{goals} gave way to {listing(winners, _MOST_RIVALS, 'goal')}. "
        f"The other way round there would be {gained}, but {price}.{doubt}"
    )
