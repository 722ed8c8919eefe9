"""A problem in the engine's terms: one binary for each way to place a cadet.

Cadets and AFSCs are put in the order of a seeded lottery. The engine is deterministic and sees
no other order, so ties never go by row or by alphabet.
"""

import hashlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from goalprog.arrays import Flags, Floats, Ints
from goalprog.clock import Clock
from goalprog.cohort.cohort import NOWHERE
from goalprog.engine.conflict import find_conflict
from goalprog.engine.levels import Observer, SolveState
from goalprog.engine.model.arrays import Columns, Groups
from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.settings import Settings
from goalprog.goals.measure import Measure, Pairs
from goalprog.methods.assignment import Assignment
from goalprog.methods.failures import NoSolutionError, RulesConflictError
from goalprog.methods.problem import Problem
from goalprog.methods.supply import pools
from goalprog.methods.watching import Milestone, Watcher
from goalprog.priorities.schema import Level
from goalprog.words import key

_CONFLICT_SECONDS = 3, 30
"""The least and the most time for naming a conflict, whatever is left of the limit."""


class Formulation:
    def __init__(
        self,
        problem: Problem,
        allowed: Flags | None = None,
        *,
        rules: Sequence[Measure] | None = None,
        tier: int | None = None,
    ) -> None:
        """In the first `tier`, every cadet who is not pinned may also go NOWHERE."""
        self.rules = problem.rules if rules is None else rules
        cohort = problem.cohort
        self.problem, self.seed = problem, problem.priorities.seed
        self.allowed, self.tier = problem.allowed if allowed is None else allowed, tier
        self.may_stay = problem.may_stay | ((tier == 1) & (cohort.cadets.pinned == NOWHERE))
        allowed = np.column_stack([self.allowed, self.may_stay])
        cadets = lottery(cohort.cadets.ids, self.seed)
        afscs = np.append(lottery([key(code) for code in cohort.afscs.codes], self.seed), NOWHERE)
        row, column = np.nonzero(allowed[cadets][:, afscs])
        self.pairs = Pairs(cadets[row], afscs[column])

    @cached_property
    def free(self) -> SolveState:
        """No rules and no levels yet."""
        starts = np.flatnonzero(np.diff(self.pairs.cadet, prepend=-1, append=-1))
        variables, groups = (
            Columns.binary(len(self.pairs.cadet)),
            Groups.pick_one(np.diff(starts)),
        )
        solver = self.problem.priorities.solver
        return SolveState.over(variables, groups, Settings(solver.backend, solver.gap))

    def rows(self, measure: Measure) -> Rows:
        order = lottery([key(label) for label in measure.labels], self.seed)
        return measure.rows(self.pairs).select(order)

    def objective(self, level: Level) -> Objective:
        goals = tuple(self.rows(self.problem.measures[name]) for name in level.goals)
        return Objective(goals, level.tolerance.absolute, level.tolerance.relative)

    @property
    def objectives(self) -> list[Objective]:
        return list(map(self.objective, self.problem.levels))

    def start(self, hint: Ints | None = None) -> SolveState:
        start = self.free.subject_to(map(self.rows, self.rules))
        return start if hint is None else start.starting_from(self.point(hint))

    def milestone(self, event: Objective | SolveState) -> Milestone:
        if isinstance(event, Objective):
            return Milestone(self.problem, event.names)
        done = event.passes[-1]
        found = None if event.point is None else Assignment(self.problem, self.afsc_of(event), ())
        return Milestone(self.problem, done.objective.names, done, found)

    def observer(self, watch: Watcher | None) -> Observer:
        return lambda event: None if watch is None else watch(self.milestone(event))

    def afsc_of(self, end: SolveState) -> Ints:
        assert end.point is not None
        x = end.point.x
        afsc_of = np.full(len(self.problem.cohort.cadets), NOWHERE)
        afsc_of[self.pairs.cadet[x > 0]] = self.pairs.afsc[x > 0]
        return afsc_of

    def point(self, afsc_of: Ints) -> Floats:
        return np.asarray(afsc_of[self.pairs.cadet] == self.pairs.afsc, float)

    def solve(
        self,
        objectives: Sequence[Objective],
        clock: Clock,
        watch: Watcher | None = None,
        start: SolveState | None = None,
    ) -> list[SolveState]:
        """Raises an UnsolvedError if these give no assignment."""
        states = (start or self.start()).through(objectives, clock, self.observer(watch))
        self.require_solved(states[-1], clock)
        return states

    def require_solved(self, end: SolveState, clock: Clock) -> None:
        if end.status == "infeasible":
            raise self._conflict(clock)
        if end.failed:
            raise NoSolutionError(end.passes[-1].reason)

    def _conflict(self, clock: Clock) -> RulesConflictError:
        pinned = int((self.problem.cohort.cadets.pinned != NOWHERE).sum())
        strained = [own for rule in self.rules for own in pools(rule, self.allowed, self.may_stay)]
        if pool := min(strained, key=lambda pool: len(pool.rows), default=None):
            return RulesConflictError(pool, [], pinned, self.tier)

        rules = sorted(self.rules, key=lambda rule: rule.per_cadet)  # counts are easier to read
        allowance = clock.restart(float(np.clip(clock.remaining, *_CONFLICT_SECONDS)))
        found = find_conflict(self.free, [rule.rows(self.pairs) for rule in rules], allowance)
        return RulesConflictError(None, [(rules[k], row) for k, row in found], pinned, self.tier)


def lottery(names: Sequence[str], seed: int) -> Ints:
    """The places of these names, sorted by the SHA-256 of `seed:name`."""
    tickets = [hashlib.sha256(f"{seed}:{name}".encode()).digest() for name in names]
    return np.array(sorted(range(len(names)), key=tickets.__getitem__), np.intp)
