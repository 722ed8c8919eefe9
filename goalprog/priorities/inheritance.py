"""Follow `extends`, and lay each file over the one that it extends."""

import os
from pathlib import Path
from typing import Any

from goalprog.cohort.folders import find_tables
from goalprog.cohort.reading import with_paths
from goalprog.errors import refuse
from goalprog.goals.builtin import TwoSided
from goalprog.goals.catalogue import BUILT_IN
from goalprog.priorities.document import Document, read_document
from goalprog.priorities.schema import FORMAT_VERSION
from goalprog.tables.limits import EXTENDS_DEPTH
from goalprog.tables.text import Reading
from goalprog.words import key

_TWO_SIDED = [goal.family for goal in BUILT_IN if issubclass(goal, TwoSided)]
_OFF = ("off", "false", "no", "none")


def read_with_parents(path: Path, reading: Reading, children: tuple[Path, ...] = ()) -> Document:
    """One document, with full paths, and with `usafa` and its like split into their two sides."""
    document = read_document(path, reading)
    content, places = document.content, document.places
    if (version := content.pop("version", None)) not in (None, str(FORMAT_VERSION), "1.0"):
        cause = f"version {version} is not one that this goalprog reads; it reads {FORMAT_VERSION}"
        raise refuse(places["version",], cause)
    if str(content.get("usafa_limit", "")).lower() in _OFF:
        content["usafa_limit"] = None
    whole_data = _locate_tables(document, path.parent, reading)
    _split_sides(document)

    if (extends := content.pop("extends", None)) is not None:
        if not isinstance(extends, str):
            raise refuse(places["extends",], "extends takes the name of one file")
        parent, chain = _locate(extends, path.parent), (*children, path)
        if os.path.realpath(parent) in map(os.path.realpath, chain) or len(chain) > EXTENDS_DEPTH:
            names = " -> ".join(file.name for file in (*chain, parent))
            raise refuse(places["extends",], f"extends goes in a circle, or too deep: {names}")
        base = read_with_parents(parent, reading, chain)
        if whole_data:
            base.content.pop("data", None)
        document = Document(_laid_over(base.content, content), base.places | places)
    _drop_goals_turned_off(document.content)
    return document


def _locate(name: str, folder: Path) -> Path:
    return folder / os.path.expanduser(name.replace("\\", "/").replace("\0", " "))


def _locate_tables(document: Document, folder: Path, reading: Reading) -> bool:
    """Returns whether `data` named a whole folder or workbook, which inherits nothing."""
    data = document.content.get("data")
    if isinstance(data, str):
        data = {"path": data}
    if not isinstance(data, dict):
        return False
    data = with_paths(data, lambda name: str(_locate(name, folder)))
    if whole := isinstance(data.get("path"), str):
        data = _laid_over(find_tables(_locate(data.pop("path"), folder), reading, data), data)
    document.content["data"] = data
    return whole


def _split_sides(document: Document) -> None:
    goals = document.content.get("goals")
    if not isinstance(goals, dict):
        return
    split: dict[str, Any] = {}
    for name, settings in goals.items():
        for side in [f"{name}_min", f"{name}_max"] if name in _TWO_SIDED else []:
            split[side] = _laid_over(settings, goals[side], 1) if side in goals else settings
            for at, place in list(document.places.items()):
                if at[:2] == ("goals", name):
                    document.places.setdefault(("goals", side, *at[2:]), place)
        if name not in _TWO_SIDED:
            split.setdefault(name, settings)
    document.content["goals"] = split


def _laid_over(base: Any, top: Any, depth: int = 3) -> Any:
    """Maps are merged down to each goal's options. Anything deeper, and any list, is replaced."""
    if depth == 0 or not (isinstance(base, dict) and isinstance(top, dict)):
        return base if top is None and isinstance(base, dict) else top
    return base | {
        name: _laid_over(base.get(name), value, depth - 1) for name, value in top.items()
    }


def _drop_goals_turned_off(content: dict[str, Any]) -> None:
    """`usafa: off` takes a goal out of the model, and out of its level."""
    goals, levels = content.get("goals"), content.get("levels")
    if not isinstance(goals, dict):
        return
    off = {
        name for name, value in goals.items() if isinstance(value, str) and value.lower() in _OFF
    }
    content["goals"] = {name: value for name, value in goals.items() if name not in off}
    off |= {family for family in _TWO_SIDED if {f"{family}_min", f"{family}_max"} <= off}
    if isinstance(titles := content.get("titles"), dict):
        content["titles"] = {name: title for name, title in titles.items() if name not in off}
    if off and isinstance(levels, list):
        kept = (_without(level, off) for level in levels)
        content["levels"] = [level for level in kept if level["goals"] != []]


def _without(level: Any, off: set[str]) -> dict[str, Any]:
    settings: dict[str, Any] = level if isinstance(level, dict) else {"goals": level}
    names = settings.get("goals")
    names = names if isinstance(names, list) else [names]
    return settings | {"goals": [name for name in names if key(str(name)) not in off]}
