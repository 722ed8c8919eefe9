"""The strategies for solving a level. Each says which models it accepts.

A strategy only finds points and bounds. The `Judge` alone decides what they prove, so a strategy
can waste time but cannot change an answer.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import ClassVar

from goalprog.clock import Clock
from goalprog.engine.judge import Judge, Region
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.direct import solve_directly
from goalprog.engine.search.flows import solve_as_flow
from goalprog.engine.search.grouped import search
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.linear import solve_linear
from goalprog.engine.search.share_flows import improve_by_flows
from goalprog.engine.search.structured import solve_structured
from goalprog.engine.settings import SIMPLEX_BACKENDS, Backend, Settings

_TRIES = 3
"""The most attempts at a MIP. A better incumbent gives the next narrower, better scaled columns."""
_GROUPS_A_VARIABLE = 20
"""With fewer groups for each other variable, merging groups and counting them saves too little."""


class Strategy(ABC):
    is_complete: ClassVar[bool] = True
    """Whether, given time, it decides every model it accepts. Failure is then numerical trouble."""

    @abstractmethod
    def accepts(self, model: Model, region: Region, settings: Settings) -> bool: ...

    @abstractmethod
    def solve(self, incumbent: Incumbent, settings: Settings, clock: Clock) -> None:
        """Search for points and bounds, and record them in the incumbent."""

    def incumbent(self, encoding: Encoding, judge: Judge) -> Incumbent:
        """Create the incumbent, with the model widened to admit the `Judge`'s best point.

        The `Judge`, not the encoding, defines which points satisfy the held levels.
        """
        if judge.point is not None:
            encoding = replace(
                encoding, model=encoding.model.admitting(encoding.encoded(judge.point.x))
            )
        return Incumbent(encoding, judge)

    def suspects_unbounded(self, incumbent: Incumbent) -> bool:
        """Whether unboundedness must be ruled out before this strategy runs."""
        return False


class ConstraintProgram(Strategy):
    """CP-SAT on the user's CP-SAT model, whose constraints no other solver can read."""

    def accepts(self, model: Model, region: Region, settings: Settings) -> bool:
        return region.structure is not None

    def solve(self, incumbent: Incumbent, settings: Settings, clock: Clock) -> None:
        structure = incumbent.judge.region.structure
        assert structure is not None
        solve_structured(incumbent, structure, settings, clock)


class LinearProgram(Strategy):
    """The simplex method, on the model as it was stated."""

    def accepts(self, model: Model, region: Region, settings: Settings) -> bool:
        return not (region.structure or model.columns.integer.any() or model.groups.columns)

    def incumbent(self, encoding: Encoding, judge: Judge) -> Incumbent:
        return Incumbent(encoding, judge)

    def solve(self, incumbent: Incumbent, settings: Settings, clock: Clock) -> None:
        incumbent.claimed_unbounded = solve_linear(incumbent, settings.backend, clock)


class NetworkFlow(Strategy):
    """Minimum-cost flow, where the rows count nested sets of the groups' columns."""

    is_complete = False

    def accepts(self, model: Model, region: Region, settings: Settings) -> bool:
        """Whether the rows do form a network is found out in building it."""
        are_all_choices = region.groups.columns == len(region.variables) > 0
        return (
            settings.shortcuts
            and are_all_choices
            and not model.columns.indicator[model.gain != 0].any()
        )

    def solve(self, incumbent: Incumbent, settings: Settings, clock: Clock) -> None:
        solve_as_flow(incumbent, clock)
        if not incumbent.judge.decided:
            improve_by_flows(incumbent, clock)


class _MixedInteger(Strategy):
    def suspects_unbounded(self, incumbent: Incumbent) -> bool:
        return Certificate.of(incumbent.model).bound == math.inf

    def solve(self, incumbent: Incumbent, settings: Settings, clock: Clock) -> None:
        judge, backend = (
            incumbent.judge,
            "highs" if settings.backend == "glop" else settings.backend,
        )
        for _ in range(_TRIES):
            before = judge.value
            self._try_once(incumbent, backend, settings, clock)
            if judge.decided or clock.expired or judge.value == before:
                break

    @abstractmethod
    def _try_once(
        self, incumbent: Incumbent, backend: Backend, settings: Settings, clock: Clock
    ) -> None: ...


class OneChoiceEach(_MixedInteger):
    """Lagrangian relaxation and reduced-cost fixing, where each group picks one of its columns."""

    def accepts(self, model: Model, region: Region, settings: Settings) -> bool:
        groups, others = model.groups, len(region.variables) - region.groups.columns
        are_mostly_choices = groups.columns and others * _GROUPS_A_VARIABLE <= len(groups.sizes)
        return bool(settings.shortcuts and are_mostly_choices and (groups.sizes == 1).all())

    def _try_once(
        self, incumbent: Incumbent, backend: Backend, settings: Settings, clock: Clock
    ) -> None:
        search(incumbent, backend, clock)


class WholeModel(_MixedInteger):
    """Branch and bound by the back end, with other solvers to confirm a doubtful bound."""

    def accepts(self, model: Model, region: Region, settings: Settings) -> bool:
        return not (region.structure or OneChoiceEach().accepts(model, region, settings))

    def _try_once(
        self, incumbent: Incumbent, backend: Backend, settings: Settings, clock: Clock
    ) -> None:
        solve_directly(incumbent, backend, clock, tighten=settings.shortcuts)


def strategies_for(model: Model, region: Region, settings: Settings) -> list[Strategy]:
    """The strategies that accept the model, in the order in which they are tried.

    The simplex method comes before branch and bound only if the back end is HiGHS or GLOP.
    """
    general = [LinearProgram(), WholeModel()]
    general = general if settings.backend in SIMPLEX_BACKENDS else general[::-1]
    every = [ConstraintProgram(), NetworkFlow(), OneChoiceEach(), *general]
    return [strategy for strategy in every if strategy.accepts(model, region, settings)]
