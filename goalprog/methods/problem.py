"""Priorities applied to an instance: the eligible pairs, the measures, the rules and the levels."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from goalprog.arrays import Flags
from goalprog.errors import Fault, Findings, InputError, refuse, suggestion
from goalprog.goals.aim import Conventions, GoalError
from goalprog.goals.base import Goal
from goalprog.goals.builtin.placement import Placed
from goalprog.goals.measure import Measure
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.methods.amending import amended
from goalprog.priorities.schema import BasePriorities, Level, goal_names, known_name
from goalprog.priorities.titles import Titles
from goalprog.priorities.writing import where_written
from goalprog.terms import Terms
from goalprog.words import key

if TYPE_CHECKING:
    from goalprog.methods.method import Method


@dataclass(frozen=True, eq=False)
class Problem:
    instance: Instance
    priorities: BasePriorities
    eligible: Pairs
    measures: Mapping[str, Measure]
    """Everything that is scored and reported."""
    levels: tuple[Level, ...]
    """What is solved, in order, with each level's goals spelt out as the names of measures."""
    may_stay_unplaced: Flags
    tolerated: Pairs | None = None
    """For a method that allows ineligible pairs at a price, all the pairs that it allows."""
    normalised: Mapping[str, tuple[float, float]] | None = None
    """What normalising multiplied each measure's penalty and reward by."""
    unproven_maxima: tuple[str, ...] = ()
    """The largest misses and surpluses that normalising had to use without a proof."""

    @classmethod
    def of(cls, instance: Instance, priorities: BasePriorities) -> Self:
        """Raises an InputError if the priorities do not fit the tables."""
        instance, domain = amended(instance, priorities), priorities.domain
        implied = domain.implied_goals(instance, priorities)
        needs = priorities.needs.union(*(goal.needs for goal in implied))
        if faults := list(instance.reader.unmet(instance, needs)):
            raise InputError(*faults)
        eligible = domain.eligible(instance, priorities)
        goals = [*priorities.goals, *implied]
        measures = measures_of(goals, instance, priorities, priorities.conventions)
        may_stay = np.zeros(len(instance.people), bool)
        for goal in (goal for goal in goals if isinstance(goal, Placed)):
            may_stay = goal.may_stay_unplaced(instance)
        if faults := list(stranded(instance, eligible, may_stay, priorities)):
            raise InputError(*faults)
        levels = _with_steps(levels_of(priorities), measures)
        return cls(instance, priorities, eligible, measures, levels, may_stay)

    @property
    def terms(self) -> Terms:
        return self.instance.terms

    @property
    def method(self) -> "Method":
        return self.priorities.solution_method

    @cached_property
    def titles(self) -> Titles:
        return Titles(self.priorities, self.terms)

    @cached_property
    def allowed(self) -> Pairs:
        """The pairs that an assignment may have."""
        pairs = self.eligible if self.tolerated is None else self.tolerated
        pinned = self.instance.people.pinned[pairs.person]
        return pairs[(pinned == NOWHERE) | (pinned == pairs.place)]

    @property
    def goals(self) -> list[Measure]:
        """The measures that are on some level."""
        return [self.measures[name] for level in self.levels for name in level.goals]

    @property
    def rules(self) -> list[Measure]:
        return [measure for measure in self.measures.values() if measure.hard]

    def has_goal(self, kind: type[Goal]) -> bool:
        return any(isinstance(measure.goal, kind) for measure in self.measures.values())

    def without_rules(self, names: Iterable[str]) -> list[str]:
        """The measures on a level that can change its value: a hard goal only by a reward."""
        measures = {name: self.measures.get(name) for name in names}
        return [
            name for name, it in measures.items() if not (it and it.hard and not it.reward.any())
        ]

    def named(self, written: str) -> tuple[str, ...]:
        """The measures that a goal's name or title stands for."""
        name, known = key(self.titles.name_in_file(written)), dict[str, list[str]]()
        for measure in self.measures.values():
            for alias in {measure.name: None, measure.family: None}:
                known.setdefault(alias, []).append(measure.name)
        if name not in known:
            raise refuse(written, f"this is not among the goals{suggestion(written, known)}")
        return tuple(known[name])

    def level_of(self, name: str) -> int:
        """The level, from 1, that a measure is on."""
        return next(number for number, level in enumerate(self.levels, 1) if name in level.goals)

    def reweighted(self, factors: Mapping[str, tuple[float, float]]) -> Self:
        """With some measures' penalties and rewards multiplied."""
        scaled = {
            name: self.measures[name].times(*factors[name])
            for name in factors
            if name in self.measures
        }
        return replace(self, measures={**self.measures, **scaled}, normalised=factors)


