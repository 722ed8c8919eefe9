"""Priorities: the goals, their order, and how to solve for them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PrivateAttr,
    SerializeAsAny,
    field_serializer,
    model_validator,
)

from goalprog.cohort.needs import Eligible
from goalprog.errors import suggestion
from goalprog.goals.base import Conventions, Goal
from goalprog.goals.custom import Custom
from goalprog.goals.fields import Amount, AnyCase, Frozen, OneOrMany, Percentage, Share, Text
from goalprog.priorities.titles import USUAL_TITLES, title_of
from goalprog.vocabulary import Vocabulary, with_plural
from goalprog.words import key

FORMAT_VERSION = 1

Method: TypeAlias = Literal["weighted", "lexicographic", "tiered", "classic", "original", "stable"]
_LONGEST_TITLE = 60
_CLASSIC_NEEDS = {"target", "source", "percentile", "tiers"}
KeyPath: TypeAlias = tuple[str | int, ...]


class Tolerance(Frozen):
    """What later levels may spend of a level's value: the looser of the two."""

    absolute: Amount = 0
    relative: Amount = 0

    @field_serializer("relative", when_used="json")
    def _with_its_percent_sign(self, relative: float) -> float | str:
        """Written back as a bare 4, a tolerance of 400% would look like a slip for 4%."""
        deliberate = isinstance(relative, Percentage) and relative > 1
        return f"{100 * relative:.15g}%" if deliberate else float(relative)


class Level(Frozen):
    """Goals that are weighed against each other, and come before all later levels."""

    goals: Annotated[tuple[str, ...], OneOrMany] = Field(min_length=1)
    tolerance: Tolerance = Field(default_factory=Tolerance)

    @classmethod
    def of(cls, names: Iterable[str], tolerance: Tolerance | None = None) -> Self:
        """From names that are known to be right. There may be none."""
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
Titles: TypeAlias = dict[
    Annotated[str, AfterValidator(key)], Annotated[Text, AfterValidator(_as_title)]
]
_Forms = Annotated[tuple[_Word, _Word], BeforeValidator(_as_forms)]


class Words(Frozen):
    """What people read for `cadet` and `afsc`: a word, or a word and its plural."""

    cadet: _Forms | None = None
    afsc: _Forms | None = None

    @model_validator(mode="before")
    @classmethod
    def _take_plurals(cls, given: Any) -> Any:
        """`{cadet: person, cadets: people}` is the same as `{cadet: [person, people]}`."""
        for noun in ("cadet", "afsc") if isinstance(given, dict) else ():
            if f"{noun}s" in given and isinstance(given.get(noun), str):
                given = given | {noun: (given[noun], given[f"{noun}s"])}
                del given[f"{noun}s"]
        return given


