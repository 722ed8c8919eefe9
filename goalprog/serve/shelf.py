"""The scenarios that are kept: each is an ordinary results folder, named by a number."""

import json
from contextlib import suppress
from pathlib import Path

from goalprog import Cohort, InputError, Result
from goalprog.analysis.audit.saved import Saved
from goalprog.errors import WriteError, refuse
from goalprog.tables.saving import check_destination, save_files

_INDEX, _REMOVED = "baseline.json", "removed"


class Shelf:
    def __init__(self, folder: Path, cohort: Cohort) -> None:
        check_destination(folder, [_INDEX], cohort.hashes)
        self.folder, self.results, self.troubles = folder, dict[int, Result](), list[str]()
        for number in self._numbers(folder):
            try:
                self.results[number] = _reopened(folder / str(number), cohort)
            except InputError as error:
                self.troubles.append(
                    f"The scenario in {folder / str(number)} is not shown: {error}"
                )
        self._baseline: int | None = None
        with suppress(OSError, ValueError, KeyError, TypeError):
            self._baseline = int(json.loads((folder / _INDEX).read_bytes())["baseline"])

    @staticmethod
    def _numbers(folder: Path) -> list[int]:
        names = (own.name for own in folder.glob("*") if own.is_dir())
        return sorted(int(name) for name in names if name.isascii() and name.isdecimal())

    @property
    def baseline(self) -> int | None:
        return self._baseline if self._baseline in self.results else None

    def choose_baseline(self, number: int | None) -> None:
        save_files(self.folder, {_INDEX: json.dumps({"baseline": number}).encode()})
        self._baseline = number

    def add(self, result: Result) -> int:
        """No number is used twice, so none can come to mean another scenario."""
        number = max([0, *self._numbers(self.folder), *self._numbers(self.folder / _REMOVED)]) + 1
        result.write(self.folder / str(number))
        self.results = self.results | {number: result}
        return number

    def remove(self, number: int) -> None:
        """Its files are set aside, and not deleted."""
        own = self.folder / str(number)
        try:
            (self.folder / _REMOVED).mkdir(exist_ok=True)
            with suppress(FileNotFoundError):
                own.rename(self.folder / _REMOVED / own.name)
        except OSError as error:
            raise WriteError(f"{own} cannot be moved: {error.strerror}") from None
        self.results = {k: result for k, result in self.results.items() if k != number}


def _reopened(folder: Path, cohort: Cohort) -> Result:
    saved = Saved.open(folder)
    if not saved.record.table_hashes <= set(cohort.hashes.values()):
        raise refuse("its tables", "they are not those that the priorities file now names")
    return Result(saved.unchanged_assignment())
