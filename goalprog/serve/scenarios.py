"""The scenarios that are kept: each is an ordinary results folder, named by a number."""

import json
import os
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import Any

from goalprog import Cohort, InputError, Priorities, Result
from goalprog.analysis.audit.saved import Saved
from goalprog.errors import WriteError
from goalprog.priorities.loading import is_priorities
from goalprog.reading.paths import relative
from goalprog.report.files.earlier import record_in
from goalprog.tables.saving import check_destination, save_files

_INDEX, _REMOVED = "baseline.json", "removed"


class ScenarioStore:
    """The saved scenarios in a folder, by number.

    The dicts are replaced and never changed in place, because two threads read them.
    """

    def __init__(self, folder: Path, cohort: Cohort) -> None:
        check_destination(folder, [_INDEX], cohort.hashes)
        self.folder, self._cohort = folder, cohort
        self.results: dict[int, Result] = {}
        self.outdated: dict[int, Priorities] = {}
        """Scenarios whose tables have changed since. Only their priorities can be used."""
        self.removed: dict[int, str] = {}
        """The names of the scenarios that can be brought back."""
        self.troubles: list[str] = []
        for number in _numbers(folder):
            self._open(number)
        for number in _numbers(folder / _REMOVED):
            if name := record_in(folder / _REMOVED / str(number) / "summary.json").get("name"):
                self.removed[number] = str(name)
        self._baseline = _index(folder).get("baseline")

    @property
    def baseline(self) -> int | None:
        return next((number for number in self.results if number == self._baseline), None)

    def choose_baseline(self, number: int | None) -> None:
        _add_to_index(self.folder, baseline=number)
        self._baseline = number

    @property
    def next_number(self) -> int:
        """The number for the next saved scenario. Numbers of removed scenarios are not reused."""
        return max([0, *_numbers(self.folder), *_numbers(self.folder / _REMOVED)]) + 1

    def add(self, result: Result) -> int:
        number = self.next_number
        result.write(self.folder / str(number))
        self.results = self.results | {number: result}
        return number

    def report(self, number: int) -> bytes | None:
        """The report as it was written when the scenario was kept."""
        with suppress(OSError):
            if number in self.results:
                return (self.folder / str(number) / "report.html").read_bytes()
        return None

    def remove(self, number: int, name: str) -> None:
        """Remove a scenario by moving its folder into `removed`, from where it can be restored."""
        _move(self.folder / str(number), self.folder / _REMOVED)
        self.results = {k: result for k, result in self.results.items() if k != number}
        self.outdated = {k: kept for k, kept in self.outdated.items() if k != number}
        self.removed = self.removed | {number: name}

    def restore(self, number: int) -> None:
        _move(self.folder / _REMOVED / str(number), self.folder)
        self.removed = {k: name for k, name in self.removed.items() if k != number}
        self._open(number)

    def _open(self, number: int) -> None:
        folder = self.folder / str(number)
        try:
            saved = Saved.open(folder, Priorities)
            if saved.record.table_hashes <= set(self._cohort.hashes.values()):
                opened = {number: Result(saved.unchanged_assignment())}
                self.results = dict(sorted((self.results | opened).items()))
            else:
                self.outdated = self.outdated | {number: saved.priorities}
        except InputError as error:
            self.troubles.append(f"The scenario in {folder} is not shown: {error}")


def claim_folder(usual: Path, file: Path) -> Path:
    """Choose the folder for a priorities file's scenarios, and record the file as its owner.

    The folder is `usual`, or has a longer name if `usual` belongs to another priorities file.
    """
    longer = f"{file.resolve().parent.name}-{usual.name}"
    names = chain([usual.name, longer], (f"{longer}-{k}" for k in count(2)))
    folder = next(
        usual.with_name(name) for name in names if _is_free_for(file, usual.with_name(name))
    )
    with suppress(WriteError, InputError):  # reported later, when a scenario is saved there
        _add_to_index(folder, file=relative(str(file), folder))
    return folder


def _is_free_for(file: Path, folder: Path) -> bool:
    """Whether `folder` belongs to the priorities file `file`, or to no file that still exists.

    If the index names no owner, the owner is the priorities file that the scenarios were run from.
    """
    records = (record_in(folder / str(number) / "summary.json") for number in _numbers(folder))
    inputs = (name for record in records for name in record.get("inputs", ()))
    owner = _index(folder).get("file") or next((n for n in inputs if is_priorities(Path(n))), None)
    path = Path(os.path.normpath(folder.resolve() / str(owner)))
    return owner is None or not path.exists() or path.samefile(file)


def _index(folder: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / _INDEX).read_bytes()))
    return {}


def _add_to_index(folder: Path, **entries: object) -> None:
    save_files(folder, {_INDEX: json.dumps({"baseline": None} | _index(folder) | entries).encode()})


def _numbers(folder: Path) -> list[int]:
    names = (inner.name for inner in folder.glob("*") if inner.is_dir())
    return sorted(int(name) for name in names if name.isascii() and name.isdecimal())


def _move(scenario: Path, into: Path) -> None:
    try:
        into.mkdir(exist_ok=True)
        with suppress(FileNotFoundError):
            scenario.rename(into / scenario.name)
    except OSError as error:
        raise WriteError(f"{scenario} cannot be moved: {error.strerror}") from None
