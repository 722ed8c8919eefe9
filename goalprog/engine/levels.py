"""Solve levels one after another, holding each at the value that it reached."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Literal, NamedTuple, Self, TypeAlias

from threadpoolctl import ThreadpoolController

from goalprog.arrays import Floats, Ints
from goalprog.clock import Clock
from goalprog.engine.judge import Gap, Hold, Judge, Region, Value
from goalprog.engine.model.arrays import Columns, Groups
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.engine.model.structure import Structure
from goalprog.engine.model.tolerances import MOST_STEPS
from goalprog.engine.order import Part, in_order
from goalprog.engine.reasons import Cause, Reason, why_unproven
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.maximise import maximise
from goalprog.engine.settings import Settings

_thread_pools = cache(ThreadpoolController)

_SECONDS_A_LEVEL = 1.0
"""The time reserved for each lower level, or the longest proof so far if that took longer."""
_LEAST_RESERVE, _MOST_RESERVE = 0.1, 0.5
"""Limits on the total time reserved for lower levels, as shares of the remaining time."""
_LEAST_SPARE = 0.05
"""A timed-out level is retried only with more than this share of its first attempt's time.

With less, the retry would not get past its setup.
"""
_AGAIN, _SECONDS_TO_STOP = 1.5, 0.25
"""A second try leaves lower levels this multiple of what they took, and its solver this long."""
_SECONDS_OVERDUE = 0.3
"""For this long after the time limit, a level still gets a rounded solution and a first bound."""

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
"""`optimal` is proven within the gap. `unknown` has neither a solution nor a proof of none."""


@contextmanager
def _on_one_thread() -> Iterator[None]:
    """Limit BLAS to one thread, or sums, and with them ties, would vary between machines."""
    with _thread_pools().limit(limits=1):
        yield


@dataclass(frozen=True, eq=False)
class Pass:
    """The result of solving one level."""

    objective: Objective
    holds: tuple[Hold, ...]
    """The earlier levels, as they were held during this pass."""
    status: Status
    best: Value
    """The level's value when its pass ended."""
    bound: Value
    seconds: float
    reason: Reason | None = None
    """Why the status is only `feasible` or `unknown`."""

    def after(self, first: "Pass") -> "Pass":
        """Merge this retry of a level with its `first` attempt: tighter bound, total time."""
        bound = max(min(self.bound, first.bound), self.best)
        return replace(self, bound=bound, seconds=first.seconds + self.seconds)


Stated: TypeAlias = Objective | Callable[[Ints | None], Objective]
"""A level, or a function that builds it when its turn comes. That is given the variables that can
still be other than 0, or None for all, and may leave the others out of its rows."""
Observer: TypeAlias = Callable[["Objective | SolveState"], None]
"""A callback that gets each level's objective as it starts, and the state after its pass."""


