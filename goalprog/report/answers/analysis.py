"""`Analysis`: the result of an analysis as a summary, sentences, tables and files."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from goalprog.report.files.earlier import record_in
from goalprog.tables.saving import save_files
from goalprog.tables.view import View

if TYPE_CHECKING:
    from pandas import DataFrame


class Analysis:
    """The result of an analysis, as sentences, tables, a summary and files.

    Made by `explain`, `frontier`, `sweep`, `verify`, `normalise`, `greedy` and `targets`.
    """

    def __init__(
        self,
        *,
        summary: dict[str, Any],
        sentences: Sequence[str],
        tables: Mapping[str, View],
        shown: Sequence[View] | None = None,
        files: Callable[[], Mapping[str, bytes]] | None = None,
        inputs: Iterable[str] = (),
    ) -> None:
        """`shown` is the tables to print, and `files` builds the files that `write` saves.

        By default the first of `tables` is printed, and each of `tables` is saved as CSV.
        """
        self._summary, self._sentences, self._tables = summary, sentences, tables
        self._shown = list(tables.values())[:1] if shown is None else shown
        self._files, self._inputs = files, list(inputs)

    @property
    def table(self) -> "DataFrame":
        """The main table."""
        return next(iter(self._tables.values())).frame()

    @property
    def tables(self) -> "dict[str, DataFrame]":
        """Every table by its name, the main one first."""
        return {name: view.frame() for name, view in self._tables.items()}

    def summary(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return self._summary

    def write(self, folder: str | Path) -> list[str]:
        """Write the files that the command writes, or else the tables. Returns their names.

        Existing files from other inputs are moved to a folder under `earlier`. A run's report.html
        is not replaced.

        Args:
            folder: Where to write. It is made if it does not exist.
        """
        folder, views = Path(folder), self._tables.items()
        files = dict(
            self._files() if self._files else {f"{n}.csv": view.csv() for n, view in views}
        )
        record = next((name for name in files if name.endswith(".json")), "")
        if "report.html" in files and (folder / "summary.json").exists():
            files[f"{Path(record).stem}.html"] = files.pop("report.html")

        def same_work() -> bool:
            inputs = record_in(folder / record).get("inputs") if record else None
            return inputs is not None and inputs == json.loads(files[record]).get("inputs")

        return save_files(folder, files, self._inputs, same_work=same_work) if files else []

    def __repr__(self) -> str:
        return "\n".join(self._sentences)

    def _repr_html_(self) -> str:
        return as_html(self._sentences, self.table)


def as_html(sentences: Iterable[str], table: "DataFrame") -> str:
    """The sentences and the table as HTML, for display in a notebook."""
    return "".join(f"<p>{escape(line)}</p>" for line in sentences) + table.to_html(index=False)