class Priorities(Frozen):
    """Everything in a priorities file but its data."""

    name: Text = ""
    method: Annotated[Method, AnyCase] = "lexicographic"
    goals: tuple[SerializeAsAny[Goal], ...] = ()
    levels: tuple[Annotated[Level, BeforeValidator(_as_level)], ...] = Field(
        default=(), description="Most important first. Goals in no level form one last level."
    )
    usafa_limit: Share | None = Field(
        default=0.05,
        description="The hard limit on the USAFA share of all usafa_limited AFSCs together.",
    )
    solver: Solver = Field(default_factory=Solver)
    seed: int = Field(default=0, description="Draws the order in which ties are broken.")
    large: Amount = Field(default=40, description="The least target of a large AFSC.")
    whole_cadets: bool = Field(default=False, description="Round minimums up and maximums down.")
    share_of: Annotated[Literal["target", "assigned"], AnyCase] | None = Field(
        default=None, description="What the degree and USAFA shares are shares of."
    )
    normalise: bool = Field(
        default=False, description="Multiply the weights by the class's normalised ones."
    )
    tiered_relax: bool = Field(
        default=True,
        description="Relax an infeasible first tier as little as possible, instead of failing.",
    )
    eligible: Annotated[Eligible, AnyCase] = Field(
        default="degree", description="Where a cadet may go: by degree, where listed, or anywhere."
    )
    words: Words = Field(default_factory=Words)
    titles: Titles = Field(
        default_factory=dict, description="What people read for each goal's name."
    )
    pins: dict[Text, Text | None] = Field(
        default_factory=dict, description="Cadet to AFSC, on top of the table's. null unpins."
    )
    targets: dict[Text, Amount] = Field(
        default_factory=dict, description="AFSC to its target, in place of the table's."
    )

    _places: Mapping[KeyPath, str] = PrivateAttr(default_factory=dict)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if causes := [cause for _, cause in name_faults(self.goals, self.levels, self.titles)]:
            raise ValueError("; ".join(causes))
        return self

    def __hash__(self) -> int:
        return hash(tuple(value for _, value in self if not isinstance(value, dict)))

    @property
    def conventions(self) -> Conventions:
        return Conventions(self.large, self.whole_cadets, self.share_of)

    @property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.words.cadet, self.words.afsc)

    @property
    def custom_names(self) -> set[str]:
        """One of these may be the name of a later built-in goal, whose wording does not fit it."""
        return {goal.name for goal in self.goals if isinstance(goal, Custom)}

    def family(self, name: str) -> str:
        """`usafa` for `usafa_min`, and `choices` for `choices_top_3`."""
        families = {k: own for goal in self.goals for k, own in goal.names.items()}
        return families.get(name, "choices" if name.startswith("choices_top_") else name)

    def title(self, name: str) -> str:
        """What people read for a goal, or for one side or step of it."""
        usual = {k: title for k, title in USUAL_TITLES.items() if k not in self.custom_names}
        return title_of(name, self.family(name), usual | self.titles)

    def as_written(self, name: str) -> str:
        """A goal's name in the file, given that, its title, or either as `words` shows it."""
        known = goal_names(self.goals)
        shown = {
            key(self.vocabulary(text)): own for own in known for text in (self.title(own), own)
        }
        return key(name) if key(name) in known else shown.get(key(name), name)

    @property
    def needs(self) -> set[str]:
        """What the tables must give beyond their ids."""
        own = {"classic": _CLASSIC_NEEDS, "original": _CLASSIC_NEEDS, "tiered": {"target"}}
        by_degree = {"degrees"} if self.eligible == "degree" else set()
        return by_degree.union(own.get(self.method, ()), *(goal.needs for goal in self.goals))

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some settings changed."""
        copy = type(self)(**{**dict(self), **changes})
        copy._places = self._places
        return copy


def goal_names(goals: Sequence[Goal]) -> dict[str, list[str]]:
    """Every name that a level may use, and the measures that it stands for."""
    names: dict[str, list[str]] = {}
    for goal in goals:
        for name, family in goal.names.items():
            for alias in {name: None, family: None}:
                names.setdefault(alias, []).append(name)
    return names


def name_faults(
    goals: Sequence[Goal], levels: Sequence[Level], titles: Iterable[str]
) -> Iterator[tuple[KeyPath, str]]:
    known = goal_names(goals)
    for name in (name for name in titles if name not in known and name not in USUAL_TITLES):
        yield ("titles", name), f"{name} is not among the goals{suggestion(name, known)}"
    for name in dict.fromkeys(name for goal in goals for name in goal.names):
        if known[name] != [name] or name in ("usafa_limit", "utility"):
            yield ("goals", name), f"the name {name} stands for two goals"
    placed: dict[str, int] = {}
    for index, level in enumerate(levels):
        for written in level.goals:
            names = known.get(key(written), [])
            if "," in written:
                yield ("levels", index), f"goals that share a level go in brackets: [{written}]"
            elif not names:
                yield (
                    ("levels", index),
                    f"{written} is not among the goals{suggestion(written, known)}",
                )
            elif earlier := [placed[name] for name in names if name in placed]:
                yield ("levels", index), f"{written} is already on level {earlier[0] + 1}"
            placed |= dict.fromkeys(names, index)
