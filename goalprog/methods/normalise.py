"""Weights that make goals comparable, from the largest shortfall and surplus each can have."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

from goalprog.clock import Clock
from goalprog.engine.model.rows import Objective
from goalprog.errors import refuse
from goalprog.instance.pairs import Pairs
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.methods.watching import Watcher
from goalprog.words import listing

Kind: TypeAlias = Literal["shortfall", "surplus"]
KINDS: tuple[Kind, ...] = ("shortfall", "surplus")

_GAP = 1e-3
"""The solver's gap for each maximum. Weights keep three digits, so no smaller gap is needed."""
_TIE_BREAK = 1e-9
"""The weight of the hard rules in the warm start: small enough that they only break ties."""


class Maximum(NamedTuple):
    found: float
    bound: float
    proven: bool


@dataclass(frozen=True)
class Normalisation:
    maxima: Mapping[tuple[str, Kind], Maximum]

    def weight(self, goal: str, kind: Kind) -> float:
        """The smallest positive maximum of this kind, divided by this goal's (1 if that is 0)."""
        largest = self.maxima[goal, kind].found if (goal, kind) in self.maxima else 0
        peers = [m.found for (_, other), m in self.maxima.items() if other == kind and m.found > 0]
        return float(f"{min(peers) / largest:.3g}") if largest > 0 else 1.0

    @property
    def weights(self) -> dict[str, tuple[float, float]]:
        return {
            goal: (self.weight(goal, KINDS[0]), self.weight(goal, KINDS[1]))
            for goal, _ in self.maxima
        }

    @property
    def unproven(self) -> list[str]:
        return [f"{goal} {kind}" for (goal, kind), most in self.maxima.items() if not most.proven]


def normalise(
    problem: Problem, clock: Clock, watch: Watcher | None = None, kinds: tuple[Kind, ...] = KINDS
) -> Normalisation:
    """Maximise each goal's total shortfall and total surplus in turn, under the hard rules."""
    if unfit := [goal.name for goal in problem.goals if goal.counts_misses and not goal.hard]:
        cause = f"the largest miss of {listing(unfit)} cannot be found; set the weights by hand"
        raise refuse("normalise", cause)
    formulation = Formulation(problem)
    start = formulation.solve([Objective(())], clock)[-1]
    start = replace(start, settings=replace(start.settings, gap=_GAP))
    model = start.encoding.model
    good_for_rules = model.constraints.matrix.sum(axis=0)[: model.groups.columns]
    wanted = [(goal, kind) for goal in problem.goals for kind in kinds]
    maxima = {}
    for (goal, kind), share in clock.shared_among(wanted):
        rows = formulation.rows(goal.plain(penalty=0, reward=1))
        if kind == "shortfall":  # a shortfall is the surplus of the negated row
            rows = replace(rows, matrix=-rows.matrix, rhs=-rows.rhs)
        level = Objective((replace(rows, name=f"{goal.name} {kind}"),))
        # Warm start: put each person where they add most. It is often optimal, and slow to find.
        merit = rows.matrix.sum(axis=0)[: model.groups.columns] + _TIE_BREAK * good_for_rules
        taken = formulation.pairs[model.groups.best(merit) > 0]
        piled = formulation.point(Pairs.set_of(taken.person, taken.place)).x
        is_feasible = model.accepts(start.encoding.encoded(piled))
        begun = start.starting_from(piled) if is_feasible else start
        found = begun.through([level], share, formulation.observer(watch))[-1].passes[-1]
        maxima[goal.name, kind] = Maximum(
            float(found.best), float(found.bound), found.status == "optimal"
        )
    return Normalisation(maxima)
