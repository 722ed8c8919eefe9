"""Priorities: the goals, their order, and how to solve for them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    PrivateAttr,
    SerializeAsAny,
    Tag,
    field_serializer,
    model_validator,
)

from goalprog.errors import suggestion
from goalprog.goals.aim import Conventions
from goalprog.goals.base import Goal
from goalprog.goals.fields import (
    Amount,
    AnyCase,
    FromColumn,
    Frozen,
    OneOrMany,
    Percentage,
    Share,
    Text,
)
from goalprog.spellings import neutral, with_neutral_keys
from goalprog.tables.limits import PLACES
from goalprog.terms import Terms, with_plural
from goalprog.words import key

if TYPE_CHECKING:
    from goalprog.domain import Domain
    from goalprog.methods.method import Method

FORMAT_VERSION = 1
KeyPath: TypeAlias = tuple[str | int, ...]
_LONGEST_TITLE = 60


class Tolerance(Frozen):
    """What later levels may spend of a level's value: the looser of the two."""

    absolute: Amount = 0
    relative: Amount = 0

    def __bool__(self) -> bool:
        return bool(self.absolute or self.relative)

    @field_serializer("relative", when_used="json")
    def _with_its_percent_sign(self, relative: float) -> float | str:
        """Write a tolerance that was given as a percentage above 100% with its percent sign.

        Written back as a bare 4, a tolerance of 400% would look like a typo for 4%.
        """
        is_deliberate = isinstance(relative, Percentage) and relative > 1
        return f"{100 * relative:.15g}%" if is_deliberate else float(relative)


class Level(Frozen):
    """Goals that are weighed against each other, and come before all later levels."""

    goals: Annotated[tuple[str, ...], OneOrMany] = Field(min_length=1)
    tolerance: Tolerance = Field(default_factory=Tolerance)

    @classmethod
    def of(cls, names: Iterable[str], tolerance: Tolerance | None = None) -> Self:
        """Build a level from names that are known to be valid, unchecked. It may be empty."""
        return cls.model_construct(goals=tuple(names), tolerance=tolerance or Tolerance())


def _as_level(value: Any) -> Any:
    return {"goals": value} if isinstance(value, str | list | tuple) else value


def _as_backend(value: Any) -> Any:
    return key(value).replace("_", "-") if isinstance(value, str) else value


class Solver(Frozen):
    backend: Annotated[Literal["scip", "cp-sat"], BeforeValidator(_as_backend)] = "scip"
    time_limit: Amount = Field(default=300, description="Seconds for the whole run.")
    gap: Share = Field(
        default=1e-6, description="The relative gap within which a level counts as proven."
    )


def _as_forms(value: Any) -> Any:
    return with_plural(value) if isinstance(value, str) else value


def _as_title(text: str) -> str:
    if not 0 < len(title := " ".join(text.split())) <= _LONGEST_TITLE:
        raise ValueError(f"a title has from 1 to {_LONGEST_TITLE} characters")
    return title


_Word = Annotated[str, Field(pattern=r"^\w[\w '-]{0,39}$")]
_Forms = Annotated[tuple[_Word, _Word], BeforeValidator(_as_forms)]
GivenTitles: TypeAlias = dict[
    Annotated[str, AfterValidator(key)], Annotated[Text, AfterValidator(_as_title)]
]


class Words(Frozen):
    """What a person and a place are called: a word, or a word and its plural."""

    person: _Forms | None = None
    place: _Forms | None = None

    @model_validator(mode="before")
    @classmethod
    def _take_plurals(cls, given: Any) -> Any:
        """Accept `{person: child, people: children}` as a form of `{person: [child, children]}`."""
        if not isinstance(given, dict):
            return given
        given = with_neutral_keys(given)
        for one, many in [("person", "people"), ("place", "places")]:
            if many in given and isinstance(given.get(one), str):
                given[one] = given[one], given.pop(many)
        return given

    def over(self, terms: Terms) -> Terms:
        """A copy of `terms` with its nouns replaced by these words, where they are given."""
        people = self.person or (terms.person, terms.people)
        places = self.place or (terms.place, terms.places)
        return Terms(*people, *places, terms.keys)


_HowMany: TypeAlias = Annotated[
    Annotated[int, Field(ge=0, le=PLACES), Tag("<one>")] | Annotated[FromColumn, Tag("<column>")],
    Discriminator(lambda value: "<column>" if isinstance(value, dict | FromColumn) else "<one>"),
]


class PlacesEach(Frozen):
    """How many different places each person gets: a number, or a column of the people's table."""

    at_least: _HowMany = 0
    at_most: _HowMany | None = None

    @model_validator(mode="before")
    @classmethod
    def _take_one_number(cls, given: Any) -> Any:
        if not (isinstance(given, dict | FromColumn) or str(given).isdecimal()):
            raise ValueError(
                "expected a whole number, {column: NAME}, or as in {at_least: 2, at_most: 3}"
            )
        is_exact = not isinstance(given, dict) or "column" in given
        return {"at_least": given, "at_most": given} if is_exact else given

    @property
    def columns(self) -> set[str]:
        return {
            side.column for side in (self.at_least, self.at_most) if isinstance(side, FromColumn)
        }


