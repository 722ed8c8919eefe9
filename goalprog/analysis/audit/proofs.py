"""Prove each level of a saved run again, on the plain full model with HiGHS."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from goalprog.analysis.audit.findings import Finding, LevelCheck, Verdict
from goalprog.analysis.audit.saved import Record
from goalprog.clock import Clock
from goalprog.engine.judge import Gap
from goalprog.engine.levels import Pass, SolveState
from goalprog.engine.model.tolerances import LEAST_GAP
from goalprog.engine.order import in_order
from goalprog.engine.reclaiming import reclaim
from goalprog.engine.settings import Settings
from goalprog.methods.assignment import LevelResult
from goalprog.methods.replay import FinishedLevel, Round
from goalprog.methods.watching import Watcher
from goalprog.parallel import Send, in_parallel

_MOST_PLAIN_PAIRS = 100_000
"""With more, HiGHS needs many minutes for the plain model, so the engine's reductions are used."""


def prove_again(
    rounds: list[Round], record: Record, clock: Clock, watch: Watcher | None
) -> Iterator[LevelCheck | Finding]:
    """Solve each level again, and yield its LevelCheck.

    Then yield a Finding for each level that gave up more of its tolerance than later levels needed.
    """
    listed = list(enumerate(record.levels, 1))
    for solved in rounds:
        prover = _Prover(solved, solved.formulation.start(), record.from_first_release)
        proofs = prover.side_by_side(clock) if prover.can_hold_unsolved else prover.in_turn(clock)
        for claim in solved.levels:
            names = claim.objective.names
            number, stated = listed.pop(0) if listed[0][1].goals == names else (None, None)
            if watch:
                watch(solved.formulation.milestone(claim.objective))
            done = next(proofs)
            verdict, finding = _verdict(claim, stated, done, prover.allowed(claim))
            yield LevelCheck(number, names, verdict, finding, float(claim.best), done)
    if is_large(rounds[-1]):
        yield Finding("own_reductions", pairs=len(rounds[-1].formulation.allowed))
    point = rounds[-1].levels[-1].point
    won_back = reclaim(replace(prover.end, point=point), clock).point or point
    for number, claim in enumerate(rounds[-1].levels, 1):
        if (
            claim.objective.has_tolerance
            and (lead := claim.objective.value(won_back) - claim.value) > 0
        ):
            yield Finding("tolerance_wasted", level=number, lead=lead)


def is_large(solved: Round) -> bool:
    return len(solved.formulation.allowed) > _MOST_PLAIN_PAIRS


@dataclass(eq=False)
class _Prover:
    solved: Round
    end: SolveState
    """The state after the levels that were proven in turn."""
    has_relative_gap: bool
    """Release 0.1.0's gap was purely relative."""

    @property
    def gap(self) -> float:
        return self.solved.formulation.problem.priorities.solver.gap

    def allowed(self, claim: FinishedLevel) -> float:
        """How far a bound may be above the claim and still prove it."""
        if self.has_relative_gap:
            return max(self.gap, LEAST_GAP) * max(abs(float(claim.best)), 1)
        return Gap.of(claim.objective, self.end.encoding.variables, self.gap).at(claim.best)

    @property
    def can_hold_unsolved(self) -> bool:
        """Whether the assignment alone says how each level is held, so proofs are independent.

        A tolerance is measured from an optimum, and far-apart weights are held part by part.
        """
        region = self.end.region
        return not is_large(self.solved) and all(
            not claim.objective.has_tolerance
            and len(in_order(claim.objective, region.variables, region.groups)) == 1
            for claim in self.solved.levels
        )

    def side_by_side(self, clock: Clock) -> Iterator[Pass]:
        def prove(position: int, share: Clock, _: Send) -> Pass:
            start = self.end
            for earlier in levels[:position]:
                start = start.holding(earlier.objective, earlier.value)
            return self._settle(levels[position], start, share).passes[-1]

        levels = self.solved.levels
        tasks, shared = (
            [partial(prove, k) for k in range(len(levels))],
            [it.objective for it in levels],
        )
        return in_parallel(tasks, clock, shared=shared, last_first=True)

    def in_turn(self, clock: Clock) -> Iterator[Pass]:
        for claim in self.solved.levels:
            share = clock if claim is self.solved.levels[-1] else clock.part(0.5)
            self.end = self._settle(claim, self.end, share)
            yield self.end.passes[-1]

    def _settle(self, claim: FinishedLevel, start: SolveState, clock: Clock) -> SolveState:
        """Solve a level with HiGHS at the run's gap, and again at gap 0 if that is inconclusive.

        The first solve is inconclusive if it ends optimal but neither proves nor beats the claim.
        """
        allowed = self.allowed(claim)
        for gap in dict.fromkeys([self.gap, 0]):
            settings = Settings("highs", gap, shortcuts=is_large(self.solved))
            end = claim.solve(replace(start, settings=settings), clock)
            done = end.passes[-1]
            settled = done.bound - claim.best <= allowed and claim.best - done.best <= allowed
            if settled or done.best - claim.best > allowed or done.status != "optimal":
                break
        return end


def _verdict(
    claim: FinishedLevel, stated: LevelResult | None, done: Pass, allowed: float
) -> tuple[Verdict, Finding]:
    best, found, bound = claim.best, done.best, done.bound
    if stated is not None:
        give = allowed + abs(stated.best) * LEAST_GAP  # allows for rounding in the summary
        if abs(stated.best - best) > give:
            return "refuted", Finding("wrong_best", stated=stated.best, best=best)
        if stated.bound is not None and found - Fraction(stated.bound) > give:
            return "refuted", Finding("wrong_bound", stated=stated.bound, found=found)
    if claim.value < best - claim.objective.tolerance(best) - Fraction(allowed):
        return "refuted", Finding("overspent", spent=best - claim.value)
    if best - bound > allowed:
        return "refuted", Finding("unreachable", bound=bound)
    if found - best > allowed:
        if stated is None or stated.status == "optimal":
            return "refuted", Finding("beaten", found=found, lead=found - best)
        return "unconfirmed", Finding("unclaimed", found=found, lead=found - best)
    if bound - best > allowed or best - found > allowed:
        return "unconfirmed", Finding(
            "unproven" if done.reason else "too_close", reason=done.reason
        )
    return "confirmed", Finding("proven")
