"""Write a first priorities file for the user's own tables."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from goalprog.cohort.cohort import Cohort
from goalprog.cohort.discovery import discover
from goalprog.cohort.missing import scalar
from goalprog.cohort.reading import TABLES, read_cohort, relative, with_paths
from goalprog.errors import InputError

_GOAL = re.compile(r"  (?:(\w+): \{.*|- \[?([\w, ]+)]?)")
"""A line of the starter file that states a goal, or a level."""


def draft(paths: Sequence[Path], folder: Path) -> tuple[str, list[str]]:
    """The starter file with the goals that these tables have data for, and what was guessed."""
    data, guessed = discover(paths)
    wanted, eligible = None, []
    with suppress(InputError):  # the file is still worth having, and checking it says why
        cohort = read_cohort(**data, columns=guessed)
        wanted = _goals_with_data(cohort)
        if "tiers" in cohort.cadets.absent:
            eligible = ["", "eligible: all  # no degree tiers were found; or listed"]
    starter = files("goalprog.priorities").joinpath("starter.yaml").read_text("utf-8")
    top, rest = starter.split("\nname: ")[0], starter[starter.index("\nmethod: ") :]
    lines = [top, f"name: {scalar(folder.resolve().name)}", "", "data:  # relative to this file"]
    lines += _data(with_paths(data, lambda table: relative(table, folder)), guessed)
    lines += [*eligible, *_only(wanted, rest.splitlines())]
    advice = f"check data.columns in {folder / 'priorities.yaml'}"
    guesses = [
        f"From its cells, {own} is taken for {role}; {advice}." for role, own in guessed.items()
    ]
    guesses += ["No degree tiers were found, so anyone may go anywhere."] * bool(eligible)
    return "\n".join(lines) + "\n", guesses


def _data(data: dict[str, Any], guessed: dict[str, str]) -> Iterator[str]:
    if pairs := data.get("pairs"):
        yield "  pairs:"
        yield from (f"    {name}: {scalar(table)}" for name, table in pairs.items())
    for name in (name for name in TABLES if name in data and name != "pairs"):
        tables = list(map(scalar, data[name] if isinstance(data[name], list) else [data[name]]))
        yield f"  {name}: {tables[0] if len(tables) == 1 else '[' + ', '.join(tables) + ']'}"
    if guessed:
        yield "  columns:  # ours: yours. These are guessed from their cells, so check them."
        yield from (f"    {role}: {scalar(header)}" for role, header in guessed.items())


def _goals_with_data(cohort: Cohort) -> set[str]:
    afscs = cohort.afscs
    limits = {"overclass": afscs.limit, "cap": afscs.cap, **afscs.bounds}
    bounded = {name.partition("_")[0] for name, own in limits.items() if not np.isnan(own).all()}
    return {
        *{"target"} & afscs.table.roles.keys(),
        *bounded,
        *["preference", "preference_order"] * bool(cohort.cadets.rank.any()),
    }


def _only(wanted: set[str] | None, lines: list[str]) -> Iterator[str]:
    """The starter's lines for these goals. Every AFSC gets its limit from the tables alone."""
    for line in lines:
        match = _GOAL.fullmatch(line)
        if line.startswith("  # A field with no limit"):
            continue
        if not match or wanted is None or match[1] in wanted:
            yield line.replace(" default: 1.1,", "")
        elif match[2] and (names := [own for own in match[2].split(", ") if own in wanted]):
            yield f"  - {names[0]}" if len(names) == 1 else line
        if (
            match and wanted and "cap" in wanted and "target" in match.groups()
        ):  # even if that is left out
            yield "  cap: {hard: true}" if match[1] else "  - cap"
