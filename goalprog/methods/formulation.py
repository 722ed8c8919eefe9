"""A problem as an engine model: a binary for each allowed pair, then any auxiliary variables.

People and places are put in the order of a seeded lottery. The engine is deterministic and sees no
other order, so ties are never broken by input order or by alphabet.
"""

import hashlib
import math
from collections.abc import Sequence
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
from goalprog.goals.measure import Measure
from goalprog.goals.variables import Variables
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.methods.assignment import Assignment, LevelResult
from goalprog.methods.failures import NoSolutionError, RulesConflictError
from goalprog.methods.problem import Problem
from goalprog.methods.supply import pools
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
        self.width, self._first_column = len(self.pairs), dict[Variables, int]()
        for variables in (measure.variables for measure in problem.measures.values()):
            if variables and variables not in self._first_column:
                self._first_column[variables] = self.width
                self.width += len(variables)

    def _in_lottery_order(self) -> Pairs:
        instance, staying = self.problem.instance, np.flatnonzero(self.problem.may_stay_unplaced)
        person = np.append(self.allowed.person, staying)
        place = np.append(self.allowed.place, np.full(len(staying), NOWHERE))
        person_ticket = np.argsort(lottery(instance.people.ids, self.seed))
        place_ticket = np.argsort(lottery(list(map(key, instance.places.ids)), self.seed))
        tickets = Pairs(person_ticket[person], np.append(place_ticket, len(place_ticket))[place])
        return Pairs(person, place)[np.argsort(tickets.keys, kind="stable")]

    @cached_property
    def free(self) -> SolveState:
        """The solve state without rules or levels, in which each person takes exactly one pair."""
        starts = np.flatnonzero(np.diff(self.pairs.person, prepend=-1, append=-1))
        solver, groups = self.problem.priorities.solver, Groups.pick_one(np.diff(starts))
        state = SolveState.over(
            Columns.binary(self.width), groups, Settings(solver.backend, solver.gap)
        )
        links = [self._widened(them.links(self.pairs), them) for them in self._first_column]
        return state.subject_to(links) if links else state

    def rows_in_order(self, measure: Measure, live: Ints | None = None) -> Rows:
        """A measure's rows in its own order, with entries for the `live` columns or for all."""
        count, variables = len(self.pairs), measure.variables
        if live is None:
            return self._widened(measure.rows(self.pairs), variables)
        if self._live[0] is not live:  # the same object again finds its tables already looked up
            self._live = live, self.pairs[live[live < count]]
        rows = measure.rows(self._live[1])
        columns = np.append(live[live < count], count + np.arange(len(variables or ())))
        entries = rows.matrix.data, columns[rows.matrix.indices], rows.matrix.indptr
        matrix = csr_array(entries, (len(rows), count + len(variables or ())))
        return self._widened(replace(rows, matrix=compact(matrix, matrix.shape[1])), variables)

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

    def _widened(self, rows: Rows, variables: Variables | None) -> Rows:
        if self.width == len(self.pairs):
            return rows
        matrix, shift = (
            rows.matrix,
            self._first_column[variables] - len(self.pairs) if variables else 0,
        )
        indices = matrix.indices + shift * (matrix.indices >= len(self.pairs))
        return replace(
            rows, matrix=csr_array((matrix.data, indices, matrix.indptr), (len(rows), self.width))
        )

    def objective(self, level: Level, live: Ints | None = None) -> Objective:
        goals = tuple(self.rows(self.problem.measures[name], live) for name in level.goals)
        return Objective(goals, level.tolerance.absolute, level.tolerance.relative)

    @property
    def objectives(self) -> list[Stated]:
        """Each level, to be built only over the pairs that the earlier levels leave."""
        return [partial(self.objective, level) for level in self.problem.levels]

    def start(self, warm_start: Pairs | None = None) -> SolveState:
        start = self.free.subject_to(map(self.rows, self.rules))
        return start if warm_start is None else start.starting_from(self.point(warm_start).x)

    def point(self, chosen: Pairs) -> Point:
        is_unplaced = chosen.count_by_person(len(self.problem.instance.people)) == 0
        is_taken = np.where(
            self.pairs.place == NOWHERE, is_unplaced[self.pairs.person], self.pairs.is_in(chosen)
        )
        values = [is_taken, *(variables.values(chosen) for variables in self._first_column)]
        return Point.whole(np.concatenate(values).astype(float))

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
        instance, may_stay = self.problem.instance, self.problem.may_stay_unplaced
        pinned = int((instance.people.pinned != NOWHERE).sum())
        strained = [pool for rule in self.rules for pool in pools(rule, self.allowed, may_stay)]
        if pool := min(strained, key=lambda pool: len(pool.rows), default=None):
            return RulesConflictError(pool, [], pinned, self.stage, instance.terms)

        rules = sorted(self.rules, key=lambda rule: rule.is_ratio)  # counts are easier to read
        allowance = clock.restart(float(np.clip(clock.remaining, *_CONFLICT_SECONDS)))
        found = find_conflict(self.free, list(map(self.rows_in_order, rules)), allowance)
        rows = [(rules[rule], row) for rule, row in found]
        return RulesConflictError(None, rows, pinned, self.stage, instance.terms)


def lottery(names: Sequence[str], seed: int) -> Ints:
    """The positions of these names, sorted by the SHA-256 of `seed:name`."""
    tickets = [hashlib.sha256(f"{seed}:{name}".encode()).digest() for name in names]
    return np.array(sorted(range(len(names)), key=tickets.__getitem__), np.intp)
