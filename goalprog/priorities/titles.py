"""What people read for a goal's name."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from goalprog.priorities.schema import BasePriorities, goal_names, known_name
from goalprog.spellings import neutral
from goalprog.terms import Terms
from goalprog.words import capitalised, key

_SIDES = {"_min": " (minimum)", "_max": " (maximum)"}
_MOST_GOALS_NAMED = 4


@dataclass(frozen=True, eq=False)
class Titles:
    priorities: BasePriorities
    terms: Terms

    def of(self, name: str) -> str:
        """A side or a step that has no title of its own is named after its goal."""
        if title := self.given(name) or self._usual.get(name):
            return title
        if (family := self.family(name)) == name:
            return capitalised(name).replace("_", " ")
        part = name.removeprefix(family)
        return self.of(family) + (_SIDES.get(part) or f" ({part.replace('_', ' ').strip()})")

    def given(self, name: str) -> str | None:
        """The user's own title for it."""
        titles = self.priorities.titles
        return titles.get(known_name(name, titles))

    def family(self, name: str) -> str:
        """The goal that a side or a step belongs to: `choices` for `choices_top_3`."""
        stepped = (goal.family for goal in self.priorities.goals if goal.in_steps)
        whole = (family for family in stepped if name.startswith(f"{family}_"))
        return self._families.get(name) or next(whole, name)

    def of_each(self, names: Iterable[str]) -> list[str]:
        """Both sides of a goal get one title. Normalising has names such as `target shortfall`."""
        parts = (name.partition(" ") for name in self._whole_goals(list(names)))
        return [self.of(goal) + (kind and f", largest {kind}") for goal, _, kind in parts]

    def of_level(self, names: Iterable[str]) -> str:
        """`Targets + Caps`."""
        names = list(names)
        return "All goals" if self._are_all(names) else " + ".join(self.of_each(names))

    def short_name(self, names: Iterable[str]) -> str:
        """Some measures as files and DataFrames name them."""
        names = list(names)
        return "all goals" if self._are_all(names) else " + ".join(self._whole_goals(names))

    def name_in_file(self, written: str) -> str:
        """A goal's name, given that or its title. The user's noun may stand in it for `place`."""
        known = goal_names(self.priorities.goals)
        if (name := known_name(written, known)) in known:
            return name
        shown = {key(self.of(name)): name for name in known}
        shown |= {
            key(self.terms.place + neutral(name).removeprefix("place")): name
            for name in known
            if neutral(name).startswith("place_")
        }
        return shown.get(key(written), written)

    @cached_property
    def _families(self) -> dict[str, str]:
        return {
            name: family for goal in self.priorities.goals for name, family in goal.names.items()
        }

    @cached_property
    def _usual(self) -> dict[str, str]:
        """A custom goal may have a built-in goal's name, and does not get its title."""
        domain, goals = self.priorities.domain, self.priorities.goals
        kinds = [*domain.goal_kinds, *domain.implied_kinds, *(type(goal) for goal in goals)]
        titles = {kind.family: self.terms.fill(kind.wording.title) for kind in kinds}
        return titles | {goal.title: "" for goal in goals if goal.family not in goal.names.values()}

    def _are_all(self, names: list[str]) -> bool:
        return len(names) > _MOST_GOALS_NAMED and set(names) == self._families.keys()

    def _whole_goals(self, names: list[str]) -> list[str]:
        families = list(map(self.family, names))
        pairs = zip(names, families, strict=True)
        return list(
            dict.fromkeys(family if families.count(family) > 1 else name for name, family in pairs)
        )
