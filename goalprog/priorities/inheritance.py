"""Follow `extends`, and merge each priorities file over the file that it extends."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from goalprog.errors import refuse
from goalprog.goals.base import TwoSided
from goalprog.priorities.checking import is_custom
from goalprog.priorities.document import Document, read_document
from goalprog.priorities.schema import FORMAT_VERSION, KeyPath
from goalprog.reading.paths import with_paths
from goalprog.spellings import RELEASED, RELEASED_TERMS, neutral, terms_of, with_neutral_keys
from goalprog.tables.limits import EXTENDS_DEPTH
from goalprog.tables.text import Reading
from goalprog.terms import Terms
from goalprog.words import key

if TYPE_CHECKING:
    from goalprog.domain import Domain

_OFF = ("off", "false", "no", "none")
_RESPELT_GOAL = "place_preference"
"""The one goal whose name has two spellings."""


def read_with_parents(path: Path, domain: "Domain", reading: Reading) -> Document:
    """Read a priorities file and the files that it extends, and merge them into one document.

    Keys are made neutral, table paths are resolved, and each two-sided goal is split into `_min`
    and `_max`. `reading.terms` is set to the spelling of the last file that names the tables.
    """
    reading.terms = RELEASED_TERMS
    document = _read(path, domain, reading, ())
    _rename_goal(document, reading.terms.key(_RESPELT_GOAL))
    return document


def _read(path: Path, domain: "Domain", reading: Reading, children: tuple[Path, ...]) -> Document:
    document = read_document(path, reading)
    content, lines = document.content, document.lines
    if (version := content.pop("version", None)) not in (None, str(FORMAT_VERSION), "1.0"):
        cause = f"version {version} is not one that this goalprog reads; it reads {FORMAT_VERSION}"
        raise refuse(lines["version",], cause)
    for name in (name for name in domain.may_be_off if name in content):
        if content[name] is None and (name,) in document.blanks:  # a blank must not mean off
            reading.fault(lines[name,], f"{name} is blank; give a share, or off")
        content[name] = None if str(content[name]).lower() in _OFF else content[name]
    is_whole, terms = _locate_tables(document, path.parent, domain, reading)
    _make_neutral(document)
    two_sided = [kind.family for kind in domain.goal_kinds if issubclass(kind, TwoSided)]
    _split_sides(document, two_sided)

    if (extends := document.content.pop("extends", None)) is not None:
        if not isinstance(extends, str):
            raise refuse(lines["extends",], "extends takes the name of one file")
        parent, chain = _locate(extends, path.parent), (*children, path)
        if os.path.realpath(parent) in map(os.path.realpath, chain) or len(chain) > EXTENDS_DEPTH:
            names = " -> ".join(file.name for file in (*chain, parent))
            raise refuse(lines["extends",], f"extends goes in a circle, or too deep: {names}")
        base = _read(parent, domain, reading, chain)
        if is_whole:
            base.content.pop("data", None)
        for name in (_RESPELT_GOAL, RELEASED[_RESPELT_GOAL]):
            if isinstance(goals := document.content.get("goals"), dict) and name in goals:
                _rename_goal(base, name, unless=goals[name])
        document = Document(_laid_over(base.content, document.content), base.lines | lines)
    reading.terms = terms or reading.terms
    _drop_goals_turned_off(document.content, two_sided)
    return document


def _locate(name: str, folder: Path) -> Path:
    return folder / os.path.expanduser(name.replace("\\", "/").replace("\0", " "))


def _locate_tables(
    document: Document, folder: Path, domain: "Domain", reading: Reading
) -> tuple[bool, Terms | None]:
    """Resolve the table paths in a document's `data` against `folder`, in place.

    Returns whether `data` names a whole folder or workbook, in which case it inherits nothing, and
    the terms that match its spelling, or None if it names neither the people nor the places.
    """
    data = document.content.get("data")
    if isinstance(data, str):
        data = {"path": data}
    if not isinstance(data, dict):
        return False, None
    data = with_paths(data, lambda name: str(_locate(name, folder)))
    terms = terms_of(data) if {"people", "places"} & set(map(neutral, data)) else None
    if is_whole := isinstance(data.get("path"), str):
        given = _neutral_data(data, document.lines["data",])
        found = domain.find_tables(_locate(given.pop("path"), folder), reading, given)
        data, terms = _laid_over(_neutral_data(found, ""), given), terms or terms_of(found)
    document.content["data"] = data
    return is_whole, terms


def _make_neutral(document: Document) -> None:
    content, lines = document.content, document.lines

    def respelt(settings: Any, path: KeyPath) -> Any:
        if not isinstance(settings, dict):
            return settings
        for name in (name for name in settings if neutral(name) != name):
            renamed = len(path) + 1
            moved = {at: line for at, line in lines.items() if at[:renamed] == (*path, name)}
            lines.update(
                {(*path, neutral(name), *at[renamed:]): line for at, line in moved.items()}
            )
        return _neutral(settings, lines.get(path, ""))

    if isinstance(data := content.get("data"), dict):
        inner = {
            name: respelt(data[name], ("data", name))
            for name in ("columns", "pairs")
            if name in data
        }
        content["data"] = respelt(data | inner, ("data",))
    if "words" in content:
        content["words"] = respelt(content["words"], ("words",))
    if isinstance(goals := content.get("goals"), dict):
        content["goals"] = {
            name: respelt(options, ("goals", name)) for name, options in goals.items()
        }
    document.content = respelt(content, ())


def _neutral_data(data: dict[str, Any], line: str) -> dict[str, Any]:
    pairs = {"pairs": _neutral(data["pairs"], line)} if isinstance(data.get("pairs"), dict) else {}
    return _neutral(data | pairs, line)


def _neutral(settings: dict[str, Any], line: str) -> dict[str, Any]:
    try:
        return with_neutral_keys(settings)
    except ValueError as error:
        raise refuse(line, str(error)) from None


def _rename_goal(document: Document, name: str, unless: Any = None) -> None:
    """Rename a built-in goal from its other spelling to `name`. A custom goal is not renamed."""
    goals = document.content.get("goals")
    if (
        not isinstance(goals, dict)
        or name in goals
        or (isinstance(unless, dict) and is_custom(unless))
    ):
        return
    for written, options in goals.items():
        if neutral(written) == neutral(name) and not (
            isinstance(options, dict) and is_custom(options)
        ):
            document.content["goals"] = {name if k == written else k: v for k, v in goals.items()}
            moved = {
                at[2:]: line for at, line in document.lines.items() if at[:2] == ("goals", written)
            }
            document.lines.update({("goals", name, *rest): line for rest, line in moved.items()})


def _split_sides(document: Document, two_sided: list[str]) -> None:
    goals = document.content.get("goals")
    if not isinstance(goals, dict):
        return
    split: dict[str, Any] = {}
    for name, options in goals.items():
        for side in [f"{name}_min", f"{name}_max"] if name in two_sided else []:
            split[side] = _laid_over(options, goals[side], 1) if side in goals else options
            for path, line in list(document.lines.items()):
                if path[:2] == ("goals", name):
                    document.lines.setdefault(("goals", side, *path[2:]), line)
        if name not in two_sided:
            split.setdefault(name, options)
    document.content["goals"] = split


def _laid_over(base: Any, top: Any, depth: int = 3) -> Any:
    """Merge `top` over `base`, down to each goal's options. Deeper maps and lists are replaced."""
    if depth == 0 or not (isinstance(base, dict) and isinstance(top, dict)):
        return base if top is None and isinstance(base, dict) else top
    return base | {
        name: _laid_over(base.get(name), value, depth - 1) for name, value in top.items()
    }


def _drop_goals_turned_off(content: dict[str, Any], two_sided: list[str]) -> None:
    """Remove each goal that is turned off, as in `target: off`, from goals, titles and levels."""
    goals, levels = content.get("goals"), content.get("levels")
    if not isinstance(goals, dict):
        return
    off = {
        name for name, value in goals.items() if isinstance(value, str) and value.lower() in _OFF
    }
    content["goals"] = {name: value for name, value in goals.items() if name not in off}
    off |= {family for family in two_sided if {f"{family}_min", f"{family}_max"} <= off}
    off |= {spelt for name in off for spelt in (neutral(name), RELEASED.get(name, name))} - content[
        "goals"
    ].keys()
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
