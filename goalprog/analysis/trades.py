"""The cost of the order: the nearest level that limits each goal, and the cost of swapping."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

from goalprog.analysis.causes import forced_misses
from goalprog.analysis.claims import (
    Claim,
    GaveWayToLevel,
    GaveWayToTolerance,
    NoBetterInFirstPlace,
    NothingShown,
    is_exact,
)
from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.reuse import ProvenLevels
from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.level_keys import level_keys
from goalprog.methods.ordered import History
from goalprog.methods.problem import Problem
from goalprog.methods.warm_starts import first_state
from goalprog.parallel import Send, in_parallel
from goalprog.priorities.schema import Level


def may_have_given_way(assignment: Assignment) -> list[Measure]:
    """The goals that might do better in another order, or without their level's tolerance.

    These are not known to be at their best, and follow a level, share one or lost some tolerance.
    A goal in steps is moved as a whole, so its first step stands for it.
    """
    if not (assignment.solved and assignment.problem.method.weighs_the_goals):
        return []
    problem = assignment.problem
    return [
        problem.measures[name]
        for position, level in enumerate(assignment.levels)
        if position or len(level.goals) > 1 or level.spent_tolerance
        for name in level.goals
        if _could_be_better(assignment, problem.measures[name])
        and (level.spent_tolerance or not problem.measures[name].is_later_step)
    ]


def is_weighed(problem: Problem) -> bool:
    """Whether the problem's goals are all on one level, apart from the later steps of a goal."""
    return all(problem.measures[level.goals[0]].is_later_step for level in problem.levels[1:])


def _could_be_better(assignment: Assignment, measure: Measure) -> bool:
    if measure.form == "objective":
        return bool(measure.reward.any())
    return assignment.missed(measure.name) > forced_misses(assignment.problem, measure)


def price_order(assignment: Assignment, proven: ProvenLevels, clock: Clock) -> list[Claim]:
    """Claims about whether each goal would do better earlier in the order, and at what cost.

    A goal that comes after a level that is missing from `proven` gets the claim NothingShown.
    """
    formulation = Formulation(assignment.problem)
    states = [first_state(formulation), *proven.recall(level_keys(assignment.problem))]
    history = History(formulation, states, assignment)
    problem = assignment.problem

    def price(measure: Measure, share: Clock, _: Send) -> list[Claim]:
        return list(_trades_of(measure, history, share))

    tasks = [partial(price, measure) for measure in may_have_given_way(assignment)]
    shared = assignment, problem, *problem.measures.values()
    return list(chain.from_iterable(in_parallel(tasks, clock, shared=shared, last_first=True)))


def _trades_of(measure: Measure, history: History, clock: Clock) -> Iterator[Claim]:
    """Yield the claims about what one goal gave way to.

    First solves without its level's tolerance, and then moves the goal up until it does better.
    """
    formulation, actual, name = history.formulation, history.assignment, measure.name
    home, levels = actual.problem.level_of(name) - 1, actual.problem.levels
    if home >= len(history.states):
        yield NothingShown(measure, "not_settled")
        return
    goal, start_point = formulation.objective(Level.of([name])), formulation.point(actual.chosen).x
    proven, reference = actual.status == "optimal" and is_exact(actual), actual

    def rivals_at(position: int) -> Level:
        return Level.of(rival for rival in levels[position].goals if rival != name)

    def found_in(state: SolveState) -> Assignment:
        return Assignment(actual.problem, formulation.chosen(state))

    if actual.levels[home].spent_tolerance:
        start, rivals = history.states[home], rivals_at(home)
        if rivals.goals:
            start = start.holding(formulation.objective(rivals), actual.exact_value(rivals.goals))
        unspent = start.starting_from(start_point).then(goal, clock.part(0.5))
        proven &= unspent.status == "optimal"
        if unspent.passes[-1].best > actual.exact_value([name]):
            reference = found_in(unspent)
            yield GaveWayToTolerance(measure, reference)

    if measure.is_later_step:
        return

    for position in (position for position in range(home, -1, -1) if rivals_at(position).goals):
        if clock.expired:
            proven = False
            break
        ahead = history.states[position].starting_from(start_point)
        for later, step in enumerate(_steps_of(measure, actual.problem)):
            if later and actual.levels[actual.problem.level_of(step.name) - 1].spent_tolerance:
                proven = False
                break
            ahead = ahead.then(formulation.objective(Level.of([step.name])), clock.part(0.5))
            proven &= ahead.status == "optimal"
            if (best := ahead.passes[-1].best) > reference.exact_value([step.name]):
                end = ahead.then(formulation.objective(rivals_at(position)), clock)
                proven &= end.status == "optimal"
                yield GaveWayToLevel(step, position + 1, reference, found_in(end), proven)
                return
            if best < reference.exact_value([step.name]) or clock.expired:
                proven = False
                break

    if not proven:
        yield NothingShown(measure, "not_settled")
    elif reference is actual:
        yield NoBetterInFirstPlace(measure)


def _steps_of(measure: Measure, problem: Problem) -> list[Measure]:
    """The measure, and after it the later steps of its goal if there are any."""
    later = (it for it in problem.goals if it.goal is measure.goal and it.is_later_step)
    return [measure, *later]
