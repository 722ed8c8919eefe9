"""What changes between two assignments, as gains and losses in plain figures."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.exact import difference
from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment
from goalprog.report.wording import phrases
from goalprog.report.wording.figures import Figure, figures, general_figures, shown_goals, total_of
from goalprog.words import listing, number, percent

_MOST_ROWS_NAMED = 3
_VISIBLE_CHANGE = 0.01
"""If an average changes by less than this share, its total is shown: rounding could hide it."""


class Difference(NamedTuple):
    better: bool
    text: str
    """The difference as a phrase, such as `14 fewer first choices`."""
    minor: bool = False


def differences(
    before: Assignment, after: Assignment, names: Iterable[str] | None = None, located: bool = False
) -> list[Difference]:
    """The differences from `before` to `after` in the named measures, or by default in all figures.

    With `located`, the text says where each miss changes. Both assignments are measured by the
    goals of `after`, so that lowering a target is never itself a gain.
    """
    problem = after.problem
    if before.problem is not problem:
        before = Assignment(problem, before.chosen)
    measures = shown_goals(problem) if names is None else map(problem.measures.__getitem__, names)
    found = [
        each
        for measure in measures
        for each in _MeasureInBoth(before, after, measure).differences(located)
    ]
    if names is None:
        found += _in_counts(general_figures(before), general_figures(after))
    return list(dict.fromkeys(found))


def gains_and_losses(found: list[Difference]) -> tuple[list[str], list[str]]:
    """Phrases for the gains and for the losses.

    Each list has minor differences only if it has no others.
    """

    def side(better: bool) -> list[str]:
        alike = [each for each in found if each.better == better]
        return [each.text for each in alike if not each.minor] or [each.text for each in alike]

    return side(True), side(False)


def _in_counts(before: Iterable[Figure], after: Iterable[Figure]) -> Iterator[Difference]:
    old = {figure.label: figure.value for figure in before}
    for figure in (figure for figure in after if figure.nouns):
        if change := figure.value - old.get(figure.label, figure.value):
            better = (change > 0) == figure.more_is_better
            yield Difference(better, f"{_more(change)} {figure.after(abs(change))}", figure.minor)


def _more(change: float) -> str:
    """A change in a count as words, such as `one more` or `3 fewer`."""
    return (
        f"{'one' if abs(change) == 1 else number(abs(change))} {'more' if change > 0 else 'fewer'}"
    )


def _rising(change: Floats | Ints) -> Ints:
    """The rows in which a change is above 0, the largest first."""
    return np.argsort(-change, kind="stable")[: np.count_nonzero(change > 0)]


@dataclass(frozen=True)
class _MeasureInBoth:
    """Describes how one measure differs between two assignments."""

    before: Assignment
    after: Assignment
    measure: Measure

    def differences(self, located: bool) -> list[Difference]:
        name, is_objective = self.measure.name, self.measure.form == "objective"
        old, new = figures(self.before, name), figures(self.after, name)
        is_unweighted = not (self.measure.rises or self.measure.reward.any())
        if (
            phrases.is_a_total_for_each_person(self.measure)
            and is_unweighted
            and old
            and old[-1].value != new[-1].value
        ):
            is_better, which = (
                new[-1].value < old[-1].value,
                "worst" if self.measure.minimax else "total",
            )
            miss = (
                f"a {'smaller' if is_better else 'larger'} {which} miss "
                f'on "{self.after.problem.titles.of(name)}"'
            )
            return [
                Difference(
                    is_better, f"{miss} ({number(new[-1].value)} against {number(old[-1].value)})"
                )
            ]
        found = list(_in_counts(old, new))
        if located and not is_objective and old and old[0].value != new[0].value:
            found[0] = found[0]._replace(text=self._whole_misses(found[0].better))
        change = self.after.exact_value([name]) - self.before.exact_value([name])
        if not change or any(each.better == (change > 0) for each in found):
            return found
        if is_objective:
            return [*found, Difference(change > 0, self._total(change > 0))]
        if len(self._rows_that_move(better := change > 0)):
            return [*found, Difference(better, self._shift(better))]
        spare = f'{"more" if better else "less"} to spare on "{self.after.problem.titles.of(name)}"'
        return [*found, Difference(better, spare, minor=True)]

    def _total(self, better: bool) -> str:
        """A phrase for a change in a reward-only goal's value that its counts do not show."""
        measure, subject = self.measure, phrases.subject(self.measure)
        change = difference(total_of(self.after, measure), total_of(self.before, measure))
        if not change or (change * measure.sense > 0) != better:
            return f"{subject} where it counts for {'more' if better else 'less'}"
        way = "higher" if change > 0 else "lower"
        old, new = (
            figures(assignment, measure.name)[-1] for assignment in (self.before, self.after)
        )
        if math.isclose(old.value, new.value, rel_tol=_VISIBLE_CHANGE):
            return f"a {way} total {subject} (by {number(float(f'{abs(change):.4g}'))})"
        return f"a {way} {new.rest} ({number(new.rounded)} against {number(old.rounded)})"

    def _shift(self, better: bool) -> str:
        """A phrase for a change in a goal's value that its total number of misses does not show."""
        measure, problem, rows = self.measure, self.after.problem, self._rows_that_move(better)
        old, new = (it.missed_by_row(measure.name)[rows] for it in (self.before, self.after))
        if old[0] == new[0]:
            where = self._where(rows[old == new], better)
            return (
                f"a {'narrower' if better else 'wider'} miss on "
                f'"{problem.titles.of(measure.name)}"{where}'
            )
        if len(rows) == 1 or not measure.is_count:
            return self._whole_misses(better)
        who = figures(self.after, measure.name)[0].after(0)
        example = f"{measure.labels[rows[0]]} goes from {old[0]:,} to {new[0]:,}"
        if measure.rises or measure.minimax:
            return f"a {'more' if better else 'less'} even spread of {who} ({example})"
        return f"a shift of {who} to where they weigh {'less' if better else 'more'} ({example})"

    def _whole_misses(self, better: bool) -> str:
        """A phrase for the change in whole misses, with the rows in which it occurs.

        For example: `2 more people short of the target in A and B (for one fewer in C)`.
        """
        name, sign = self.measure.name, -1 if better else 1
        change = self.after.missed_by_row(name) - self.before.missed_by_row(name)
        rows, opposite = _rising(sign * change), _rising(-sign * change)
        count = int(change[rows].sum())
        text = (
            f"{_more(count)} "
            f"{figures(self.after, name)[0].after(abs(count))}{self._where(rows, better)}"
        )
        if len(opposite):
            text += (
                f" (for {_more(int(change[opposite].sum()))}{self._where(opposite, better=True)})"
            )
        return text

    def _rows_that_move(self, better: bool) -> Ints:
        old, new = (it.attainments[self.measure.name].shortfall for it in (self.before, self.after))
        return _rising(old - new if better else new - old)

    def _where(self, rows: Ints, better: bool) -> str:
        """A phrase that names the rows, such as ` in Robots, which is already 26% over`."""
        measure = self.measure
        if measure.is_for_the_class:
            return ""
        labels = listing(
            [measure.labels[row] for row in rows], _MOST_ROWS_NAMED, *phrases.row_noun(measure)
        )
        if measure.per_person and not measure.is_count:
            return f" ({labels})"
        where = f" {phrases.within(measure)} {labels}"
        miss, bound = (
            self.before.attainments[measure.name].shortfall[rows[0]],
            measure.bound[rows[0]],
        )
        if (
            better
            or len(rows) > 1
            or measure.form != "count"
            or measure.per_person
            or not 0 < bound <= 100 * miss
        ):
            return where
        return f"{where}, which is already {percent(miss / bound)} {phrases.direction(measure)}"
