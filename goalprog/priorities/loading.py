"""A priorities file to objects, and back."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, ValidationError

from goalprog.cohort.cohort import Cohort
from goalprog.cohort.column_map import role_named
from goalprog.cohort.reading import EVERYONE, read_tables
from goalprog.errors import Findings, InputError, suggestion
from goalprog.goals.base import Goal, Rise
from goalprog.goals.builtin import TwoSided
from goalprog.goals.catalogue import BUILT_IN, YIELDING
from goalprog.goals.custom import Custom
from goalprog.goals.fields import Frozen, OneOrMany, Text
from goalprog.goals.matching import Guarantee, Placed
from goalprog.priorities.inheritance import read_with_parents
from goalprog.priorities.schema import (
    FORMAT_VERSION,
    KeyPath,
    Level,
    Priorities,
    Solver,
    Titles,
    Tolerance,
    Words,
    name_faults,
)
from goalprog.tables.text import Reading
from goalprog.words import number, quoted

M = TypeVar("M", bound=BaseModel)
Scale = Annotated[Literal[1, 100], BeforeValidator(lambda v: {"1": 1, "100": 100}.get(str(v), v))]
Names = Annotated[tuple[Text, ...], OneOrMany]
Files = Annotated[Names, Field(min_length=1)]

_Kinds = dict[str, tuple[type[Goal], dict[str, str]]]
GOAL_KEYS: _Kinds = {
    goal.family + (side and f"_{side}"): (goal, {"side": side} if side else {})
    for goal in BUILT_IN
    for side in (["", "min", "max"] if issubclass(goal, TwoSided) else [""])
}
"""Each built-in name under `goals`, with its class and the settings that the name implies."""
_INNER: dict[str, type[BaseModel]] = {
    "solver": Solver,
    "tolerance": Tolerance,
    "rising": Rise,
    "words": Words,
}


def _role(name: str) -> str:
    try:
        return role_named(name)
    except InputError as error:
        raise ValueError(error.faults[0].cause) from None


class Data(Frozen):
    """Where the tables are, relative to this file, and how to read them."""

    cadets: Files = Field(description="A file or `book.xlsx#Sheet`, or a list of them.")
    afscs: Files
    degrees: str | None = Field(
        default=None, description="CIP codes by AFSC, in place of qual_ columns."
    )
    published: str | None = Field(
        default=None, description="The assignment that fewest_moves keeps to."
    )
    percentile_scale: Scale | None = None
    weight_scale: Scale | None = None
    unknown_degree: Text | None = Field(
        default=None, description="The CIP code to use for an unknown one."
    )
    columns: dict[Annotated[str, AfterValidator(_role)], Names | None] | None = Field(
        default=None, description="Ours to yours, as in {cadet: Cadet ID, target: Quota}."
    )
    pairs: dict[str, str] | None = Field(
        default=None,
        description="Tables with a number for each cadet and AFSC: weight, rank, afsc_score, "
        "afsc_rank, or any other for a custom goal.",
    )
    ignore: Names | None = Field(
        default=None, description="Sheets and columns that are not meant to be read."
    )


class _Titled(Frozen):
    """The titles alone, since their names can be checked only once the goals are known."""

    titles: Titles


def load(path: str | Path, *, published: str | Path | None = None) -> tuple[Cohort, Priorities]:
    """Read a priorities file and its tables. An InputError lists everything that is wrong.

    `published` stands in for the file's `data.published`.
    """
    reading = Reading()
    with reading.collecting():
        priorities, data = _read(Path(path), reading)
        if data is not None:
            data |= {"published": str(published)} if published else {}
            cohort = read_for(priorities, data)
    reading.raise_faults()
    assert priorities is not None
    notes, hashes = (*reading.notes, *cohort.notes), {**reading.hashes, **cohort.hashes}
    warnings = (*reading.warnings, *cohort.warnings)
    return replace(cohort, notes=notes, warnings=warnings, hashes=hashes), priorities


def read_for(priorities: Priorities | None, data: Mapping[str, Any]) -> Cohort:
    """Priorities that could not be read need nothing."""
    if priorities is None:
        return read_tables(data, set())
    lenient = any(isinstance(goal, Placed) for goal in priorities.goals)
    everyone = [EVERYONE] * (priorities.eligible == "degree" and not lenient)
    try:
        return read_tables(data, priorities.needs.union(everyone))
    except InputError as error:
        said = priorities.vocabulary
        raise InputError(*(replace(own, cause=said(own.cause)) for own in error.faults)) from None


def is_priorities(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def read_priorities(path: Path) -> tuple[Priorities, dict[str, Any]]:
    """A priorities file and its `data`, without reading the tables."""
    reading = Reading()
    priorities, data = _read(path, reading)
    reading.raise_faults()
    assert priorities is not None
    assert data is not None
    return priorities, data


def _read(path: Path, reading: Reading) -> tuple[Priorities | None, dict[str, Any] | None]:
    document = read_with_parents(path, reading)
    check = _Check(document.places, reading)
    data = check.model(Data, document.content.pop("data", None) or {}, ("data",))
    if priorities := check.priorities(document.content):
        priorities._places = document.places
    if data is None:
        return priorities, None
    single = {name: own[0] for name in ("cadets", "afscs") if len(own := getattr(data, name)) == 1}
    return priorities, data.model_dump(exclude_none=True) | single


def from_document(content: Mapping[str, Any], place: str, goals: Iterable[Goal] = ()) -> Priorities:
    """The inverse of `to_document`. It also knows the classes of these goals."""
    findings = Findings()
    own: _Kinds = {g.title: (type(g), {}) for g in goals if type(g) not in (*BUILT_IN, Custom)}
    settings = {name: value for name, value in content.items() if name not in ("version", "data")}
    priorities = _Check({(): place}, findings, GOAL_KEYS | own).priorities(settings)
    findings.raise_faults()
    assert priorities is not None
    return priorities


def to_document(priorities: Priorities, data: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A priorities file with every default written out, and nothing left to inherit."""
    goals = {
        goal.title: goal.model_dump(mode="json", exclude={"side", "name"}, exclude_none=True)
        for goal in priorities.goals
    }
    empty = {name for name in ("titles", "pins", "targets") if not getattr(priorities, name)}
    settings = priorities.model_dump(mode="json", exclude={"goals", *empty})
    return {"version": FORMAT_VERSION, "data": dict(data or {}), "goals": goals, **settings}


