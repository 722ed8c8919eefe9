"""Find the tables named `people` and `places` in a folder."""

from pathlib import Path

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def neutral_tables(folder: Path) -> dict[str, str]:
    """The `data` that names a folder's two tables. Empty unless there is exactly one of each."""
    files = [file for file in folder.glob("*") if file.suffix.lower() in TABLE_SUFFIXES]
    found = {
        name: [file for file in files if file.stem.lower() == name] for name in ("people", "places")
    }
    is_complete = all(len(named) == 1 for named in found.values())
    return {name: str(named[0]) for name, named in found.items()} if is_complete else {}
