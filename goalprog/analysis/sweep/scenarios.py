"""The variations of a priorities file that a sweep runs."""

import copy
import hashlib
import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations, product
from typing import Any

from goalprog import __version__
from goalprog.cohort.cohort import Cohort
from goalprog.cohort.reading import with_paths
from goalprog.errors import refuse, suggestion
from goalprog.priorities.loading import from_document, to_document
from goalprog.priorities.schema import Priorities, goal_names
from goalprog.words import key

MOST_SCENARIOS = 5040


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    priorities: Priorities
    order: tuple[tuple[str, ...], ...] = ()
    """The goals of the levels that are permuted."""
    settings: tuple[tuple[str, str], ...] = ()

    def fingerprint(self, cohort: Cohort) -> str:
        """The same for the same inputs and settings, so that a saved result can stand in."""
        document = to_document(self.priorities, with_paths(cohort.data, os.path.basename))
        document |= {"name": None}
        identity = json.dumps(
            [document, sorted(cohort.hashes.values()), __version__], sort_keys=True
        )
        return hashlib.sha256(identity.encode()).hexdigest()[:20]


def scenarios(
    priorities: Priorities, orders: Sequence[str], varied: Mapping[str, Sequence[str]]
) -> list[Scenario]:
    """Every order of the named levels, with every combination of the varied settings.

    A level is named by its number or by one of its goals. A setting is named as
    `overclass.penalty`, `preference.tolerance.absolute` or `usafa_limit`.
    """
    places = [_level_index(priorities, name) for name in orders]
    if len(set(places)) < len(places) or len(places) == 1:
        raise refuse("--orders", "name two or more different levels")
    if places and priorities.method != "lexicographic":
        raise refuse("--orders", "only the lexicographic method has an order")
    grids = [_grid(*setting) for setting in varied.items()]
    if (count := math.factorial(len(places)) * math.prod(map(len, grids))) > MOST_SCENARIOS:
        raise refuse("sweep", f"that is {count:,} scenarios, and the limit is {MOST_SCENARIOS:,}")
    return list(_combine(priorities, places, grids))


def _combine(
    priorities: Priorities, places: list[int], grids: list[list[tuple[str, str]]]
) -> Iterator[Scenario]:
    base = to_document(priorities)
    for order, settings in product(permutations(sorted(places)), product(*grids)):
        document = copy.deepcopy(base)
        for path, value in settings:
            _set(document, priorities, path, value)
        levels = list(document["levels"])
        for place, source in zip(sorted(places), order, strict=True):
            document["levels"][place] = levels[source]
        goals = tuple(tuple(levels[source]["goals"]) for source in order)
        ordering = " > ".join(map("+".join, goals))
        name = ", ".join(filter(None, [ordering, *(f"{path}={value}" for path, value in settings)]))
        yield Scenario(
            name, from_document(document, f"scenario {name}", priorities.goals), goals, settings
        )


def _grid(path: str, values: Sequence[str]) -> list[tuple[str, str]]:
    if not any(values):
        raise refuse(f"--vary {path}", "write a setting and its values: overclass.penalty=25,50")
    return [(path, value) for value in dict.fromkeys(values)]


def _set(document: dict[str, Any], priorities: Priorities, path: str, value: str) -> None:
    """Unknown keys are set too, and the check of the whole document then names them."""
    match [key(part) for part in path.split(".")]:
        case [level, "tolerance", kind]:
            document["levels"][_level_index(priorities, level)]["tolerance"][kind] = value
        case ["solver", option]:
            document["solver"][option] = value
        case [name, option]:
            goals = [goal.title for goal in priorities.goals if name in (goal.title, goal.family)]
            if not goals:
                raise refuse(
                    f"--vary {path}", f"there is no such goal{suggestion(name, document['goals'])}"
                )
            for goal in goals:
                document["goals"][goal][option] = value
        case [option] if option not in ("goals", "data", "version"):
            document[option] = value
        case _:
            raise refuse(
                f"--vary {path}", "expected GOAL.OPTION, LEVEL.tolerance.KIND or a setting"
            )


def _level_index(priorities: Priorities, name: str) -> int:
    known = goal_names(priorities.goals)
    wanted = set(known.get(key(priorities.as_written(name)), []))
    for index, level in enumerate(priorities.levels):
        if name.strip() == str(index + 1) or any(
            wanted & {*known[key(goal)]} for goal in level.goals
        ):
            return index
    raise refuse(
        name, f"no level has this number or this goal{suggestion(name, known.keys() - {name})}"
    )
