"""Find the tables in a folder, named our way or as afccp names them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from goalprog.airforce.reading.commissions import source_in_title
from goalprog.airforce.reading.reader import CadetReader
from goalprog.errors import Findings, InputError, refuse
from goalprog.reading.folders import TABLE_SUFFIXES
from goalprog.reading.paths import paths_in
from goalprog.spellings import RELEASED_TERMS, neutral
from goalprog.tables.sources import fitting, sheets_in, split_sheet
from goalprog.tables.text import Reading
from goalprog.words import listing

_OLDER_SUFFIXES = (".xlsm", ".xls", ".ods")
"""Formats that are used only if no table has a usual suffix, as such files are often old copies."""
_AFCCPS_INPUT = re.compile(r"Model Input( \(.+\))?$")
_VERSION = re.compile(r"(?<=Model Input) \(.+\)$")
"""Matches the ` (name)` that ends the folder and the files of one version of afccp's data."""
_AFCCPS_CADETS = re.compile(r"(.+ )Cadets( \(.+\))?", re.IGNORECASE)
_MATRICES = {
    "rank": (" cadets preferences",),
    "weight": (" cadets utility (final)", " cadets utility"),
    "afsc_rank": (" afscs preferences",),
    "afsc_score": (" afscs utility",),
}
"""For each table under `pairs`, the endings of afccp's file names, in order of preference."""
_NOT_MODELLED = (
    "Of afccp's rules, these are not modelled: its value functions and their constraints, "
    "its least utility for each cadet, the rated boards, and targets by source. "
    "The weights are the goals' own."
)


def find_tables(path: Path, findings: Findings, given: Mapping[str, Any]) -> dict[str, Any]:
    """Find the tables in a folder or a workbook, and return the `data` that names them.

    In a folder, a cadet, AFSC or degree table that `given` already names is not looked for.
    """
    if not path.is_dir():
        return {"cadets": str(path), "afscs": str(path)}
    versions = sorted(inner for inner in path.iterdir() if _AFCCPS_INPUT.search(inner.name))
    if versions := [inner for inner in versions if inner.is_dir()]:
        if versions[1:] and _VERSION.search(versions[0].name):
            names = listing([inner.name for inner in versions])
            raise refuse(path, f"it has several versions of the data; name one of {names}")
        if passed_over := listing([inner.name for inner in versions[1:]]):
            findings.note(f"{path}: these other versions of the data are not read: {passed_over}.")
        path = versions[0]
    version = match[0] if (match := _VERSION.search(path.resolve().name)) else ""
    files = sorted(file for file in path.iterdir() if not file.name.startswith(("~$", ".")))
    first, second = (
        [file for file in files if file.suffix.lower() in suffixes]
        for suffixes in (TABLE_SUFFIXES, _OLDER_SUFFIXES)
    )

    def named(among: list[Path], *endings: str) -> list[Path]:
        return [file for file in among if file.stem.removesuffix(version).lower().endswith(endings)]

    degrees = named(first, "degrees", "cip_matrix")
    books = [file for file in first if file.suffix.lower() == ".xlsx" and file not in degrees]
    found = {
        name: named(first, name) or books or named(second, name) or second
        for name in ("cadets", "afscs")
    } | ({"degrees": degrees} if degrees else {})
    found = {name: paths for name, paths in found.items() if neutral(name) not in given}
    for name, paths in found.items():
        sources = {source_in_title(file.stem) for file in paths} - {None}
        if len(paths) != 1 and not (name == "cadets" and len(sources) == len(paths) > 1):
            names = listing([file.name for file in paths]) or "none"
            raise refuse(path, f"expected one {name} table and found {names}; name it under data")

    matrices = {
        name: [f for e in ends for f in named(first, e)] for name, ends in _MATRICES.items()
    }
    pairs = {
        name: paths[0] for name, paths in matrices.items() if paths and _is_afccps(paths[0], found)
    }
    taken = [file for paths in (*found.values(), pairs.values()) for file in paths]
    taken += (split_sheet(table)[0] for table in paths_in(given))
    others = [file for file in first + second if file not in taken]
    for file in filter(_has_cadets, others):
        findings.warn(f"{file} fits the cadet table, but is not read. Name the tables under data.")
    if others:
        names = listing([file.name for file in others], len(others))
        findings.note(f"{path}: these files are not read: {names}.")
    if pairs:
        findings.note(_NOT_MODELLED)
    data: dict[str, Any] = (
        {"pairs": {name: str(file) for name, file in pairs.items()}} if pairs else {}
    )
    return data | {
        name: str(paths[0]) if len(paths) == 1 else [*map(str, paths)]
        for name, paths in found.items()
    }


def _is_afccps(matrix: Path, found: Mapping[str, list[Path]]) -> bool:
    """Whether a matrix file is afccp's, judged by its name.

    The name must start with the same prefix as an `X Cadets.csv` that was found.
    """
    names = (_AFCCPS_CADETS.fullmatch(file.stem) for file in found.get("cadets", []))
    return any(name and matrix.name.startswith(name[1]) for name in names)


def afccps_solutions_file(data: Mapping[str, Any]) -> str | None:
    """The file name from which afccp loads this class's solutions, or None if it is not afccp's."""
    cadets = data.get("people")
    name = _AFCCPS_CADETS.fullmatch(Path(cadets).stem) if isinstance(cadets, str) else None
    return name and f"{name[1]}Solutions{name[2] or ''}.csv"


def _has_cadets(file: Path) -> bool:
    """Whether a file has the columns of a cadet table.

    Files named `assignments` or `results` do not count, as a run's output has those columns too.
    """
    layout = CadetReader(RELEASED_TERMS).people_layout
    with suppress(InputError):
        sheets = sheets_in(file, layout, Reading())
        return file.stem not in ("assignments", "results") and bool(fitting(sheets, layout))
    return False
