"""Priorities applied to an instance: the eligible pairs, the measures, the rules and the levels."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from goalprog.arrays import Ints
from goalprog.errors import Fault, Findings, InputError, refuse, suggestion
from goalprog.goals.aim import Conventions
from goalprog.goals.base import Goal, Setting
from goalprog.goals.builtin.placement import Placed
from goalprog.goals.limits import Limit, limits_of
from goalprog.goals.measure import Measure
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.methods.amending import amended, locating, with_released_guarantees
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
    """Every measure that is scored and reported, by name."""
    levels: tuple[Level, ...]
    """The levels in the order of solving, with each level's goals expanded to measure names."""
    required: Ints
    """The fewest places that each person must get, as a hard rule."""
    tolerated: Pairs | None = None
    """For a method that allows ineligible pairs at a price, all the pairs that it allows."""
    normalised: Mapping[str, tuple[float, float]] | None = None
    """The factors by which normalising multiplied each measure's penalty and reward."""
    unproven_maxima: tuple[str, ...] = ()
    """The largest misses and surpluses that normalising had to use without a proof."""

    @classmethod
    def of(cls, instance: Instance, priorities: BasePriorities) -> Self:
        """Apply priorities to an instance. Raises an InputError if they do not fit the tables."""
        instance, domain = amended(instance, priorities), priorities.domain
        priorities = with_released_guarantees(priorities, instance)
        implied = domain.implied_goals(instance, priorities)
        needs = priorities.needs.union(*(goal.needs for goal in implied))
        if faults := list(instance.reader.unmet(instance, needs)):
            raise InputError(*faults)
        eligible = domain.eligible(instance, priorities)
        goals = [*priorities.goals, *implied]
        measures = measures_of(goals, instance, priorities, priorities.conventions)
        setting = Setting(instance, eligible, list(measures.values()))
        for name, measure in measures.items():
            with locating(priorities, instance.terms, "goals", measure.goal.title):
                variables = measure.goal.auxiliary_variables(measure, setting)
            measures[name] = replace(measure, variables=variables)

        required = instance.people.least
        for goal in (goal for goal in goals if isinstance(goal, Placed)):
            required = np.where(goal.may_fall_short(instance), 0, required)
        required = np.maximum(required, instance.people.pinned != NOWHERE)
        if faults := list(stranded(instance, eligible, required, priorities)):
            raise InputError(*faults)
        levels = _with_steps(levels_of(priorities), measures)
        return cls(instance, priorities, eligible, measures, levels, required)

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
        people = self.instance.people
        return pairs[
            people.have_a_choice[pairs.person] | (people.pinned[pairs.person] == pairs.place)
        ]

    @cached_property
    def limits(self) -> list[Limit]:
        return limits_of(self.instance, self.measures.values())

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
        """The given measure names, without the hard goals that have no reward.

        Such a goal is only a constraint, and cannot change the value of a level.
        """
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
        """A copy in which measures are scaled by their (penalty, reward) `factors`."""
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
        with findings.collecting(), locating(priorities, instance.terms, "goals", goal.title):
            measures |= {measure.name: measure for measure in goal.measures(instance, conventions)}
    findings.raise_faults()
    return measures


def levels_of(priorities: BasePriorities) -> tuple[Level, ...]:
    """The levels that the method solves. Goals that are on no level form an extra last level."""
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
    instance: Instance, eligible: Pairs, required: Ints, priorities: BasePriorities | None = None
) -> Iterator[Fault]:
    """Yield a fault for each ineligible pin, and each person who is eligible for too few places."""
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
    options = eligible.count_by_person(len(people))
    for person in np.flatnonzero(options < required).tolist():
        cause = f"{terms.person} {people.ids[person]} is eligible for no {terms.place}"
        advice = "with the goal placed they could stay unplaced"
        if options[person]:
            needs = f"needs {terms.count_places(required[person])}"
            cause = (
                f"{terms.person} {people.ids[person]} {needs}, "
                f"and is eligible for only {options[person]}"
            )
            advice = "with the goal placed they could get fewer"
        if not len(eligible):
            advice = "give their choices, or write `eligible: all`"
        yield Fault(table.place(person), f"{cause}; {advice}", "eligible for nothing")


def _with_steps(levels: tuple[Level, ...], measures: Mapping[str, Measure]) -> tuple[Level, ...]:
    """The levels, with each goal that has steps expanded into them.

    The first step stays on the goal's level. Each later step gets a new level after that level.
    """
    steps: dict[str, list[str]] = {}
    for measure in (measure for measure in measures.values() if measure.goal.in_steps):
        steps.setdefault(measure.family, []).append(measure.name)
    split = []
    for level in levels:
        firsts = [steps.get(name, [name])[0] for name in level.goals]
        later = ([step] for name in level.goals for step in steps.get(name, [])[1:])
        split += [Level.of(names, level.tolerance) for names in (firsts, *later)]
    return tuple(split)