def is_mentioned(priorities: Priorities, at: KeyPath) -> bool:
    """Whether its file, or one that it extends, has this key, even if only to turn it off."""
    return at in priorities._places


def place_of(priorities: Priorities, at: KeyPath) -> str:
    return _place(priorities._places, at)


def _place(places: Mapping[KeyPath, str], at: KeyPath) -> str:
    """The line of the value at this path or of its nearest parent, and the path itself."""
    at = tuple(part for part in at if part != "" and not str(part).startswith(("<", "[key]")))
    line = next((places[at[:end]] for end in range(len(at), -1, -1) if at[:end] in places), "")
    if (
        at[1:]
        and (family := (at[0], str(at[1])[:-4])) in places
        and str(at[1])[-4:] in ("_min", "_max")
    ):
        at = (*family, *at[2:]) if places.get((*family, *at[2:])) == line else at  # as written
    path = ".".join(str(part + 1 if isinstance(part, int) else part) for part in at)
    return ", ".join(filter(None, [line, path]))


class _Check:
    """Builds models from a document, and turns what they refuse into faults with lines."""

    def __init__(
        self, places: Mapping[KeyPath, str], findings: Findings, kinds: _Kinds = GOAL_KEYS
    ) -> None:
        self.places, self.findings, self.kinds = places, findings, kinds

    def fault(self, at: KeyPath, cause: str) -> None:
        self.findings.fault(_place(self.places, at), cause)

    def priorities(self, content: dict[str, Any]) -> Priorities | None:
        before = len(self.findings.faults)
        written = content.pop("goals", None) or {}
        if not isinstance(written, dict):
            self.fault(("goals",), "expected a map, as in `target: {penalty: 100}`")
            written = {}
        elif not written and str(content.get("method")).lower() not in (
            "classic",
            "original",
            "stable",
        ):
            self.fault(("goals",), "there are no goals")
        goals = [goal for name in written if (goal := self._goal(name, written[name]))]
        listed = content.pop("levels", None) or []
        listed = listed if isinstance(listed, list) else [listed]
        levels = [self._level(index, level) for index, level in enumerate(listed)]
        valid = [level or Level.of(()) for level in levels]
        titles = content.pop("titles", None) or {}
        titled = self.model(_Titled, {"titles": titles}, ())
        for at, cause in name_faults(goals, valid, titled.titles if titled else ()):
            if len(goals) == len(written) or "not among" not in cause:
                self.fault(at, cause)
        blank = [
            name for name in ("name", "solver", "pins", "targets") if content.get(name, "") is None
        ]
        settings = self.model(Priorities, {k: v for k, v in content.items() if k not in blank}, ())
        if settings is None or len(self.findings.faults) > before:
            return None
        return settings.replace(goals=goals, levels=levels, titles=titles)

    def _level(self, index: int, level: Any) -> Level | None:
        settings = level if isinstance(level, dict) else {"goals": level}
        return self.model(Level, settings, ("levels", index))

    def _goal(self, name: str, settings: Any) -> Goal | None:
        at, settings = ("goals", name), {} if settings is None else settings
        if not isinstance(settings, dict):
            cause = "expected its options, as in {penalty: 100}, or off"
            self.fault(at, "indent this under its goal" if name in Goal.model_fields else cause)
            return None
        custom = not settings.keys().isdisjoint(
            ["count", "average", "total", "at_least", "at_most"]
        )
        promise = not settings.keys().isdisjoint(["choice", "column"])
        if name not in self.kinds and not (custom or promise):
            hint = suggestion(name, GOAL_KEYS) or "; a custom goal needs at_least or at_most"
            self.fault(at, f"there is no such goal{hint}")
            return None
        for reserved in settings.keys() & {"side", "name"}:
            self.fault((*at, reserved), "this key is unknown; a goal's name says that")
        kind, implied = self.kinds.get(name, (Guarantee, {"name": name}))
        if custom and (name in YIELDING or name not in self.kinds):
            kind, implied = Custom, {"name": name}
        return self.model(kind, settings | implied, at)

    def model(self, kind: type[M], settings: Any, at: KeyPath) -> M | None:
        try:
            return kind.model_validate(settings)
        except ValidationError as failure:
            for error in failure.errors():
                if error["type"] != "too_short" or failure.error_count() == 1:
                    self.fault((*at, *error["loc"]), _cause(kind, dict(error)))
            return None


def _cause(kind: type[BaseModel], error: dict[str, Any]) -> str:
    """Pydantic's complaint in plainer words."""
    given, at, message = error["input"], error["loc"], str(error["msg"])
    match error["type"]:
        case "extra_forbidden" if ":" in str(at[-1]):
            return "a colon needs a space after it"
        case "less_than_equal" if error["ctx"]["le"] == 1:
            return f"expected a share from 0 to 1; for a percentage write {number(given)}%"
        case "extra_forbidden":
            if at[-1] == "title" and issubclass(kind, Goal):
                return "a goal's title goes under the top-level key titles"
            known = set((_INNER.get(at[0], kind) if len(at) > 1 else kind).model_fields) - {"side"}
            known |= (
                {"version", "extends", "data"} if kind is Priorities and len(at) == 1 else set()
            )
            return f"this key is unknown{suggestion(str(at[-1]), known) or _choices(known)}"
        case "int_parsing" | "int_from_float":
            return "expected a whole number"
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


def _choices(known: set[str]) -> str:
    return f"; the keys here are {', '.join(sorted(known))}"
