"""Priorities: the goals, their order, and how to solve for them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, PrivateAttr, SerializeAsAny, model_validator

from goalprog.cohort.needs import Eligible
from goalprog.errors import suggestion
from goalprog.goals.base import Conventions, Goal
from goalprog.goals.fields import Amount, AnyCase, Frozen, OneOrMany, Share, Text
from goalprog.vocabulary import Vocabulary, with_plural
from goalprog.words import key

FORMAT_VERSION = 1

Method: TypeAlias = Literal["weighted", "lexicographic", "tiered", "classic", "original", "stable"]
_CLASSIC_NEEDS = {"target", "source", "percentile", "tiers"}
KeyPath: TypeAlias = tuple[str | int, ...]


class Tolerance(Frozen):
    """What later levels may spend of a level's value: the looser of the two."""

    absolute: Amount = 0
    relative: Amount = 0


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


_Word = Annotated[str, Field(pattern=r"^\w[\w '-]{0,39}$")]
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

    _places: Mapping[KeyPath, str] = PrivateAttr(default_factory=dict)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if causes := [cause for _, cause in name_faults(self.goals, self.levels)]:
            raise ValueError("; ".join(causes))
        return self

    @property
    def conventions(self) -> Conventions:
        return Conventions(self.large, self.whole_cadets, self.share_of)

    @property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.words.cadet, self.words.afsc)

    def as_written(self, name: str) -> str:
        """A goal's name in the file, given that or the one that `words` shows for it."""
        known = goal_names(self.goals)
        shown = {key(self.vocabulary(own)): own for own in known if own.startswith("afsc_")}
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


def name_faults(goals: Sequence[Goal], levels: Sequence[Level]) -> Iterator[tuple[KeyPath, str]]:
    known = goal_names(goals)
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