class BasePriorities(Frozen):
    """Everything in a priorities file but its data. A domain may add settings in a subclass."""

    domain: ClassVar["Domain"]

    name: Text = ""
    method: Annotated[str, AnyCase] = "lexicographic"
    goals: tuple[SerializeAsAny[Goal], ...] = ()
    levels: tuple[Annotated[Level, BeforeValidator(_as_level)], ...] = Field(
        default=(), description="Most important first. Goals in no level form one last level."
    )
    solver: Solver = Field(default_factory=Solver)
    seed: int = Field(default=0, description="Draws the order in which ties are broken.")
    large: Amount = Field(default=40, description="The least target of a large place.")
    whole_people: bool = Field(default=False, description="Round minimums up and maximums down.")
    normalise: bool = Field(
        default=False, description="Multiply the weights by the class's normalised ones."
    )
    eligible: Annotated[str, AnyCase] = Field(
        default="listed", description="Where a person may go: only where listed, or to all places."
    )
    places_each: PlacesEach | None = Field(
        default=None, description="How many different places a person gets. By default one."
    )
    requires: dict[Text, Text] = Field(
        default_factory=dict,
        description="A column of the people, and the places' column that lists its allowed values.",
    )
    words: Words = Field(default_factory=Words)
    titles: GivenTitles = Field(
        default_factory=dict, description="What people read for each goal's name."
    )
    pins: dict[Text, Text | None] = Field(
        default_factory=dict, description="Person to place, on top of the table's. null unpins."
    )
    targets: dict[Text, Amount] = Field(
        default_factory=dict, description="Place to its target, instead of the table's."
    )

    _lines: Mapping[KeyPath, str] = PrivateAttr(default_factory=dict)
    """The file and the line of each setting, if it came from a file."""

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        faults = name_faults(self.goals, self.levels, self.titles, self.domain)
        if causes := [cause for _, cause in faults]:
            raise ValueError("; ".join(causes))
        return self

    def __hash__(self) -> int:
        return hash(tuple(value for _, value in self if not isinstance(value, dict)))

    @property
    def solution_method(self) -> "Method":
        return self.domain.methods[self.method]

    @property
    def conventions(self) -> Conventions:
        return Conventions(self.large, self.whole_people)

    @property
    def needs(self) -> set[str]:
        """The input columns that the goals and the method require."""
        return set(self.solution_method.needs).union(*(goal.needs for goal in self.goals))

    @property
    def columns(self) -> set[str]:
        """The user's columns and tables that the goals and the settings read."""
        counts = self.places_each.columns if self.places_each else ()
        return {*counts, *self.requires, *self.requires.values()}.union(
            *(goal.columns for goal in self.goals)
        )

    def mentions(self, *path: str) -> bool:
        """Whether the priorities file, or a file that it extends, has this key, even as `off`."""
        return path in self._lines

    def is_default(self, setting: str) -> bool:
        return bool(getattr(self, setting) == type(self).model_fields[setting].default)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some settings changed.

        Args:
            **changes: Settings by their names, as in `method="weighted"`.
        """
        copy = type(self)(**{**dict(self), **with_neutral_keys(changes)})
        copy._lines = self._lines
        return copy


def goal_names(goals: Sequence[Goal]) -> dict[str, list[str]]:
    """Every name that a level may use, and the measures that it stands for."""
    names: dict[str, list[str]] = {}
    for goal in goals:
        for name, family in goal.names.items():
            for alias in {name: None, family: None}:
                names.setdefault(alias, []).append(name)
    return names


def known_name(written: str, known: Iterable[str]) -> str:
    """The name in `known` that matches `written` in either spelling, or else `key(written)`."""
    if key(written) in (known := list(known)):
        return key(written)
    return next((name for name in known if neutral(name) == neutral(key(written))), key(written))


def name_faults(
    goals: Sequence[Goal], levels: Sequence[Level], titles: Iterable[str], domain: "Domain"
) -> Iterator[tuple[KeyPath, str]]:
    known = goal_names(goals)
    reserved = [kind.family for kind in domain.implied_kinds]
    usual = {*reserved, *(kind.family for kind in domain.goal_kinds)}
    for name in (name for name in titles if name not in known and name not in usual):
        yield ("titles", name), f"{name} is not among the goals{suggestion(name, known)}"
    for name in dict.fromkeys(name for goal in goals for name in goal.names):
        if known[name] != [name] or name in reserved:
            yield ("goals", name), f"the name {name} stands for two goals"
    level_of: dict[str, int] = {}
    for index, level in enumerate(levels):
        for written in level.goals:
            names, path = known.get(known_name(written, known), []), ("levels", index)
            if "," in written:
                yield path, f"goals that share a level go in brackets: [{written}]"
            elif not names:
                yield path, f"{written} is not among the goals{suggestion(written, known)}"
            elif earlier := [level_of[name] for name in names if name in level_of]:
                yield path, f"{written} is already on level {earlier[0] + 1}"
            level_of |= dict.fromkeys(names, index)
