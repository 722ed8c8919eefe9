"""List and rewrite the table paths under a priorities file's `data`, in either spelling of keys."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from goalprog.spellings import neutral

_TABLES = ("people", "places", "degrees", "published", "pairs")


def names_a_table(key: str) -> bool:
    return neutral(key) in _TABLES


def with_paths(data: Mapping[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    """A copy of `data` with `change` applied to each table's path."""

    def changed(tables: Any) -> Any:
        if isinstance(tables, Mapping):
            return {name: changed(table) for name, table in tables.items()}
        if isinstance(tables, list | tuple):
            return list(map(changed, tables))
        return change(os.fspath(tables)) if isinstance(tables, str | Path) else tables

    return {key: changed(value) if names_a_table(key) else value for key, value in data.items()}


def tables_in(data: Mapping[str, Any]) -> list[Any]:
    """Every file and DataFrame that `data` names, starting with the people's tables."""
    given = {neutral(key): value for key, value in data.items()}
    return [table for key in _TABLES if key in given for table in as_list(given[key])]


def paths_in(data: Mapping[str, Any]) -> list[str]:
    return [os.fspath(table) for table in tables_in(data) if isinstance(table, str | Path)]


def as_list(sources: Any) -> list[Any]:
    if isinstance(sources, Mapping):
        return list(sources.values())
    return list(sources) if isinstance(sources, list | tuple) else [sources]


def relative(table: str, folder: Path) -> str:
    """A table's name as a priorities file in this folder would give it."""
    return path_from(folder.resolve(), os.path.realpath(table)).replace(os.sep, "/")


def path_from(folder: Path, path: str | Path) -> str:
    """The path relative to `folder`, or the absolute path if it is on another Windows drive."""
    try:
        return os.path.relpath(path, folder)
    except ValueError:
        return os.path.abspath(path)
