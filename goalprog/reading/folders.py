"""Find the tables in a folder in which they are called people and places."""

from pathlib import Path

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def neutral_tables(folder: Path) -> dict[str, str]:
    """Its `data`, or nothing unless it has exactly one table of each name."""
    files = [file for file in folder.glob("*") if file.suffix.lower() in TABLE_SUFFIXES]
    found = {
        name: [file for file in files if file.stem.lower() == name] for name in ("people", "places")
    }
    is_complete = all(len(named) == 1 for named in found.values())
    return {name: str(named[0]) for name, named in found.items()} if is_complete else {}
