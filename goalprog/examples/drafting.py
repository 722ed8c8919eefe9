"""Write a first priorities file for the user's own tables."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from goalprog.airforce.priorities import Priorities
from goalprog.airforce.reading.discovery import discover
from goalprog.airforce.reading.headers import BOUNDS
from goalprog.airforce.reading.reader import CadetReader
from goalprog.airforce.tiers import TIER_TABLE
from goalprog.errors import InputError
from goalprog.instance.instance import Instance
from goalprog.priorities.schema import FORMAT_VERSION
from goalprog.reading.missing import yaml_scalar
from goalprog.reading.paths import relative, with_paths
from goalprog.reading.tables import read_tables
from goalprog.spellings import RELEASED_TERMS, with_neutral_keys
from goalprog.terms import Terms

_GOALS = {
    "target": "{penalty: 100}",
    "cap": "{hard: true}",
    "overclass": "{penalty: 75, spread: true}",
    "mandatory": "{penalty: 75}",
    "desired": "{penalty: 25}",
    "permitted": "{penalty: 25}",
    "usafa": "{penalty: 50}",
    "percentile": "{penalty: 50}",
    "preference": "{penalty: 25, share: 0.5}",
    "preference_order": "{reward: 7e-5}",
}
"""The options for each goal in a drafted file, with the weights of the thesis's run 1."""
_LEVELS = (
    ["target"],
    ["cap"],
    ["mandatory"],
    ["overclass"],
    ["usafa"],
    ["percentile"],
    ["desired", "permitted"],
    ["preference"],
    ["preference_order"],
)


class Draft(NamedTuple):
    text: str
    spelling: Terms
    guesses: list[str]


def draft(paths: Sequence[Path], folder: Path) -> Draft:
    """A priorities file with the goals that these tables have data for."""
    data, guessed = discover(paths)
    data, terms, goals, settings = (
        with_neutral_keys(data),
        RELEASED_TERMS,
        set(_GOALS) - {"cap"},
        [],
    )
    with suppress(InputError):  # draft it anyway: checking the file reports the faults
        instance = read_tables(data | {"columns": guessed}, set(), terms, Priorities.domain.reader)
        goals, has_tiers = _goals_with_data(instance), TIER_TABLE in instance.pairs
        settings = ["eligible: all  # or listed"] * (not has_tiers)
        if not (has_tiers or instance.people.columns):
            neutral = read_tables(
                data | {"columns": guessed}, set(), Terms(), Priorities.domain.reader
            )
            terms = terms if isinstance(neutral.reader, CadetReader) else neutral.terms
    levels = ([name for name in level if name in goals] for level in _LEVELS)
    lines = [
        "# yaml-language-server: $schema=priorities.schema.json",
        f"version: {FORMAT_VERSION}",
        f"name: {yaml_scalar(folder.resolve().name)}",
        "",
        "data:  # relative to this file",
        *_data(with_paths(data, lambda table: relative(table, folder)), guessed, terms),
        "",
        *settings,
        "method: lexicographic  # or weighted",
        "",
        "goals:",
        *(f"  {name}: {options}" for name, options in _GOALS.items() if name in goals),
        "",
        "levels:  # most important first",
        *(f"  - {_listed(level)}" for level in levels if level),
    ]
    advice = f"check data.columns in {folder / 'priorities.yaml'}"
    guesses = [
        f"From its cells, {header} is taken for {terms.key(role)}; {advice}."
        for role, header in guessed.items()
    ]
    guesses += ["Nothing says who is eligible where, so anyone may go anywhere."] * bool(settings)
    return Draft("\n".join(lines) + "\n", terms, guesses)


def _data(data: Mapping[str, Any], guessed: Mapping[str, str], terms: Terms) -> Iterator[str]:
    for name, tables in data.items():
        if isinstance(tables, Mapping):
            yield f"  {name}:"
            yield from (f"    {kind}: {yaml_scalar(table)}" for kind, table in tables.items())
        else:
            names = tables if isinstance(tables, list) else [tables]
            yield f"  {terms.key(name)}: {_listed(list(map(yaml_scalar, names)))}"
    if guessed:
        yield "  columns:  # ours: yours. These are guessed from their cells, so check them."
        yield from (
            f"    {terms.key(role)}: {yaml_scalar(header)}" for role, header in guessed.items()
        )


def _listed(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"[{', '.join(items)}]"


def _goals_with_data(instance: Instance) -> set[str]:
    columns = {"target": "target", "cap": "cap", "limit": "overclass"} | {
        name: name[:-4] for name in BOUNDS
    }
    bounded = {
        goal for name, goal in columns.items() if not np.isnan(instance.places.numbers(name)).all()
    }
    return bounded.union(["preference", "preference_order"] * instance.has_choices)
