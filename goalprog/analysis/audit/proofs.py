"""Prove each level of a saved run again, on the plain full model with HiGHS."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from goalprog.analysis.audit.findings import Finding, LevelCheck, Verdict
from goalprog.analysis.audit.saved import Record
from goalprog.clock import Clock
from goalprog.engine.judge import Gap
from goalprog.engine.levels import Pass, SolveState
from goalprog.engine.model.tolerances import LEAST_GAP
from goalprog.engine.reclaiming import reclaim
from goalprog.engine.settings import Settings
from goalprog.methods.assignment import LevelResult
from goalprog.methods.replay import FinishedLevel, Round
from goalprog.methods.watching import Watcher


def prove_again(
    rounds: list[Round], record: Record, clock: Clock, watch: Watcher | None
) -> Iterator[LevelCheck | Finding]:
    """Solve each level again, and yield its LevelCheck.

    Then yield a Finding for each level that gave up more of its tolerance than later levels needed.
    """
    listed = list(enumerate(record.levels, 1))
    last = rounds[-1].levels[-1]
    for solved in rounds:
        gap, state = solved.formulation.problem.priorities.solver.gap, solved.formulation.start()
        for claim in solved.levels:
            names = claim.objective.names
            number, stated = listed.pop(0) if listed[0][1].goals == names else (None, None)
            allowed = Gap.of(claim.objective, state.encoding.variables, gap).at(claim.best)
            if record.from_first_release:  # that release's gap was purely relative
                allowed = max(gap, LEAST_GAP) * max(abs(float(claim.best)), 1)
            if watch:
                watch(solved.formulation.milestone(claim.objective))
            state = _settle(claim, state, gap, allowed, clock if claim is last else clock.part(0.5))
            verdict, finding = _verdict(claim, stated, state.passes[-1], allowed)
            yield LevelCheck(number, names, verdict, finding, float(claim.best), state.passes[-1])
    won_back = reclaim(replace(state, point=last.point), clock).point
    for number, claim in enumerate(rounds[-1].levels, 1):
        lead = claim.objective.value(won_back or last.point) - claim.value
        if claim.objective.has_tolerance and lead > 0:
            yield Finding("tolerance_wasted", level=number, lead=lead)


def _settle(
    claim: FinishedLevel, start: SolveState, gap: float, allowed: float, clock: Clock
) -> SolveState:
    """Solve a level with HiGHS at the run's gap, and again at gap 0 if that is inconclusive.

    The first solve is inconclusive if it ends optimal but neither proves nor beats the claim.
    """
    for tried_gap in dict.fromkeys([gap, 0]):
        end = claim.solve(replace(start, settings=Settings("highs", tried_gap, False)), clock)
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
