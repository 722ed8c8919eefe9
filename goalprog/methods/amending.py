"""Apply the priorities' nouns, pins and targets to an instance, overriding the tables."""

from dataclasses import replace

from goalprog.arrays import Floats
from goalprog.errors import Findings
from goalprog.exact import denoise
from goalprog.instance.instance import Instance, Places
from goalprog.instance.pairs import NOWHERE
from goalprog.priorities.schema import BasePriorities
from goalprog.priorities.writing import where_written
from goalprog.words import quoted


def amended(instance: Instance, priorities: BasePriorities) -> Instance:
    """The instance with the priorities' nouns, pins and targets applied. This is idempotent."""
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
