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
from goalprog.cohort.model import NOWHERE
from goalprog.engine.conflict import find_conflict
from goalprog.engine.levels import Descent, Observer
from goalprog.engine.model.arrays import Choices, Columns
from goalprog.engine.model.rows import Level, Rows
from goalprog.engine.search.maximise import Settings
from goalprog.errors import ConflictError, NoAssignmentError
from goalprog.goals.measure import AT_LEAST, Measure, Pairs
from goalprog.methods.problem import Plan, Problem
from goalprog.methods.supply import pools
from goalprog.words import key, plural

_CONFLICT_SECONDS = 30


class Formulation:
    def __init__(
        self,
        problem: Problem,
        allowed: Flags | None = None,
        *,
        rules: Sequence[Measure] | None = None,
        dummy: bool = False,
    ) -> None:
        """With `dummy`, every cadet who is not pinned may also go NOWHERE."""
        self.rules = problem.rules if rules is None else rules
        cohort = problem.cohort
        self.problem, self.seed = problem, problem.priorities.seed
        self.allowed, self.dummy = problem.allowed if allowed is None else allowed, dummy
        allowed = np.column_stack([self.allowed, dummy & (cohort.cadets.pinned == NOWHERE)])
        cadets = lottery(cohort.cadets.ids, self.seed)
        afscs = np.append(lottery([key(code) for code in cohort.afscs.codes], self.seed), NOWHERE)
        row, column = np.nonzero(allowed[cadets][:, afscs])
        self.pairs = Pairs(cadets[row], afscs[column])

    @cached_property
    def free(self) -> Descent:
        """No rules and no levels yet."""
        starts = np.flatnonzero(np.diff(self.pairs.cadet, prepend=-1, append=-1))
        variables, choices = (
            Columns.binary(len(self.pairs.cadet)),
            Choices.pick_one(np.diff(starts)),
        )
        solver = self.problem.priorities.solver
        return Descent.over(variables, choices, Settings(solver.backend, solver.gap))

    def rows(self, measure: Measure) -> Rows:
        order = lottery([key(label) for label in measure.labels], self.seed)
        return measure.rows(self.pairs).select(order)

    def level(self, plan: Plan) -> Level:
        goals = tuple(self.rows(self.problem.measures[name]) for name in plan.names)
        return Level(goals, plan.absolute, plan.relative)

    @property
    def levels(self) -> list[Level]:
        return list(map(self.level, self.problem.plans))

    def start(self) -> Descent:
        return self.free.subject_to(map(self.rows, self.rules))

    def assignment(self, end: Descent) -> Ints:
        if end.point is None:
            raise no_assignment(end)
        x = end.point.x
        assignment = np.full(len(self.problem.cohort.cadets), NOWHERE)
        assignment[self.pairs.cadet[x > 0]] = self.pairs.afsc[x > 0]
        return assignment

    def point(self, assignment: Ints) -> Floats:
        return np.asarray(assignment[self.pairs.cadet] == self.pairs.afsc, float)

    def descend(
        self,
        levels: Sequence[Level],
        clock: Clock,
        observe: Observer | None = None,
        *,
        hint: Ints | None = None,
        context: str = "",
    ) -> list[Descent]:
        """Solve the levels. Raises if that gives no assignment, naming any rules that conflict."""
        start = self.start()
        if hint is not None:
            start = start.starting_from(self.point(hint))
        steps = start.through(levels, clock, observe)
        if steps[-1].status == "infeasible":
            raise self.conflict(clock, context)
        if steps[-1].failed:
            raise no_assignment(steps[-1])
        return steps

    def conflict(self, clock: Clock, context: str = "") -> ConflictError:
        if pins := int((self.problem.cohort.cadets.pinned != NOWHERE).sum()):
            context += f", with {plural(pins, 'cadet')} pinned"
        countable = (rule for rule in self.rules if rule.sense == AT_LEAST or not self.dummy)
        strained = [pool for rule in countable for pool in pools(rule, self.allowed)]
        if pool := min(strained, key=lambda pool: len(pool.rows), default=None):
            return ConflictError([f"{pool.measure.name}: {pool.sentence()}"], context)

        rules = sorted(
            self.rules, key=lambda measure: measure.per_cadet
        )  # counts are easier to read
        allowance = clock.restart(min(max(clock.remaining, 3), _CONFLICT_SECONDS))
        found = find_conflict(self.free, [rule.rows(self.pairs) for rule in rules], allowance)
        return ConflictError(
            [f"{rules[k].name}: {rules[k].demand(row)}." for k, row in found], context
        )


def no_assignment(end: Descent) -> NoAssignmentError:
    reason = end.passes[-1].reason
    return NoAssignmentError(str(reason) if reason and reason.cause == "numerics" else "")


def lottery(names: Sequence[str], seed: int) -> Ints:
    """The places of these names, sorted by the SHA-256 of `seed:name`."""
    tickets = [hashlib.sha256(f"{seed}:{name}".encode()).digest() for name in names]
    return np.array(sorted(range(len(names)), key=tickets.__getitem__), np.intp)
