"""The variations of a priorities file that a sweep runs."""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations, product
from typing import Any

from goalprog.errors import refuse, suggestion
from goalprog.priorities.loading import from_document
from goalprog.priorities.schema import BasePriorities, goal_names, known_name
from goalprog.priorities.titles import Titles
from goalprog.priorities.writing import to_document
from goalprog.spellings import neutral
from goalprog.terms import Terms
from goalprog.words import key

MOST_SCENARIOS = 5040


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    priorities: BasePriorities
    order: tuple[tuple[str, ...], ...] = ()
    """The goals of the levels that are permuted."""
    settings: tuple[tuple[str, str], ...] = ()


def scenarios(
    priorities: BasePriorities,
    terms: Terms,
    orders: Sequence[str],
    varied: Mapping[str, Sequence[str]],
) -> list[Scenario]:
    """Every order of the named levels, with every combination of the varied settings.

    A level is named by its number or by one of its goals. A setting is named as
    `target.penalty`, `preference.tolerance.absolute` or `seed`.
    """
    positions = [_level_index(Titles(priorities, terms), name) for name in orders]
    if len(set(positions)) < len(positions) or len(positions) == 1:
        raise refuse("--orders", "name two or more different levels")
    if positions and not priorities.solution_method.is_ordered:
        raise refuse("--orders", "only the lexicographic method has an order")
    grids = [_grid(*setting) for setting in varied.items()]
    if (count := math.factorial(len(positions)) * math.prod(map(len, grids))) > MOST_SCENARIOS:
        raise refuse("sweep", f"that is {count:,} scenarios, and the limit is {MOST_SCENARIOS:,}")
    return list(_combine(Titles(priorities, terms), positions, grids))


def _combine(
    titles: Titles, positions: list[int], grids: list[list[tuple[str, str]]]
) -> Iterator[Scenario]:
    priorities, terms = titles.priorities, titles.terms
    base = to_document(priorities, terms)
    for order, settings in product(permutations(sorted(positions)), product(*grids)):
        document = copy.deepcopy(base)
        for path, value in settings:
            _set(document, titles, path, value)
        levels = list(document["levels"])
        for position, source in zip(sorted(positions), order, strict=True):
            document["levels"][position] = levels[source]
        goals = tuple(tuple(levels[source]["goals"]) for source in order)
        ordering = " > ".join(map("+".join, goals))
        name = ", ".join(filter(None, [ordering, *(f"{path}={value}" for path, value in settings)]))
        yield Scenario(
            name,
            from_document(document, f"scenario {name}", type(priorities), terms, priorities.goals),
            goals,
            settings,
        )


def _grid(path: str, values: Sequence[str]) -> list[tuple[str, str]]:
    if not any(values):
        raise refuse(f"--vary {path}", "write a setting and its values: target.penalty=25,50")
    return [(path, value) for value in dict.fromkeys(values)]


def _set(document: dict[str, Any], titles: Titles, path: str, value: str) -> None:
    """Set the setting at a dotted `path` in a priorities document.

    Unknown keys are set too. Validating the whole document later reports them.
    """
    match [key(part) for part in path.split(".")]:
        case [level, "tolerance", kind]:
            document["levels"][_level_index(titles, level)]["tolerance"][kind] = value
        case ["solver", option]:
            document["solver"][option] = value
        case [name, option]:
            goals = [
                goal.title
                for goal in titles.priorities.goals
                if neutral(name) in map(neutral, (goal.title, goal.family))
            ]
            if not goals:
                raise refuse(
                    f"--vary {path}", f"there is no such goal{suggestion(name, document['goals'])}"
                )
            for goal in goals:
                document["goals"][goal][titles.terms.key(neutral(option))] = value
        case [option] if option not in ("goals", "data", "version"):
            document[titles.terms.key(neutral(option))] = value
        case _:
            raise refuse(
                f"--vary {path}", "expected GOAL.OPTION, LEVEL.tolerance.KIND or a setting"
            )


def _level_index(titles: Titles, name: str) -> int:
    priorities = titles.priorities
    known = goal_names(priorities.goals)
    wanted = set(known.get(key(titles.name_in_file(name)), []))
    for index, level in enumerate(priorities.levels):
        if name.strip() == str(index + 1) or any(
            wanted & {*known[known_name(goal, known)]} for goal in level.goals
        ):
            return index
    raise refuse(
        name, f"no level has this number or this goal{suggestion(name, known.keys() - {name})}"
    )
