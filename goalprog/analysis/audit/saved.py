"""Read a results folder back: its summary, its tables wherever they now are, and its assignment."""

import json
import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from goalprog.arrays import Flags
from goalprog.clock import Clock
from goalprog.cohort.accessions import ACCESSIONS_GROUP
from goalprog.cohort.assignments import read_assignment
from goalprog.cohort.layouts import ASSIGNMENT
from goalprog.cohort.reading import path_from, paths_in, with_paths
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment, LevelResult
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.priorities.loading import from_document, is_priorities, read_for, read_priorities
from goalprog.priorities.schema import FORMAT_VERSION, Method, Priorities
from goalprog.tables.limits import TABLE_BYTES
from goalprog.tables.sources import open_table, split_sheet
from goalprog.tables.text import Reading
from goalprog.words import listing

_WITHOUT_ACCESSIONS_GROUPS = ("0.1.0", "0.2.0")
"""These releases only carried that column, so their runs are read without its rule."""


class Record(BaseModel):
    """What is read from summary.json. Its other keys are figures, which can be worked out again."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False)

    version: int
    method: Method
    levels: tuple[LevelResult, ...]
    assignment_sha256: str
    inputs: dict[str, str]
    priorities: dict[str, Any]
    versions: dict[str, str]
    normalised: dict[str, tuple[float, float]] | None = None

    @classmethod
    def read(cls, folder: Path, reading: Reading) -> Self:
        path = folder / "summary.json"
        if folder.is_file() or (folder.is_dir() and not path.exists()):
            raise refuse(folder, "expected a results folder, with the summary.json of a run in it")
        try:
            content = json.loads(reading.decode(reading.read(path, TABLE_BYTES), path))
            if isinstance(content, dict) and content.get("version", 0) > FORMAT_VERSION:
                raise refuse(path, "it was written by a newer goalprog")
            return cls.model_validate(content)
        except ValidationError as failure:
            error = failure.errors()[0]
            cause = f"{'.'.join(map(str, error['loc']))}: {error['msg'].lower()}".lstrip(": ")
        except (json.JSONDecodeError, TypeError) as error:
            cause = str(error)
        raise refuse(path, f"this summary cannot be read: {cause}")

    @property
    def from_first_release(self) -> bool:
        return self.versions.get("goalprog") == "0.1.0"

    @property
    def table_hashes(self) -> set[str]:
        return {sha for name, sha in self.inputs.items() if not is_priorities(Path(name))}


class Located(NamedTuple):
    """One of a run's tables, where it is now."""

    source: str
    """As a priorities file would name it."""
    file: Path


@dataclass(frozen=True, eq=False)
class Saved:
    folder: Path
    record: Record

    @classmethod
    def open(cls, folder: Path) -> Self:
        return cls(folder, Record.read(folder, Reading()))

    @cached_property
    def priorities(self) -> Priorities:
        return from_document(self.record.priorities, f"{self.folder / 'summary.json'}, priorities")

    @cached_property
    def resolved(self) -> tuple[Priorities, dict[str, Any]]:
        """The priorities in resolved.yaml, and its `data`."""
        if not self.record.priorities.get("data"):
            raise refuse(
                self.folder, "this run's tables were not files, so they cannot be read again"
            )
        return read_priorities(self.folder / "resolved.yaml")

    @cached_property
    def tables(self) -> dict[str, Located]:
        """By their names in resolved.yaml. The cadets' come first."""
        return {name: self._locate(name) for name in paths_in(self.resolved[1])}

    def _locate(self, source: str) -> Located:
        """Where resolved.yaml says, or else in or beside the folder, or else where it first was."""
        path, sheet = split_sheet(source)
        path = Path(os.path.normpath(self.folder.resolve() / path_from(self.folder, path)))
        path = path / "assignments.csv" if path.is_dir() else path
        firsts = (
            Path(name) for name in self.record.inputs if PureWindowsPath(name).name == path.name
        )
        places = [path, self.folder / path.name, self.folder.resolve().parent / path.name, *firsts]
        if (file := next(filter(Path.is_file, places), None)) is None:
            raise refuse(
                path, "this table of the run is missing; put it here or in the results folder"
            )
        return Located(f"{file}#{sheet}" if sheet else str(file), file)

    def was_an_input(self, file: Path) -> bool:
        """Whether the run read a file with this very content."""
        reading = Reading()
        reading.read(file, TABLE_BYTES)
        return set(reading.hashes.values()) <= set(self.record.inputs.values())

    @property
    def changed_tables(self) -> list[str]:
        files = dict.fromkeys(table.file for table in self.tables.values())
        return [str(file) for file in files if not self.was_an_input(file)]

    def problem(self, clock: Clock) -> Problem:
        data = with_paths(self.resolved[1], lambda name: self.tables[name].source)
        if self.record.versions.get("goalprog") in _WITHOUT_ACCESSIONS_GROUPS:
            data["ignore"] = [*data.get("ignore", ()), ACCESSIONS_GROUP]
        cohort = read_for(self.priorities, data)
        return prepare(cohort, self.priorities, clock, normalised=self.record.normalised)

    def assignment(self, problem: Problem) -> Assignment:
        """The assignment as it stands in the folder, with the levels that the summary claims."""
        afsc_of = read_assignment(self.folder, problem.cohort, Reading())
        assignment = Assignment(problem, afsc_of, self.record.levels)
        tiered = problem.priorities.method == "tiered"
        return replace(assignment, first_tier=self._first_tier(problem)) if tiered else assignment

    def _first_tier(self, problem: Problem) -> Flags:
        table = open_table(self.folder / "assignments.csv", ASSIGNMENT, Reading())
        if not {"cadet", "pass"} <= table.columns.keys():
            raise refuse(table.source, "the columns cadet and pass of a tiered run are missing")
        passes = dict(zip(table.columns["cadet"], table.columns["pass"], strict=True))
        return np.array([passes.get(cadet) == "1" for cadet in problem.cohort.cadets.ids])

    def unchanged_assignment(self) -> Assignment:
        """Refuses a folder whose tables or assignment are no longer the run's."""
        if changed := self.changed_tables:
            raise refuse(listing(changed), f"this has changed since the run in {self.folder}")
        assignment = self.assignment(
            self.problem(Clock.current().within(self.priorities.solver.time_limit))
        )
        goals = [level.goals for level in assignment.levels]
        in_step = assignment.first_tier is not None or goals == [
            level.goals for level in assignment.problem.levels
        ]
        if (
            assignment.fingerprint != self.record.assignment_sha256
            or (assignment.sought and any(assignment.violations))
            or not in_step
        ):
            raise refuse(
                self.folder, "its files were changed after the run; goalprog verify says how"
            )
        return assignment


def with_saved_proof(scored: Assignment, folder: Path, reading: Reading) -> Assignment:
    """Restore the method and the proofs of a results folder, if its files are as they were."""
    if not (folder / "summary.json").is_file():
        return scored
    record, cohort = Record.read(folder, reading), scored.problem.cohort
    same_tables = record.table_hashes <= set(cohort.hashes.values())
    if not (same_tables and record.assignment_sha256 == scored.fingerprint):
        reading.warn(f"{folder} or its tables have changed since that run, so it is only scored.")
        return scored
    priorities = scored.problem.priorities.replace(method=record.method)
    as_solved = Problem(cohort, priorities, {}, (), record.method in ("classic", "original"))
    return Assignment(as_solved, scored.afsc_of, record.levels)
