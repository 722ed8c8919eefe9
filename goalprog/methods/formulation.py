"""A problem as an engine model: a binary for each allowed pair, then any auxiliary variables.

People and places are put in the order of a seeded lottery. The engine is deterministic and sees no
other order, so ties are never broken by input order or by alphabet.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Floats, Ints
from goalprog.clock import Clock
from goalprog.engine.conflict import find_conflict
from goalprog.engine.levels import Observer, SolveState, Stated
from goalprog.engine.model.arrays import Columns, Groups, compact
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.settings import Settings
from goalprog.goals.limits import most_in_each_place
from goalprog.goals.measure import Measure
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.methods.assignment import Assignment, LevelResult
from goalprog.methods.auxiliary import AuxiliaryColumns
from goalprog.methods.failures import NoSolutionError, RulesConflictError
from goalprog.methods.lottery import lottery, person_tickets, place_tickets
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Supply, oversized_groups, pools
from goalprog.methods.watching import Milestone, Watcher
from goalprog.priorities.schema import Level
from goalprog.words import key

_CONFLICT_SECONDS = 3, 30
"""The minimum and maximum seconds for finding a conflict, even if the time limit has passed."""


class Formulation:
    def __init__(
        self,
        problem: Problem,
        allowed: Pairs | None = None,
        rules: Sequence[Measure] | None = None,
        stage: str = "",
    ) -> None:
        """Lay out the model's columns. `allowed` and `rules`, if given, override the problem's.

        `stage` is a phrase that is added to the message of any conflict between the rules.
        """
        self.problem, self.seed, self.stage = problem, problem.priorities.seed, stage
        self.rules = problem.rules if rules is None else rules
        self.allowed = problem.allowed if allowed is None else allowed
        self.pairs = self._in_lottery_order()
        """One for each of the first columns. A pair with NOWHERE leaves its person unplaced."""
        self._live: tuple[Ints | None, Pairs] = None, self.pairs
        self._auxiliary = AuxiliaryColumns(self.pairs, [*problem.measures.values()], self.rules)
        self.width = self._auxiliary.width

    @cached_property
    def _seats(self) -> Ints:
        """How many places each person can get. Those that they do not get go to NOWHERE."""
        people = self.problem.instance.people
        return np.maximum(np.minimum(people.most, self.allowed.count_by_person(len(people))), 1)

    def _in_lottery_order(self) -> Pairs:
        staying = np.flatnonzero(self._seats > self.problem.required)
        person = np.append(self.allowed.person, staying)
        place = np.append(self.allowed.place, np.full(len(staying), NOWHERE))
        place_ticket = np.append(place_tickets(self.problem), len(self.problem.instance.places))
        tickets = Pairs(person_tickets(self.problem)[person], place_ticket[place])
        return Pairs(person, place)[np.argsort(tickets.keys, kind="stable")]

    @cached_property
    def free(self) -> SolveState:
        """The solve state without rules or levels: each person takes their number of pairs."""
        problem, pairs, solver = self.problem, self.pairs, self.problem.priorities.solver
        starts = np.flatnonzero(np.diff(pairs.person, prepend=-1, append=-1))
        groups = Groups(np.diff(starts), self._seats[pairs.person[starts[:-1]]].astype(float))
        upper = np.where(
            pairs.place == NOWHERE, (self._seats - problem.required)[pairs.person], 1.0
        )
        columns = Columns.integers(np.concatenate([upper, *self._auxiliary.upper]))
        state = SolveState.over(columns, groups, Settings(solver.backend, solver.gap))
        links = [*self._auxiliary.definitions(), *self._pins()]
        return state.subject_to(links) if links else state

    def _pins(self) -> Iterator[Rows]:
        """Yield the rule for pinned people who have other places too. Others have no other pair."""
        people, pairs = self.problem.instance.people, self.pairs
        is_pinned = (people.pinned[pairs.person] == pairs.place) & (pairs.place != NOWHERE)
        if count := len(columns := np.flatnonzero(is_pinned & (people.most[pairs.person] > 1))):
            matrix = csr_array((np.ones(count), columns, np.arange(count + 1)), (count, self.width))
            yield Rows.rules("pins", ("",) * count, matrix, np.ones(count))

    def rows_in_order(self, measure: Measure, live: Ints | None = None) -> Rows:
        """A measure's rows in its own order, with entries for the `live` columns or for all."""
        count, by_owner = len(self.pairs), self._auxiliary.by_owner(measure)
        if live is None:
            rows = measure.rows(self.pairs, by_owner)
            return replace(rows, matrix=compact(rows.matrix, self.width))
        if self._live[0] is not live:  # the same object again finds its tables already looked up
            self._live = live, self.pairs[live[live < count]]
        rows = measure.rows(self._live[1], by_owner)
        columns = np.append(live[live < count], np.arange(count, self.width))
        entries = rows.matrix.data, columns[rows.matrix.indices], rows.matrix.indptr
        return replace(
            rows, matrix=compact(csr_array(entries, (len(rows), self.width)), self.width)
        )

    def rows(self, measure: Measure, live: Ints | None = None) -> Rows:
        """The same, in the order of the lottery."""
        rows = self.rows_in_order(measure, live)
        return (
            rows.select(lottery(list(map(key, measure.labels)), self.seed))
            if len(rows) > 1
            else rows
        )

    def over_pairs(self, weights: Floats) -> csr_array:
        """One row with a weight for each pair."""
        return compact(csr_array(weights[None]), self.width)

    def objective(self, level: Level, live: Ints | None = None) -> Objective:
        goals = tuple(self.rows(self.problem.measures[name], live) for name in level.goals)
        return Objective(goals, level.tolerance.absolute, level.tolerance.relative)

    @property
    def objectives(self) -> list[Stated]:
        """Each level, to be built only over the pairs that the earlier levels leave."""
        return [partial(self.objective, level) for level in self.problem.levels]

    def start(self, warm_start: Pairs | None = None) -> SolveState:
        room = most_in_each_place(self.rules, len(self.problem.instance.places))
        rules = [(self._auxiliary.as_rule(rule) or [self.rows(rule)])[0] for rule in self.rules]
        start = self.free.subject_to([*rules, *self._auxiliary.cuts(room)])
        return start if warm_start is None else start.starting_from(self.point(warm_start).x)

    def point(self, chosen: Pairs) -> Point:
        unused = self._seats - chosen.count_by_person(len(self._seats))
        taken = np.where(
            self.pairs.place == NOWHERE, unused[self.pairs.person], self.pairs.is_in(chosen)
        )
        return Point.whole(np.concatenate([1.0 * taken, *self._auxiliary.values(chosen)]))

    def chosen(self, end: SolveState) -> Pairs:
        assert end.point is not None
        taken = self.pairs[end.point.x[: len(self.pairs)] > 0]
        return Pairs.set_of(taken.person, taken.place)

    def assignment(self, end: SolveState) -> Assignment:
        """The assignment of a solved state, with a LevelResult for each of the state's passes."""
        bare = Assignment(self.problem, self.chosen(end))
        levels = (
            LevelResult(
                goals=done.objective.names,
                value=bare.value(done.objective.names),
                bound=float(done.bound) if math.isfinite(done.bound) else None,
                status=done.status,
                seconds=round(done.seconds, 3),
                best=float(done.best),
                reason=done.reason,
            )
            for done in end.passes
        )
        return replace(bare, levels=tuple(levels))

    def milestone(self, event: Objective | SolveState) -> Milestone:
        if isinstance(event, Objective):
            return Milestone(self.problem, event.names)
        found = None if event.point is None else Assignment(self.problem, self.chosen(event))
        return Milestone(self.problem, event.passes[-1].objective.names, event.passes[-1], found)

    def observer(self, watch: Watcher | None) -> Observer:
        return lambda event: None if watch is None else watch(self.milestone(event))

    def solve(
        self,
        objectives: Sequence[Stated],
        clock: Clock,
        watch: Watcher | None = None,
        start: SolveState | None = None,
    ) -> list[SolveState]:
        """Solve the objectives in order. Returns the start state and the state after each level.

        Raises an UnsolvedError if there is no solution, or none is found in time.
        """
        states = (start or self.start()).through(objectives, clock, self.observer(watch))
        self.require_solved(states[-1], clock)
        return states

    def require_solved(self, end: SolveState, clock: Clock) -> None:
        if end.status == "infeasible":
            raise self._conflict(clock)
        if end.failed:
            raise NoSolutionError(end.passes[-1].reason)

    def _conflict(self, clock: Clock) -> RulesConflictError:
        problem = self.problem
        context = int((problem.instance.people.pinned != NOWHERE).sum()), self.stage, problem.terms
        supply = Supply(self.allowed, problem.required, problem.instance.people.most)
        strained = [pool for rule in self.rules for pool in pools(rule, supply)]
        smallest = min(strained, key=lambda pool: len(pool.rows), default=None)
        if evident := smallest or next(oversized_groups(self.rules, supply), None):
            return RulesConflictError(evident, [], *context)

        rules = sorted(self.rules, key=lambda rule: rule.is_ratio)  # counts are easier to read
        stated = [
            self._auxiliary.as_rule(rule) or (self.rows_in_order(rule), np.arange(len(rule.labels)))
            for rule in rules
        ]
        allowance = clock.restart(float(np.clip(clock.remaining, *_CONFLICT_SECONDS)))
        found = find_conflict(self.free, stated, allowance)
        return RulesConflictError(None, [(rules[rule], row) for rule, row in found], *context)
