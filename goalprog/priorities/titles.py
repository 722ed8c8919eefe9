"""The titles under which goals and levels are shown to the user."""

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
        """The title for a goal or a measure: the user's, the built-in title, or else its name.

        A side or a step without a title gets its goal's title and a suffix, such as `(minimum)`.
        """
        if title := self.given(name) or self._usual.get(name):
            return title
        if (family := self.family(name)) == name:
            return capitalised(name).replace("_", " ")
        part = name.removeprefix(family)
        return self.of(family) + (_SIDES.get(part) or f" ({part.replace('_', ' ').strip()})")

    def given(self, name: str) -> str | None:
        """The title that the user gave this name under `titles`, or None."""
        titles = self.priorities.titles
        return titles.get(known_name(name, titles))

    def family(self, name: str) -> str:
        """The goal that a side or a step belongs to: `choices` for `choices_top_3`."""
        stepped = (goal.family for goal in self.priorities.goals if goal.in_steps)
        whole = (family for family in stepped if name.startswith(f"{family}_"))
        return self._families.get(name) or next(whole, name)

    def of_each(self, names: Iterable[str]) -> list[str]:
        """A title for each name. A goal's `_min` and `_max` share one title.

        A name from normalising, such as `target shortfall`, becomes `Targets, largest shortfall`.
        """
        parts = (name.partition(" ") for name in self._whole_goals(list(names)))
        return [self.of(goal) + (kind and f", largest {kind}") for goal, _, kind in parts]

    def of_level(self, names: Iterable[str]) -> str:
        """The title of a level with these goals, such as `Targets + Caps` or `All goals`."""
        names = list(names)
        return "All goals" if self._are_all(names) else " + ".join(self.of_each(names))

    def short_name(self, names: Iterable[str]) -> str:
        """The name for a group of measures in files and DataFrames, such as `target + cap`."""
        names = list(names)
        return "all goals" if self._are_all(names) else " + ".join(self._whole_goals(names))

    def name_in_file(self, written: str) -> str:
        """Resolve a goal's name or title to its name. Unknown text is returned unchanged.

        The user's noun may replace `place`, as in `project_preference`.
        """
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
        """The built-in title for each goal name.

        It is empty for a custom goal, even if a built-in goal has the same name.
        """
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
