"""Build priorities from a file's content, and report validation errors as faults with lines."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from goalprog.errors import Findings, suggestion
from goalprog.goals.base import Goal, Rise, TwoSided
from goalprog.goals.builtin.preferences import Guarantee
from goalprog.goals.custom import Custom
from goalprog.goals.fields import Frozen
from goalprog.priorities.schema import (
    BasePriorities,
    GivenTitles,
    KeyPath,
    Level,
    PlacesEach,
    Solver,
    Tolerance,
    Words,
    name_faults,
)
from goalprog.priorities.writing import where_written
from goalprog.words import number, quoted

Model = TypeVar("Model", bound=BaseModel)
Kind = TypeVar("Kind", bound=BasePriorities)
_INNER: dict[str, type[BaseModel]] = {
    "solver": Solver,
    "tolerance": Tolerance,
    "rising": Rise,
    "words": Words,
    "places_each": PlacesEach,
}
_NAMED_SINCE_0_3 = ("min_size", "open", "together", "apart", "clash", "stability")
_FORMS, _BOUNDS = {"count", "share", "average", "total"}, {"at_least", "at_most"}


class GoalKey(NamedTuple):
    """What a name under `goals` stands for."""

    kind: type[Goal]
    implied: dict[str, str]
    """The options that the name implies, such as `side` for a name that ends in `_min`."""


def goal_keys(kinds: Iterable[type[Goal]]) -> dict[str, GoalKey]:
    return {
        kind.family + (side and f"_{side}"): GoalKey(kind, {"side": side} if side else {})
        for kind in kinds
        for side in (["", "min", "max"] if issubclass(kind, TwoSided) else [""])
    }


def is_custom(options: Mapping[str, Any]) -> bool:
    """Whether these options define a complete custom goal, with both a form and a bound.

    Such a goal is custom even if a built-in goal has the same name.
    """
    return not (_FORMS.isdisjoint(options) or _BOUNDS.isdisjoint(options))


class _Titled(Frozen):
    """The titles alone, since their names can be checked only once the goals are known."""

    titles: GivenTitles


@dataclass(frozen=True)
class Checker(Generic[Kind]):
    kind: type[Kind]
    lines: Mapping[KeyPath, str]
    findings: Findings
    known_goals: Iterable[Goal] = ()
    """Goals whose classes are accepted under the goals' names, besides the built-in goals."""

    @cached_property
    def _keys(self) -> dict[str, GoalKey]:
        built_in = self.kind.domain.goal_kinds
        others = (goal for goal in self.known_goals if type(goal) not in (*built_in, Custom))
        return goal_keys(built_in) | {goal.title: GoalKey(type(goal), {}) for goal in others}

    def fault(self, path: KeyPath, cause: str) -> None:
        self.findings.fault(where_written(self.lines, path, self.findings.terms), cause)

    def priorities(self, content: dict[str, Any]) -> Kind | None:
        before, domain = len(self.findings.faults), self.kind.domain
        written = content.pop("goals", None) or {}
        method = domain.methods.get(str(content.get("method")).lower())
        if not isinstance(written, dict):
            self.fault(("goals",), "expected a map, as in `target: {penalty: 100}`")
            written = {}
        elif not written and (method is None or method.seeks_the_goals):
            self.fault(("goals",), "there are no goals")
        goals = [goal for name in written if (goal := self._goal(name, written[name]))]
        listed = content.pop("levels", None) or []
        listed = listed if isinstance(listed, list) else [listed]
        levels = [self._level(index, level) for index, level in enumerate(listed)]
        titles = content.pop("titles", None) or {}
        titled = self.model(_Titled, {"titles": titles}, ())
        valid = [level or Level.of(()) for level in levels]
        for path, cause in name_faults(goals, valid, titled.titles if titled else (), domain):
            if len(goals) == len(written) or "not among" not in cause:
                self.fault(path, cause)
        may_be_blank = "name", "solver", "pins", "targets", "requires"
        given = {k: v for k, v in content.items() if v is not None or k not in may_be_blank}
        settings = self.model(self.kind, given, ())
        if settings is None or len(self.findings.faults) > before:
            return None
        return settings.replace(goals=goals, levels=levels, titles=titles)

    def model(self, kind: type[Model], settings: Any, path: KeyPath) -> Model | None:
        try:
            return kind.model_validate(settings)
        except ValidationError as failure:
            for error in failure.errors():
                if error["type"] != "too_short" or failure.error_count() == 1:
                    self.fault((*path, *error["loc"]), self._cause(kind, dict(error)))
            return None

    def _level(self, index: int, level: Any) -> Level | None:
        settings = level if isinstance(level, dict) else {"goals": level}
        return self.model(Level, settings, ("levels", index))

    def _goal(self, name: str, options: Any) -> Goal | None:
        path, options = ("goals", name), {} if options is None else options
        if not isinstance(options, dict):
            cause = "expected its options, as in {penalty: 100}, or off"
            self.fault(path, "indent this under its goal" if name in Goal.model_fields else cause)
            return None
        if name in self._keys and not (is_custom(options) or self._is_guarantee(name, options)):
            kind, implied = self._keys[name]
        elif options.keys() & (_FORMS - {"share"} | _BOUNDS):
            kind, implied = Custom, {"name": name}
        elif options.keys() & {"choice", "column"}:
            kind, implied = Guarantee, {"name": name}
        else:
            offered = goal_keys(self.kind.domain.goals_offered(self.findings.terms))
            hint = suggestion(name, offered) or "; a custom goal needs at_least or at_most"
            self.fault(path, f"there is no such goal{hint}")
            return None
        for reserved in options.keys() & {"side", "name"}:
            self.fault((*path, reserved), "this key is unknown; a goal's name says that")
        return self.model(kind, options | implied, path)

    def _is_guarantee(self, name: str, options: Mapping[str, Any]) -> bool:
        """Whether a guarantee has a name that release 0.3.0 gave to a built-in goal."""
        fields = self._keys[name].kind.model_fields
        has_promise = bool(options.keys() & {"choice", "column"})
        is_ours = options.keys() <= fields.keys()
        return (
            name in _NAMED_SINCE_0_3
            and has_promise
            and not is_ours
            and options.keys() <= Guarantee.model_fields.keys()
        )

    def _cause(self, kind: type[BaseModel], error: dict[str, Any]) -> str:
        """Reword a Pydantic validation error for the user."""
        given, path, message = error["input"], error["loc"], str(error["msg"])
        match error["type"]:
            case "extra_forbidden":
                return self._unknown_key(kind, path)
            case "less_than_equal" if error["ctx"]["le"] == 1:
                return f"expected a share from 0 to 1; for a percentage write {number(given)}%"
            case "int_parsing" | "int_from_float":
                return "expected a whole number"
            case "literal_error" if path == ("eligible",) and self.findings.terms.is_neutral:
                return "expected listed or all"
            case "string_type" if path[:1] == ("pins",):
                return f"expected one {self.findings.terms.place}; a pin cannot name several"
            case "missing":
                return "this is missing"
            case "value_error":
                return message.removeprefix("Value error, ")
            case "model_type" | "dict_type":
                return "expected a map of keys and values"
            case "tuple_type" | "too_short":
                return "expected a list with something in it"
        shown = quoted(given) if isinstance(given, str) else "nothing" if given is None else None
        return message.replace("Input should be", "expected") + (f", not {shown}" if shown else "")

    def _unknown_key(self, kind: type[BaseModel], path: KeyPath) -> str:
        name, terms = str(path[-1]), self.findings.terms
        if ":" in name:
            return "a colon needs a space after it"
        if name == "title" and issubclass(kind, Goal):
            return "a goal's title goes under the top-level key titles"
        fields = set((_INNER.get(str(path[0]), kind) if path[1:] else kind).model_fields) - {"side"}
        if kind is self.kind and not path[1:]:
            fields |= {"version", "extends", "data"}
        if terms.is_neutral:
            fields -= self.kind.domain.unfamiliar_keys
        known = sorted(map(terms.key, fields))
        return (
            "this key is "
            f"unknown{suggestion(name, known) or f'; the keys here are {_joined(known)}'}"
        )


def _joined(names: list[str]) -> str:
    return ", ".join(names)
