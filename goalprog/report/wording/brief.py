"""One page for a decision maker: what was met, what was not and why, and what the order cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from goalprog.analysis import claims
from goalprog.analysis.claims import Claim, claims_about
from goalprog.analysis.trades import is_weighed, may_have_given_way
from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment
from goalprog.report.wording import phrases
from goalprog.report.wording.differences import differences, gains_and_losses
from goalprog.report.wording.figures import figures
from goalprog.words import listing, number

_MOST_ROWS_NAMED, _MOST_CAUSES, _MOST_RIVALS, _MOST_NAMED = 3, 2, 4, 12
_UNPRICED = "Running with --trades finds whether a goal gave way to another, and at what price."
_NOTHING_SHOWN = {
    "not_sought": "This method scores this goal, and does not seek it.",
    "in_rounds": "The {method} method's two passes left this.",
    "not_proven": "A better assignment may exist.",
}


class Unmet(NamedTuple):
    name: str
    title: str
    extent: str
    """The size and location of the miss: `7 people short of the target, in Art (5) and Law (2)`."""
    why: str


@dataclass(frozen=True)
class Brief:
    met: str
    unmet: list[Unmet]
    cost_heading: str
    cost: list[str]
    caveat: str

    @classmethod
    def of(cls, assignment: Assignment, trades: Sequence[Claim] | None = None) -> Self:
        """The brief of an assignment. `trades` has the claims of `price_order`, if that was run."""
        problem = assignment.problem
        ordered = dict.fromkeys([*problem.goals, *problem.measures.values()])
        judged = [goal for goal in ordered if goal.form != "objective" and goal.labels]
        missed = [goal for goal in judged if assignment.missed(goal.name)]
        met = problem.titles.of_each([goal.name for goal in judged if goal not in missed])
        unmet = [
            Unmet(
                goal.name,
                problem.titles.of(goal.name),
                _extent(assignment, goal),
                _why(assignment, goal, trades or ()),
            )
            for goal in missed
        ]
        return cls(
            met=(f"Met in full: {listing(met, len(met))}." if missed else "Every goal is met.")
            * bool(met),
            unmet=unmet,
            cost_heading=f"What the {'weights' if is_weighed(problem) else 'order'} cost",
            cost=list(_costs(assignment, trades or ())),
            caveat=_UNPRICED * bool(trades is None and may_have_given_way(assignment)),
        )

    def sentences(self) -> list[str]:
        missed = "; ".join(unmet.extent for unmet in self.unmet)
        return [*filter(None, [self.met, missed and f"Not met: {missed}."]), *self.cost]


def _extent(assignment: Assignment, measure: Measure) -> str:
    named, misses = assignment.problem.titles.of(measure.name), assignment.misses(measure)
    total = str(figures(assignment, measure.name)[0]).removesuffix(f' on "{named}"')
    if measure.is_for_the_class:
        return total
    if phrases.is_a_total_for_each_person(measure) and misses[1:]:
        total += f", by {number(assignment.shortfall(measure.name))} in all"
    if not measure.is_count:
        rows = [f"{miss.where} ({phrases.size(miss)})" for miss in misses]
        return f"{total}: {listing(rows, _MOST_ROWS_NAMED, *phrases.row_noun(measure))}"
    if phrases.unit(measure) == phrases.row_noun(measure) and measure.counts_misses:
        return f"{total}: {listing([miss.where for miss in misses], _MOST_ROWS_NAMED)}"
    whole = assignment.missed_by_row(measure.name)
    rows = [miss.where + f" ({whole[miss.row]:,})" * (len(misses) > 1) for miss in misses]
    return (
        f"{total}, {phrases.within(measure)} "
        f"{listing(rows, _MOST_ROWS_NAMED, *phrases.row_noun(measure))}"
    )


def _why(assignment: Assignment, measure: Measure, trades: Sequence[Claim]) -> str:
    """The sentences that say why a goal was missed.

    A NoBetterInFirstPlace claim in `trades` replaces the weaker claim BestGivenOthers.
    """
    at_its_best = [
        claim
        for claim in trades
        if isinstance(claim, claims.NoBetterInFirstPlace) and claim.measure.name == measure.name
    ]
    found = [
        at_its_best[0] if at_its_best and isinstance(claim, claims.BestGivenOthers) else claim
        for claim in claims_about(assignment, measure)
    ]
    empty = [claim for claim in found if isinstance(claim, claims.MetOnlyIfEmpty)]
    left_out = empty[_MOST_CAUSES:]
    return " ".join(_worded(claim, assignment) for claim in found if claim not in left_out)


def _costs(assignment: Assignment, trades: Sequence[Claim]) -> Iterator[str]:
    problem = assignment.problem
    gave_way = claims.GaveWayToLevel, claims.GaveWayToTolerance
    yield from (_worded(claim, assignment) for claim in trades if isinstance(claim, gave_way))

    def titles_of(kind: type[Claim]) -> str:
        measures = [claim.measure for claim in trades if isinstance(claim, kind)]
        names = [it.family if it.goal.in_steps else it.name for it in measures]
        return listing([problem.titles.of(name) for name in names], _MOST_NAMED)

    if best := titles_of(claims.NoBetterInFirstPlace):
        yield f"{best} would do no better in first place."
    if unsettled := titles_of(claims.NothingShown):
        yield f"Whether {unsettled} gave way to anything was not settled."


def _worded(claim: Claim, assignment: Assignment) -> str:
    measure = claim.measure
    by_weight = "" if measure.value_is_its_count else " by its own weights"
    match claim:
        case claims.Unavoidable():
            return _unavoidable(
                claim,
                assignment.missed(measure.name),
                assignment.problem.instance.people.get_several,
            )
        case claims.MetOnlyIfEmpty():
            return phrases.evident_cause(claim.miss, "nobody_counts")
        case claims.BestGivenOthers():
            others = ["the earlier levels"] * claim.earlier_levels
            others += ["the rest of its level"] * claim.rest_of_its_level
            given = " and ".join(others) or "the hard rules"
            return f"Given {given}, no assignment does better{by_weight}."
        case claims.ToleranceSpent(shares_its_level=True):
            return "Later levels spent its level's tolerance, or the level would do better."
        case claims.ToleranceSpent():
            return f"Later levels spent its tolerance, or it would do better{by_weight}."
        case claims.NoBetterInFirstPlace():
            return f"It would do no better in first place{by_weight}."
        case claims.GaveWayToTolerance():
            gains = _gains(measure, assignment, claim.alternative)
            goal = assignment.problem.titles.of(measure.name)
            return (
                f"{goal} gave way to later levels, which spent its level's tolerance. "
                f"Without that there could be {gains}."
            )
        case claims.GaveWayToLevel():
            return _gave_way(claim, assignment)
    assert isinstance(claim, claims.NothingShown)
    return _NOTHING_SHOWN[claim.why].format(method=assignment.method_name)


def _unavoidable(claim: claims.Unavoidable, missed: int, gets_several: bool) -> str:
    terms, causes = claim.measure.terms, list(map(phrases.strain, claim.pools))
    if claim.eligible_nowhere and gets_several:
        causes.append(
            f"Some {terms.people} are eligible for too few: {claim.eligible_nowhere:,} in all."
        )
    elif claim.eligible_nowhere:
        causes.append(f"No {terms.place} is open to {terms.count_people(claim.eligible_nowhere)}.")
    if claim.short_overall:
        causes.append(
            f"The bounds ask for more than all the eligible {terms.people} together can give."
        )
    if more := len(causes[_MOST_CAUSES + 1 :]):
        causes[_MOST_CAUSES:] = [f"There are {more + 1} more such shortages."]
    part = f"{claim.count:,} of these cannot be avoided."
    return " ".join(["Unavoidable." if claim.count >= missed else part, *causes])


def _gains(measure: Measure, before: Assignment, after: Assignment) -> str:
    """A phrase for a goal's gains from `before` to `after`, with any losses in brackets."""
    gains, losses = gains_and_losses(differences(before, after, [measure.name]))
    return listing(gains, _MOST_NAMED) + f" (with {listing(losses)})" * bool(losses)


def _gave_way(claim: claims.GaveWayToLevel, assignment: Assignment) -> str:
    problem, name, alternative = assignment.problem, claim.measure.name, claim.alternative
    goal, doubt = problem.titles.of(name), " This is not proven." * (not claim.proven)
    rivals = [rival for rival in problem.levels[claim.level - 1].goals if rival != name]
    harmed = [r for r in rivals if alternative.exact_value([r]) < assignment.exact_value([r])]
    gains = _gains(claim.measure, claim.reference, alternative)
    if not harmed:
        return f"{goal} could have {gains}, at no cost to {phrases.title(problem, rivals)}.{doubt}"
    _, losses = gains_and_losses(differences(assignment, alternative, harmed))
    winners = listing(problem.titles.of_each(harmed), _MOST_RIVALS, "goal")
    subject = goal if claim.reference is assignment else f"Beyond its tolerance, {goal}"
    return (
        f"{subject} gave way to {winners}. The other way round there would be {gains}, "
        f"but {listing(losses, _MOST_RIVALS, 'change')}.{doubt}"
    )
