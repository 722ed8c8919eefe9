"""Convert priorities to the page's form, and the submitted form back to priorities.

A field's name and a fault's location are both paths in a priorities file, so the page can show each
error message beside its field.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from numpy import format_float_positional
from pydantic import BaseModel, ConfigDict

from goalprog import Goal, MinSize, Priorities
from goalprog.errors import refuse
from goalprog.methods.problem import Problem, levels_of
from goalprog.priorities.loading import from_document
from goalprog.priorities.schema import Level, Tolerance
from goalprog.priorities.writing import to_document
from goalprog.report.wording.phrases import asks
from goalprog.terms import Terms

_OPTIONS = {
    "penalty": "Weight",
    "reward": "Reward",
    "share": "Share who listed it",
    "default": "Usual limit, times the target",
    "limit": "Cap in {people}",
    "min": "Minimum",
    "max": "Maximum",
    "at_least": "At least",
    "at_most": "At most",
    "choice": "This choice or better",
    "hard": "Never miss it",
}
_OF_ONE_SIDE = {"min": "min", "max": "max"}
_MAY_BE_EMPTY = ("default", "limit", "min", "max")


class FormField(NamedTuple):
    name: str
    label: str
    value: str | bool


class Tile(NamedTuple):
    """One goal as it is shown on a level's card, with its editable fields."""

    name: str
    title: str
    asks: str
    measures: list[str]
    fields: list[FormField]


class Card(NamedTuple):
    tiles: list[Tile]
    absolute: str = ""
    relative: str = ""


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class FormLevel(_Strict):
    goals: list[str]
    absolute: str = ""
    relative: str = ""


class Form(_Strict):
    """What the page sends. Numbers are text, as they were typed."""

    origin: int
    """The number of the scenario that the form started from, which supplies all other settings."""
    method: str
    levels: list[FormLevel]
    options: dict[str, str | bool] = {}
    targets: dict[str, str] = {}
    pins: dict[str, str | None] = {}

    def applied_to(self, origin: Priorities, terms: Terms) -> Priorities:
        document = to_document(origin, terms)
        fields = {
            f"goals.{goal.title}.{option}": (document["goals"][goal.title], option)
            for goal in origin.goals
            for option in _options(goal)
        }
        for name, value in self.options.items():
            if name not in fields:
                raise refuse(name, "the page has no such field")
            settings, option = fields[name]
            settings[option] = None if value == "" and option in _MAY_BE_EMPTY else value
        levels = [
            {
                "goals": level.goals,
                "tolerance": {"absolute": level.absolute or 0, "relative": level.relative or 0},
            }
            for level in self.levels
        ]
        document |= {
            "method": self.method,
            "levels": levels,
            "targets": self.targets,
            "pins": self.pins,
        }
        return from_document(document, "", Priorities, terms, origin.goals)


def cards(problem: Problem) -> list[Card]:
    """A card for each level, as the lexicographic method would solve them, whatever the method."""
    levels = levels_of(problem.priorities.replace(method="lexicographic"))
    return [
        Card([*_tiles(problem, level)], *_tolerance(level.tolerance))
        for level in levels
        if level.goals
    ]


def _tolerance(tolerance: Tolerance) -> tuple[str, str]:
    relative = f"{typed(tolerance.relative * 100)}%" if tolerance.relative else ""
    return typed(tolerance.absolute or None), relative


def _tiles(problem: Problem, level: Level) -> Iterator[Tile]:
    """Yield a tile for each goal on a level. Two sides of a goal on one level share a tile."""
    titles = problem.titles
    for family in dict.fromkeys(map(titles.family, level.goals)):
        names = [name for name in level.goals if titles.family(name) == family]
        goals = [goal for goal in problem.priorities.goals if family in goal.names.values()]
        name = family if len(names) == sum(len(goal.names) for goal in goals) else names[0]
        goals = [goal for goal in goals if next(iter(goal.names)) in names]
        fields = [field for goal in goals for field in _fields(goal, len(goals) > 1, problem.terms)]
        measures = [
            it for it in problem.measures.values() if it.name in names or it.family in names
        ]
        sentence = asks(problem, measures) if measures else ""
        yield Tile(name, titles.of(name), sentence, [it.name for it in measures] or names, fields)


def _fields(goal: Goal, sided: bool, terms: Terms) -> Iterator[FormField]:
    for option in _options(goal):
        value, label = getattr(goal, option), terms.fill(_OPTIONS[option])
        if option == "limit" and isinstance(goal, MinSize):
            label = terms.fill("Minimum in {people}")
        if sided and option not in _OF_ONE_SIDE:
            label += f" ({goal.title.rpartition('_')[2]}imum)"
        shown = value if isinstance(value, bool) else typed(value)
        yield FormField(f"goals.{goal.title}.{option}", label, shown)


def _options(goal: Goal) -> Iterator[str]:
    """Yield the names of the goal's options that the form can edit: single numbers and flags.

    An option that is given by place keeps its value from the file.
    """
    for option in (name for name in _OPTIONS if name in type(goal).model_fields):
        value: Any = getattr(goal, option)
        side = getattr(goal, "side", None)
        idle = not goal.can_be_missed and option in ("penalty", "hard")
        idle |= side is not None and _OF_ONE_SIDE.get(option, side) != side
        optional = option in _MAY_BE_EMPTY
        if not idle and (isinstance(value, int | float) or (value is None and optional)):
            yield option


def typed(number: float | None) -> str:
    """A number as plain decimal text with up to 15 significant digits, or "" for None."""
    return "" if number is None else format_float_positional(number, 15, fractional=False, trim="-")