@dataclass(frozen=True, eq=False)
class SolveState:
    """The state after the levels solved so far. Immutable, so several solves can share a start."""

    region: Region
    """The rules and the held levels as they were stated."""
    encoding: Encoding
    """The rules and the held levels as the matrix model that solvers get."""
    settings: Settings
    point: Point | None = None
    passes: tuple[Pass, ...] = ()

    @classmethod
    def over(
        cls,
        variables: Columns,
        groups: Groups,
        settings: Settings,
        implied: Columns | None = None,
    ) -> Self:
        """The initial state, with no rules and no levels solved.

        `implied` has tighter variable bounds that follow from the rules which will be added.
        """
        encoding = Encoding.over(variables if implied is None else implied, groups)
        return cls(Region(variables, groups), encoding, settings)

    def within(self, structure: Structure) -> Self:
        """Add a CP-SAT model's constraints, before any level is solved."""
        region = replace(self.region, structure=structure)
        return replace(self, region=region, encoding=replace(self.encoding, steepest=MOST_STEPS))

    @property
    def status(self) -> Status:
        unproven = [done.status for done in self.passes if done.status != "optimal"]
        return unproven[-1] if unproven else "optimal"

    @property
    def failed(self) -> bool:
        return self.status not in ("optimal", "feasible")

    def starting_from(self, x: Floats) -> Self:
        """Set a warm start for the next pass, which ignores it if it is infeasible."""
        return replace(self, point=Point.near(x, self.region.variables))

    def subject_to(self, rules: Iterable[Rows]) -> Self:
        """Add hard rows. The next pass starts from the best point only if that obeys them."""
        hard = [rows.as_rules() for rows in rules]
        return replace(
            self, region=self.region.subject_to(hard), encoding=self.encoding.with_objective(hard)
        )

    def holding(self, objective: Objective, floor: Fraction) -> Self:
        """Hold a level at a value of the caller's choosing, without solving it."""
        encoding = self.encoding.with_objective(objective.goals)
        gap = Gap.of(objective, encoding.variables, relative=0)
        slip = (gap.near(self.point, objective) if self.point else gap).at(floor)
        return self._with_hold(encoding, Hold(objective, floor, Fraction(slip)))

    @_on_one_thread()
    def then(
        self,
        objective: Objective,
        clock: Clock,
        floor: Callable[[Fraction], Fraction] | None = None,
    ) -> "SolveState":
        """Maximise one more level, and hold it within its tolerance, or at `floor(its best)`."""
        started, level_limit_binds = time.monotonic(), objective.time_limit < clock.remaining
        solved = self._solve_parts(objective, clock.within(objective.time_limit))
        last, reason = (
            solved[-1].judge,
            next(filter(None, (piece.reason for piece in solved)), None),
        )
        if level_limit_binds and reason == Reason("time_limit"):
            reason = Reason("level_limit")
        status = _status(last, reason)
        best: Value = -math.inf
        after: SolveState = replace(self, point=None)
        if status in ("optimal", "feasible"):
            value = _total(solved)
            spend = objective.tolerance(value) if floor is None else value - floor(value)
            best, after = value, replace(_held(solved, objective, spend), point=last.point)
        seconds = time.monotonic() - started
        done = Pass(objective, self.region.holds, status, best, _bound(solved), seconds, reason)
        return replace(after, passes=(*self.passes, done))

    def _solve_parts(self, objective: Objective, clock: Clock) -> "list[_SolvedPart]":
        """Solve the level's parts (see `in_order`), heaviest first.

        Each part but the last is solved with a gap of 0 and then held. The list ends early at a
        part that is unbounded or has no solution.
        """
        gap = self.settings.gap_for(objective)
        if self.region.structure and self.settings.is_loose(objective):
            # Solving a heavy part exactly would spend the time that the gap is meant to save.
            return [self._solve_part(Part(objective), gap, ZERO, clock)]
        *heavier, lightest = in_order(objective, self.encoding.variables, self.region.groups)
        state, solved = self, list[_SolvedPart]()
        for part in heavier:
            solved.append(state._solve_part(part, 0, _total(solved), clock.part(0.5)))
            if solved[-1].judge.point is None or solved[-1].judge.unbounded:
                return solved
            state = state._holding_solved(solved[-1].incumbent, ZERO)
        return [*solved, state._solve_part(lightest, gap, _total(solved), clock)]

    def _solve_part(self, part: Part, gap: float, earlier: Fraction, clock: Clock) -> "_SolvedPart":
        encoding = self.encoding.with_objective(part.objective.goals, cuts=self.settings.shortcuts)
        allowed = replace(Gap.of(part.objective, encoding.variables, gap), elsewhere=earlier)
        judge = Judge(self.region, part.objective, allowed, encoding.step)
        if self.point is not None:
            judge.offer(self.point)
        incumbent = maximise(encoding, judge, self.settings, clock)
        reason = (
            None
            if judge.decided
            else why_unproven(judge, incumbent.troubled, incumbent.stopped, clock)
        )
        return _SolvedPart(self, part, incumbent, reason)

    def _holding_solved(self, incumbent: Incumbent, spend: Fraction) -> Self:
        """Hold a solved level at its value less `spend`, and tighten the model for later levels.

        That uses a linear program's optimal face if possible, and else reduced-cost fixing.
        """
        judge, model = incumbent.judge, incumbent.model
        assert judge.point is not None
        region = self.region.containing(judge.point)
        hold = Hold(judge.objective, Fraction(judge.value) - spend, judge.spare)
        if incumbent.optimal_face is not None and judge.proven and not spend:
            encoding = incumbent.encoding.holding_by_face(
                incumbent.optimal_face, hold.floor, hold.slip
            )
            return replace(self, region=region.holding(hold), encoding=encoding, point=judge.point)
        for certificate in incumbent.certificates:
            model = certificate.tighten(model, incumbent.value - float(spend) - incumbent.noise)
        duals = incumbent.exact_certificates[-1].duals if incumbent.exact_certificates else None
        encoding = replace(incumbent.encoding, model=model, last_duals=duals)
        if incumbent.certificates_fix_the_value and not spend:
            held = replace(self, region=region.holding(hold._replace(slip=ZERO)), encoding=encoding)
        else:
            held = replace(self, region=region)._with_hold(encoding, hold)
        return replace(held, encoding=held.encoding.without_dead_columns(), point=judge.point)

    def _with_hold(self, encoding: Encoding, hold: Hold) -> Self:
        """Add a hold to the region and the encoding. A level with integer steps gets no slip."""
        hold = hold._replace(slip=ZERO) if encoding.model.step else hold
        return replace(
            self, region=self.region.holding(hold), encoding=encoding.holding(hold.floor, hold.slip)
        )

    def through(
        self, objectives: Sequence[Stated], clock: Clock, observe: Observer | None = None
    ) -> "list[SolveState]":
        """Solve the levels in order, and return this state and the one after each level.

        A level may take all the time except a reserve for the lower levels. Time left at the end is
        used to retry the levels that timed out, highest first.
        """
        states = self._in_turn(objectives, clock, observe)
        for k in range(0 if states[-1].failed else len(objectives) - 1):
            first, *lower = states[-1].passes[len(self.passes) + k :]
            objective = first.objective
            spare = (
                clock.remaining - _SECONDS_TO_STOP - _AGAIN * sum(done.seconds for done in lower)
            )
            spare = min(spare, objective.time_limit - first.seconds)
            if first.reason != Reason("time_limit") or spare <= _LEAST_SPARE * first.seconds:
                continue
            if observe:
                observe(objective)
            again = replace(states[k], point=states[k + 1].point).then(
                objective, clock.within(spare)
            )
            both = again.passes[-1].after(first) if again.passes[-1].best >= first.best else first
            if observe:
                kept = again if both.best > first.best else states[k + 1]
                observe(kept._with_pass(len(self.passes) + k, both))
            if both.best > first.best:
                states[k + 1 :] = again._in_turn(objectives[k + 1 :], clock, observe)
            states[k + 1 :] = [
                state._with_pass(len(self.passes) + k, both) for state in states[k + 1 :]
            ]
            if states[-1].failed:
                break
        return states

    def _with_pass(self, position: int, done: Pass) -> Self:
        return replace(self, passes=(*self.passes[:position], done, *self.passes[position + 1 :]))

    def _in_turn(
        self, objectives: Sequence[Stated], clock: Clock, observe: Observer | None
    ) -> "list[SolveState]":
        states: list[SolveState] = [self]
        for number, stated in enumerate(objectives, 1):
            objective = (
                stated if isinstance(stated, Objective) else stated(states[-1].encoding.live)
            )
            if observe:
                observe(objective)
            before, is_optional = (
                states[-1],
                number > 1 and not any(g.hard for g in objective.goals),
            )
            if is_optional and (cause := before._cause_to_skip(clock)):
                state = before._skipping(objective, cause)
            else:
                state = before._then_in_time(objective, len(objectives) - number, clock)
            if observe:
                observe(state)
            states.append(state)
            if state.failed:
                break
        return states

    def _then_in_time(self, objective: Objective, lower_levels: int, clock: Clock) -> "SolveState":
        """Solve a level in its share of the time, or in all of it if that finds no solution."""
        share = self._leaving_time_for(lower_levels, clock)
        try:
            state = self.then(objective, share)
            if state.status == "unknown" and share.expired and not clock.expired:
                return self.then(objective, clock)
        except MemoryError:
            if not self.passes or any(rows.hard for rows in objective.goals):
                raise
            return self._skipping(objective, "memory")
        return state

    def _cause_to_skip(self, clock: Clock) -> Cause | None:
        if self.passes[-1].reason == Reason("memory"):
            return "memory"
        if clock.interrupted:
            return "interrupt"
        return "time_limit" if time.monotonic() > clock.deadline + _SECONDS_OVERDUE else None

    def _skipping(self, objective: Objective, cause: Cause) -> Self:
        """Only measure a level. It is not encoded or held, so no later level can be solved."""
        assert self.point is not None
        value, reason = objective.value(self.point), Reason(cause)
        done = Pass(objective, self.region.holds, "feasible", value, math.inf, 0, reason)
        return replace(self, passes=(*self.passes, done))

    def _leaving_time_for(self, lower_levels: int, clock: Clock) -> Clock:
        if not lower_levels or math.isinf(clock.remaining) or clock.expired:
            return clock
        proven = [done.seconds for done in self.passes if done.status == "optimal"]
        needed = lower_levels * max([_SECONDS_A_LEVEL, *proven]) / max(clock.remaining, 1)
        return clock.part(1 - min(max(needed, _LEAST_RESERVE), _MOST_RESERVE))


