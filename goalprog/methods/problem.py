"""Priorities applied to a cohort: the measures, the hard rules and the levels."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from goalprog.arrays import Flags
from goalprog.cohort.amending import amended
from goalprog.cohort.cohort import NOWHERE, Cohort
from goalprog.cohort.needs import eligibility, stranded, unbarred, unmet
from goalprog.errors import Findings, InputError, refuse, suggestion
from goalprog.goals.base import Conventions, Goal, GoalError
from goalprog.goals.matching import Placed
from goalprog.goals.measure import AT_MOST, Measure
from goalprog.priorities.loading import place_of
from goalprog.priorities.schema import Level, Priorities, goal_names
from goalprog.words import key

LEVELLED = ("lexicographic", "stable")


@dataclass(frozen=True, eq=False)
class Problem:
    cohort: Cohort
    priorities: Priorities
    measures: Mapping[str, Measure]
    """Everything that is scored and reported."""
    levels: tuple[Level, ...]
    """What is solved, in order, with each level's goals spelt out as the names of measures."""
    any_degree: bool = False
    normalised: Mapping[str, tuple[float, float]] | None = None
    """What normalising multiplied each measure's penalty and reward by."""
    unproven_maxima: tuple[str, ...] = ()
    """Those that normalising had to use without a proof."""

    @classmethod
    def of(cls, cohort: Cohort, priorities: Priorities) -> Self:
        place = partial(place_of, priorities)
        cohort = amended(cohort, priorities.pins, priorities.targets, priorities.eligible, place)
        limited = priorities.usafa_limit is not None and cohort.afscs.usafa_limited.any()
        if faults := list(unmet(cohort, priorities.needs.union(["source"] * bool(limited)))):
            raise InputError(*faults)
        measures = measures_of(priorities.goals, cohort, priorities, priorities.conventions)
        if priorities.usafa_limit is not None and limited:
            measures["usafa_limit"] = _usafa_limit(cohort, priorities.usafa_limit)
        problem = cls(cohort, priorities, measures, _in_steps(levels_of(priorities), measures))
        if faults := list(stranded(cohort, problem.eligible, problem.may_stay)):
            raise InputError(*faults)
        return problem

    @cached_property
    def eligible(self) -> Flags:
        return eligibility(self.cohort, self.priorities.eligible)

    @cached_property
    def allowed(self) -> Flags:
        """Which AFSCs each cadet may get."""
        cadets, everywhere = self.cohort.cadets, np.arange(len(self.cohort.afscs))
        unpinned = (cadets.pinned[:, None] == NOWHERE) | (cadets.pinned[:, None] == everywhere)
        return np.asarray(unpinned & (unbarred(self.cohort) if self.any_degree else self.eligible))

    @cached_property
    def may_stay(self) -> Flags:
        """Which cadets may stay unplaced. The classic models place everyone."""
        placed = (goal for goal in self.priorities.goals if isinstance(goal, Placed))
        goal = None if self.any_degree else next(placed, None)
        return goal.may_stay(self.cohort) if goal else np.zeros(len(self.cohort.cadets), bool)

    @property
    def steps(self) -> list[str]:
        """The measures of the goal `choices`, each of which is solved and held before the next."""
        return _steps(self.measures)

    @property
    def goals(self) -> list[Measure]:
        return [self.measures[name] for level in self.levels for name in level.goals]

    @property
    def rules(self) -> list[Measure]:
        return [measure for measure in self.measures.values() if measure.hard]

    def named(self, name: str) -> tuple[str, ...]:
        """The measures that a goal's name stands for."""
        name = self.priorities.as_written(name)
        known = goal_names(self.priorities.goals) | {own: [own] for own in self.measures}
        if key(name) not in known:
            raise refuse(name, f"this is not among the goals{suggestion(name, known)}")
        return tuple(self.steps if self.steps and key(name) == "choices" else known[key(name)])

    def level_of(self, name: str) -> int:
        """The level, from 1, that a measure is on."""
        return next(k for k, level in enumerate(self.levels, 1) if name in level.goals)

    def reweighted(self, factors: Mapping[str, tuple[float, float]]) -> Self:
        """With some measures' penalties and rewards multiplied."""
        scaled = {k: m.times(*factors[k]) if k in factors else m for k, m in self.measures.items()}
        return replace(self, measures=scaled, normalised=factors)


def measures_of(
    goals: Iterable[Goal], cohort: Cohort, priorities: Priorities, conventions: Conventions
) -> dict[str, Measure]:
    findings = Findings()
    measures: dict[str, Measure] = {}
    for goal in goals:
        with findings.collecting():
            try:
                measures |= {
                    measure.name: measure for measure in goal.measures(cohort, conventions)
                }
            except GoalError as error:
                option, cause = ("", *error.args)[-2:]
                raise refuse(place_of(priorities, ("goals", goal.title, option)), cause) from None
    findings.raise_faults()
    return measures


def levels_of(priorities: Priorities) -> tuple[Level, ...]:
    """The lexicographic method solves them and the stable one is scored by them.

    Goals in none of them form a last one.
    """
    known = goal_names(priorities.goals)
    levels = tuple(
        Level.of((name for written in level.goals for name in known[key(written)]), level.tolerance)
        for level in (priorities.levels if priorities.method in LEVELLED else ())
    )
    placed = {name for level in levels for name in level.goals}
    rest = [name for goal in priorities.goals for name in goal.names if name not in placed]
    return (*levels, Level.of(rest)) if rest or not levels else levels


def _steps(measures: Mapping[str, Measure]) -> list[str]:
    return [k for k, own in measures.items() if (own.family, own.form) == ("choices", "objective")]


def _in_steps(levels: tuple[Level, ...], measures: Mapping[str, Measure]) -> tuple[Level, ...]:
    """The first step of `choices` is weighed with its level's other goals, and the rest follow."""
    steps, split = _steps(measures), []
    for level in levels:
        if steps and "choices" in level.goals:
            first = (steps[0] if name == "choices" else name for name in level.goals)
            split += [Level.of(own, level.tolerance) for own in (first, *zip(steps[1:]))]
        else:
            split.append(level)
    return tuple(split)


def _usafa_limit(cohort: Cohort, limit: float) -> Measure:
    """Equation 4l."""
    limited, nothing = cohort.afscs.usafa_limited, np.zeros(1)
    return Measure(
        name="usafa_limit",
        family="usafa_limit",
        subject="USAFA cadets",
        form="share",
        sense=AT_MOST,
        amounts=cohort.cadets.usafa[:, None],
        row_of=np.where(limited, 0, NOWHERE),
        labels=("+".join(sorted(map(cohort.code, np.flatnonzero(limited).tolist()))),),
        bound=np.array([limit]),
        penalty=nothing,
        reward=nothing,
        hard=True,
    )
