"""Prove each level of a saved run again, on the plain full model with HiGHS."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from goalprog.audit.findings import LevelCheck, Verdict
from goalprog.clock import Clock
from goalprog.engine.judge import Gap
from goalprog.engine.levels import Descent, Observer, Pass
from goalprog.engine.model.tolerances import LEAST_GAP
from goalprog.engine.search.maximise import Settings
from goalprog.methods.outcome import LevelOutcome
from goalprog.methods.replay import Claim, Round
from goalprog.words import number


def prove_again(
    rounds: list[Round],
    levels: tuple[LevelOutcome, ...],
    plain_gap: bool,
    clock: Clock,
    observe: Observer | None,
) -> Iterator[tuple[LevelCheck, Pass]]:
    """`plain_gap` holds the run to its relative gap alone, which is all that 0.1.0 claimed."""
    listed = list(enumerate(levels, 1))
    left = sum(len(own.claims) for own in rounds)
    for own in rounds:
        gap = own.formulation.problem.priorities.solver.gap
        start = own.formulation.start()
        for claim in own.claims:
            place, stated = (
                listed.pop(0) if listed[0][1].goals == claim.level.names else (None, None)
            )
            allowed = Gap.of(claim.level, start.stage.variables, gap).at(claim.best)
            if plain_gap:
                allowed = max(gap, LEAST_GAP) * max(abs(float(claim.best)), 1)
            if observe:
                observe(claim.level)
            left -= 1
            end = _settle(claim, start, gap, allowed, clock.part(0.5) if left else clock)
            done = end.passes[-1]
            found, bound = (float(v) if math.isfinite(v) else None for v in (done.best, done.bound))
            figures = float(claim.best), found, bound, round(done.seconds, 3)
            verdict, detail = _verdict(claim, stated, done, allowed)
            yield LevelCheck(place, claim.level.names, verdict, detail, *figures), done
            start = end


def _settle(claim: Claim, start: Descent, gap: float, allowed: float, clock: Clock) -> Descent:
    """At the run's gap, and with none if the claim is then neither proven nor beaten."""
    for own_gap in dict.fromkeys([gap, 0]):
        end = claim.solve(replace(start, settings=Settings("highs", own_gap, False)), clock)
        done = end.passes[-1]
        settled = done.bound - claim.best <= allowed and claim.best - done.best <= allowed
        if settled or done.best - claim.best > allowed or done.status != "optimal":
            break
    return end


def _verdict(
    claim: Claim, stated: LevelOutcome | None, done: Pass, allowed: float
) -> tuple[Verdict, str]:
    best, found, bound = claim.best, done.best, done.bound
    if stated is not None:
        printing = abs(stated.best) * LEAST_GAP
        if abs(stated.best - best) > allowed + printing:
            return "refuted", f"its best is given as {number(stated.best)}, and is {number(best)}"
        if stated.bound is not None and found - Fraction(stated.bound) > allowed + printing:
            beaten = f"its bound is given as {number(stated.bound)}, but"
            return "refuted", f"{beaten} an assignment reaches {number(found)}"
    if claim.value < best - claim.level.tolerance(best) - Fraction(allowed):
        return (
            "refuted",
            f"later levels spent {number(best - claim.value)}, more than its tolerance",
        )
    if best - bound > allowed:
        return "refuted", f"no assignment reaches its best; the most is {number(bound)}"
    if found - best > allowed:
        better = f"another assignment reaches {number(found)}, {number(found - best)} more"
        if stated is None or stated.status == "optimal":
            return "refuted", better
        return "unconfirmed", f"the run did not claim a proof, and {better}"
    if bound - best > allowed or best - found > allowed:
        return "unconfirmed", str(done.reason or "it lies too near the edge of its gap to tell")
    return "confirmed", "proven again"