class _SolvedPart(NamedTuple):
    before: SolveState
    part: Part
    incumbent: Incumbent
    reason: Reason | None

    @property
    def judge(self) -> Judge:
        return self.incumbent.judge


def _total(solved: list[_SolvedPart]) -> Fraction:
    return sum((Fraction(piece.judge.value) for piece in solved), ZERO)


def _status(last: Judge, reason: Reason | None) -> Status:
    if last.unbounded:
        return "unbounded"
    if last.point is None:
        return "infeasible" if last.infeasible else "unknown"
    return "feasible" if reason else "optimal"


def _bound(solved: list[_SolvedPart]) -> Value:
    """An upper bound on a level that was solved in parts.

    It adds the proven parts' values, the next part's bound and the most that the rest can be.
    """
    k = next((k for k, piece in enumerate(solved) if not piece.judge.proven), len(solved) - 1)
    if solved[k].judge.unbounded:
        return math.inf
    return _total(solved[:k]) + solved[k].judge.bound + Fraction(solved[k].part.ceiling)


def _held(solved: list[_SolvedPart], objective: Objective, spend: Fraction) -> SolveState:
    """The state with a level held at its value less `spend`, after it was solved in parts.

    A heavy part keeps a separate hold if it is proven and its lead exceeds `spend`. From the first
    part that fails this test, the parts are held together as one sum.
    """
    *heavier, last = solved
    for k, piece in enumerate(heavier):
        if piece.part.lead <= spend or not piece.judge.proven:
            rest = tuple(rows for later in solved[k:] for rows in later.part.objective.goals)
            together = Objective(rest) if k else objective
            return piece.before.holding(together, _total(solved[k:]) - spend)
    return last.before._holding_solved(last.incumbent, spend)