def measures_of(
    goals: Iterable[Goal], instance: Instance, priorities: BasePriorities, conventions: Conventions
) -> dict[str, Measure]:
    findings, measures = Findings(), dict[str, Measure]()
    for goal in goals:
        with findings.collecting():
            try:
                measures |= {
                    measure.name: measure for measure in goal.measures(instance, conventions)
                }
            except GoalError as error:
                option, cause = ("", *error.args)[-2:]
                where = where_written(
                    priorities._lines, ("goals", goal.title, option), instance.terms
                )
                raise refuse(where, cause) from None
    findings.raise_faults()
    return measures


def levels_of(priorities: BasePriorities) -> tuple[Level, ...]:
    """The levels as the method uses them. Goals that are on none of them form a last one."""
    known = goal_names(priorities.goals)
    levels = tuple(
        Level.of(
            (name for written in level.goals for name in known[known_name(written, known)]),
            level.tolerance,
        )
        for level in (priorities.levels if priorities.solution_method.uses_levels else ())
    )
    placed = {name for level in levels for name in level.goals}
    rest = [name for goal in priorities.goals for name in goal.names if name not in placed]
    return (*levels, Level.of(rest)) if rest or not levels else levels


def stranded(
    instance: Instance, eligible: Pairs, may_stay: Flags, priorities: BasePriorities | None = None
) -> Iterator[Fault]:
    """The people who must be placed and cannot be, and those pinned where they may not go."""
    people, table, terms = instance.people, instance.people.table, instance.terms
    pins = Pairs.one_each(people.pinned)
    for person in pins.person[~pins.is_in(eligible)].tolist():
        who, place = people.ids[person], instance.places.ids[people.pinned[person]]
        if priorities and who in priorities.pins:
            where = where_written(priorities._lines, ("pins", who), terms)
            yield Fault(where, f"{terms.person} {who} is not eligible for {place}")
        else:
            cause = f"{terms.person} {who} is pinned to {place}, but is ineligible for it"
            yield Fault(table.place(person, table.roles["assigned"]), cause, "ineligible pin")
    for person in np.flatnonzero((eligible.count_by_person(len(people)) == 0) & ~may_stay).tolist():
        cause = f"{terms.person} {people.ids[person]} is eligible for no {terms.place}"
        advice = "with the goal placed they could stay unplaced"
        if not len(eligible):
            advice = "give their choices, or write `eligible: all`"
        yield Fault(table.place(person), f"{cause}; {advice}", "eligible for nothing")


def _with_steps(levels: tuple[Level, ...], measures: Mapping[str, Measure]) -> tuple[Level, ...]:
    """A goal's first step is weighed with the rest of its level, and its later steps follow."""
    steps: dict[str, list[str]] = {}
    for measure in (measure for measure in measures.values() if measure.goal.in_steps):
        steps.setdefault(measure.family, []).append(measure.name)
    split = []
    for level in levels:
        firsts = [steps.get(name, [name])[0] for name in level.goals]
        later = ([step] for name in level.goals for step in steps.get(name, [])[1:])
        split += [Level.of(names, level.tolerance) for names in (firsts, *later)]
    return tuple(split)
