"""What the order cost: for each level, the nearest one in its way and the price of passing it."""

from collections.abc import Iterator
from typing import NamedTuple

from goalprog.analysis.causes import forced_misses
from goalprog.clock import Clock
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.ordered import History
from goalprog.methods.problem import Problem
from goalprog.methods.reuse import ProvenLevels
from goalprog.priorities.schema import Level


class Trade(NamedTuple):
    goals: tuple[str, ...]
    level: int | None = None
    """From 1, the level that these goals would have to go before to do better, if there is one."""
    alternative: Assignment | None = None
    """The best for the goals there, and then for that level. Later levels play no part in it."""
    proven: bool = True


def giving_way(assignment: Assignment) -> Iterator[tuple[int, tuple[str, ...]]]:
    """The goals that may have lost by their place, and how many levels could be in their way.

    They are each later level, or each goal of the only one, unless it misses no more than it must.
    """
    problem = assignment.problem
    if assignment.method not in ("lexicographic", "weighted"):
        return
    later = [(k, level.goals) for k, level in enumerate(problem.levels)][1:]
    places = _families(problem) if is_weighed(problem) else later
    for depth, names in places:
        if any(_could_be_better(assignment, name) for name in names):
            yield depth, names


def is_weighed(problem: Problem) -> bool:
    """Whether its goals are all on one level, but for the later steps of `choices`."""
    return all(level.goals[0] in problem.steps[1:] for level in problem.levels[1:])


def _families(problem: Problem) -> list[tuple[int, tuple[str, ...]]]:
    families: dict[str, tuple[str, ...]] = {}
    for goal in map(problem.measures.__getitem__, problem.levels[0].goals):
        families[goal.family] = (*families.get(goal.family, ()), goal.name)
    return [(1, names) for names in families.values()] if len(families) > 1 else []


def _could_be_better(assignment: Assignment, name: str) -> bool:
    measure = assignment.problem.measures[name]
    if measure.form == "objective":
        return bool(measure.reward.any())
    return assignment.missed(name) > forced_misses(assignment.problem, measure)


def price_order(assignment: Assignment, proven: ProvenLevels, clock: Clock) -> list[Trade]:
    """Below a level that is not `proven`, a trade is left unsettled."""
    formulation, wanted = Formulation(assignment.problem), list(giving_way(assignment))
    states = [formulation.start(), *proven.recall(assignment.problem)]
    history = History(formulation, states, assignment)
    return [
        _trade(history, depth, names, share) if depth <= len(states) else Trade(names, proven=False)
        for (depth, names), share in clock.shared_among(wanted)
    ]


def _trade(history: History, depth: int, names: tuple[str, ...], clock: Clock) -> Trade:
    """Move the goals up one level at a time, until they do better."""
    formulation, actual = history.formulation, history.assignment
    promoted, proven = formulation.objective(Level.of(names)), actual.status == "optimal"
    bounds = (own.bound for own in actual.levels if own.goals == names and own.bound is not None)
    to_beat = max(bounds, default=actual.value(names))  # what its own place could give
    for k in reversed(range(depth)):
        if clock.expired:
            return Trade(names, proven=False)
        start = history.states[k].starting_from(formulation.point(actual.afsc_of))
        ahead = start.then(promoted, clock.part(0.5))
        proven &= ahead.passes[-1].status == "optimal"
        if not ahead.failed and float(ahead.passes[-1].best) > to_beat:
            end = ahead.then(formulation.objective(actual.problem.levels[k]), clock)
            alternative = Assignment(actual.problem, formulation.afsc_of(end), ())
            return Trade(names, k + 1, alternative, proven and end.passes[-1].status == "optimal")
    return Trade(names, proven=proven)
