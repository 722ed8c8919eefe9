"""Apply the priorities' settings to an instance, overriding the tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from goalprog.arrays import Floats
from goalprog.errors import Findings, refuse
from goalprog.exact import denoise
from goalprog.goals.aim import GoalError
from goalprog.goals.base import Goal
from goalprog.goals.builtin.groups import GroupGoal
from goalprog.goals.builtin.preferences import Guarantee
from goalprog.instance.instance import Instance, Places
from goalprog.instance.pairs import NOWHERE
from goalprog.methods.requirements import least_and_most, requirement
from goalprog.priorities.checking import Kind
from goalprog.priorities.schema import BasePriorities, PlacesEach
from goalprog.priorities.writing import where_written
from goalprog.tables.cells import NOTHING
from goalprog.terms import Terms
from goalprog.words import key, listing, quoted


def amended(instance: Instance, priorities: BasePriorities) -> Instance:
    """The instance with the priorities' settings applied. This is idempotent."""
    instance = _with_pins_and_targets(instance, priorities)
    with locating(priorities, instance.terms, "requires"):
        instance = _with_requirements(instance, priorities)
    with locating(priorities, instance.terms, "places_each"):
        return _with_places_each(instance, priorities)


@contextmanager
def locating(priorities: BasePriorities, terms: Terms, *path: str) -> Iterator[None]:
    """Turn a GoalError into an InputError that says where the setting at `path` was written."""
    try:
        yield
    except GoalError as error:
        option, cause = ("", *error.args)[-2:]
        raise refuse(where_written(priorities._lines, (*path, option), terms), cause) from None


def _with_requirements(instance: Instance, priorities: BasePriorities) -> Instance:
    from_tables = [it for it in instance.requirements if not it.from_priorities]
    if not priorities.requires and len(from_tables) == len(instance.requirements):
        return instance
    stated = (requirement(instance, *columns) for columns in priorities.requires.items())
    return replace(instance, requirements=(*from_tables, *stated))


def _with_places_each(instance: Instance, priorities: BasePriorities) -> Instance:
    people, terms = instance.people, instance.terms
    least, most = least_and_most(
        instance, priorities.places_each or PlacesEach(at_least=1, at_most=1)
    )
    published = (instance.published or {}).items()
    if not priorities.places_each and (
        several := [who for who, names in published if isinstance(names, tuple)]
    ):
        cause = (
            f"{listing(several)} {'are' if several[1:] else 'is'} repeated, "
            f"with another {terms.place}"
        )
        advice = f"if {terms.people} may have several, set places_each"
        raise refuse(
            instance.data.get("published", "the published assignment"), f"{cause}; {advice}"
        )
    if unwanted := [
        people.ids[person] for person in np.flatnonzero((most == 0) & (people.pinned != NOWHERE))
    ]:
        raise GoalError(
            "", f"it is 0 for {listing(unwanted)}, but they are pinned to {terms.a_place}"
        )
    if (least == people.least).all() and (most == people.most).all():
        return instance
    return replace(instance, people=replace(people, least=least, most=most))


def with_released_guarantees(priorities: Kind, instance: Instance) -> Kind:
    """Read `together` or `apart` as a guarantee of that name, if release 0.2.0 would have.

    That release took any unknown goal with a `column` for a guarantee. So it is one here if the
    file has that release's spelling, and every filled cell of the column names a place.
    """

    def as_meant(goal: Goal) -> Goal:
        if not isinstance(goal, GroupGoal) or instance.terms.is_neutral:
            return goal
        cells = set(instance.people.table.columns.get(key(goal.column), ())) - NOTHING
        if not (cells and all(cell in instance.places for cell in cells)):
            return goal
        return Guarantee(name=goal.family, **goal.model_dump(exclude_unset=True))

    goals = tuple(map(as_meant, priorities.goals))
    return priorities if goals == priorities.goals else priorities.replace(goals=goals)


def _with_pins_and_targets(instance: Instance, priorities: BasePriorities) -> Instance:
    terms = priorities.words.over(instance.terms)
    if terms == instance.terms and not (priorities.pins or priorities.targets):
        return instance
    people, places, findings = instance.people, instance.places, Findings()
    pinned, target = people.pinned.copy(), places.target

    def fault(setting: str, name: str, cause: str) -> None:
        findings.fault(where_written(priorities._lines, (setting, name), terms), cause)

    def find(place: str, setting: str, name: str) -> int:
        try:
            return places.index(place, terms)
        except ValueError as error:
            fault(setting, name, f"{quoted(place)} {error}")
            return NOWHERE

    for name, count in priorities.targets.items():
        if "target" not in places.columns:
            fault("targets", name, f"the {terms.place} table has no targets to change")
        target[find(name, "targets", name)] = count
    for name, place in priorities.pins.items():
        try:
            person = people.index(name, terms)
            pinned[person] = NOWHERE if place is None else find(place, "pins", name)
        except ValueError as error:
            fault("pins", name, str(error))
    findings.raise_faults()
    places = _with_targets(places, target) if priorities.targets else places
    return replace(instance, people=replace(people, pinned=pinned), places=places, terms=terms)


def _with_targets(places: Places, target: Floats) -> Places:
    """The places with new targets, and limits recomputed as if the table had been edited."""
    times, plus = places.limit_rule
    columns = {**places.columns, "target": target, "limit": denoise(times * target + plus)}
    return replace(places, columns=columns)
