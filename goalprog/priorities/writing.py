"""Convert priorities to the content of a file, and find the line on which a setting was written."""

from collections.abc import Mapping
from typing import Any

from goalprog.priorities.schema import FORMAT_VERSION, BasePriorities, KeyPath
from goalprog.terms import Terms


def to_document(
    priorities: BasePriorities, terms: Terms, data: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """A priorities file in the user's spelling, with every default written out.

    In the neutral spelling, a domain's own settings appear only if they were changed.
    """

    def spelt(settings: Mapping[str, Any]) -> dict[str, Any]:
        return {terms.key(name): value for name, value in settings.items()}

    goals = {
        goal.title: spelt(goal.model_dump(mode="json", exclude={"side", "name"}, exclude_none=True))
        for goal in priorities.goals
    }
    optional = "titles", "pins", "targets", "places_each", "requires"
    unsaid = {name for name in optional if not getattr(priorities, name)}
    if terms.is_neutral:
        unsaid |= set(filter(priorities.is_default, priorities.domain.settings))
    settings = priorities.model_dump(mode="json", exclude={"goals", *unsaid})
    settings["words"] = spelt(settings["words"])
    tables = {
        name: spelt(value) if name in ("columns", "pairs") else value
        for name, value in (data or {}).items()
    }
    return {"version": FORMAT_VERSION, "data": spelt(tables), "goals": goals, **spelt(settings)}


def where_written(lines: Mapping[KeyPath, str], path: KeyPath, terms: Terms) -> str:
    """The location of a setting for messages: its file and line, then its dotted path.

    A setting with no recorded line gets the line of its nearest parent.
    """
    path = tuple(part for part in path if part != "" and not str(part).startswith(("<", "[key]")))
    line = next((lines[path[:end]] for end in range(len(path), -1, -1) if path[:end] in lines), "")
    if path[1:] and str(path[1]).endswith(("_min", "_max")):
        both_sides = path[0], str(path[1])[: -len("_min")], *path[2:]
        path = both_sides if line and lines.get(both_sides) == line else path
    parts = [str(part + 1 if isinstance(part, int) else part) for part in path]
    ours = {"data": (0, 1, 2), "words": (1,), "goals": (2,)}.get(parts[0] if parts else "", (0,))
    spelt = (terms.key(part) if depth in ours else part for depth, part in enumerate(parts))
    return ", ".join(filter(None, [line, ".".join(spelt)]))
