"""Read a results folder back: its summary, its tables wherever they now are, and its assignment."""

import json
import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PureWindowsPath
from typing import Any, Generic, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from goalprog.arrays import Flags
from goalprog.clock import Clock
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment, LevelResult
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.priorities.checking import Kind
from goalprog.priorities.loading import (
    PrioritiesFile,
    from_document,
    is_priorities,
    read_priorities,
)
from goalprog.priorities.schema import FORMAT_VERSION
from goalprog.reading.assignments import read_assignment
from goalprog.reading.paths import path_from, paths_in, with_paths
from goalprog.reading.tables import read_tables
from goalprog.spellings import terms_of
from goalprog.tables.limits import TABLE_BYTES
from goalprog.tables.sources import open_table, split_sheet
from goalprog.tables.text import Reading
from goalprog.terms import Terms
from goalprog.words import listing


class Record(BaseModel):
    """The parsed summary.json. Its undeclared keys are figures, which can be recomputed."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False)

    version: int
    method: str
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
    def kept_no_group_limits(self) -> bool:
        """Whether its release's stable method kept only the places' own capacities."""
        return self.versions.get("goalprog") in ("0.1.0", "0.2.0")

    @property
    def table_hashes(self) -> set[str]:
        return {sha for name, sha in self.inputs.items() if not is_priorities(Path(name))}


class Located(NamedTuple):
    """One of a run's tables, where it is now."""

    source: str
    """The path, with any `#sheet`, as it would be written in a priorities file."""
    file: Path


@dataclass(frozen=True, eq=False)
class Saved(Generic[Kind]):
    folder: Path
    record: Record
    kind: type[Kind]

    @classmethod
    def open(cls, folder: Path, kind: type[Kind]) -> Self:
        return cls(folder, Record.read(folder, Reading()), kind)

    @cached_property
    def priorities(self) -> Kind:
        source = f"{self.folder / 'summary.json'}, priorities"
        return from_document(self.record.priorities, source, self.kind, self._spelling)

    @property
    def terms(self) -> Terms:
        return self.priorities.words.over(self._spelling)

    @property
    def _spelling(self) -> Terms:
        """The spelling of keys that the run used, inferred from the keys of its summary.

        The summary's count of people has the same key as the people's table has under `data`.
        """
        return terms_of(dict(self.record))

    @cached_property
    def resolved(self) -> PrioritiesFile:
        """The priorities in resolved.yaml, and its `data`."""
        if not self.record.priorities.get("data"):
            raise refuse(
                self.folder, "this run's tables were not files, so they cannot be read again"
            )
        return read_priorities(self.folder / "resolved.yaml", self.kind)

    @cached_property
    def tables(self) -> dict[str, Located]:
        """The location of each table, by its name in resolved.yaml. The people's comes first."""
        return {name: self._locate(name) for name in paths_in(self.resolved.data)}

    def _locate(self, source: str) -> Located:
        """Find one of the run's tables, or raise an InputError if it is missing.

        Tries the path in resolved.yaml, the results folder, its parent, and then the original path.
        """
        path, sheet = split_sheet(source)
        path = Path(os.path.normpath(self.folder.resolve() / path_from(self.folder, path)))
        path = path / "assignments.csv" if path.is_dir() else path
        firsts = (
            Path(name) for name in self.record.inputs if PureWindowsPath(name).name == path.name
        )
        locations = [
            path,
            self.folder / path.name,
            self.folder.resolve().parent / path.name,
            *firsts,
        ]
        if (file := next(filter(Path.is_file, locations), None)) is None:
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
        data = with_paths(self.resolved.data, lambda name: self.tables[name].source)
        priorities, domain = self.priorities, self.kind.domain
        as_then = domain.data_as_read_by(self.record.versions.get("goalprog", ""), data)
        instance = read_tables(as_then, priorities.needs, self.terms, domain.reader)
        return prepare(instance, priorities, clock, normalised=self.record.normalised)

    def assignment(self, problem: Problem) -> Assignment:
        """The assignment as it stands in the folder, with the levels that the summary claims."""
        chosen = read_assignment(self.folder, problem.instance, Reading(terms=problem.terms))
        in_first_round = self._in_first_round(problem) if problem.method.has_rounds else None
        return Assignment(problem, chosen, self.record.levels, in_first_round=in_first_round)

    def _in_first_round(self, problem: Problem) -> Flags:
        instance, person = problem.instance, problem.terms.key("person")
        table = open_table(
            self.folder / "assignments.csv", instance.reader.assignment_layout, Reading()
        )
        if not {person, "pass"} <= table.columns.keys():
            raise refuse(
                table.source,
                f"the columns {person} and pass of a {problem.method.name} run are missing",
            )
        passes = dict(zip(table.columns[person], table.columns["pass"], strict=True))
        return np.array([passes.get(name) == "1" for name in instance.people.ids])

    def unchanged_assignment(self) -> Assignment:
        """The saved assignment. Raises an InputError if it or the tables changed after the run."""
        if changed := self.changed_tables:
            raise refuse(listing(changed), f"this has changed since the run in {self.folder}")
        assignment = self.assignment(
            self.problem(Clock.current().within(self.priorities.solver.time_limit))
        )
        goals = [level.goals for level in assignment.levels]
        in_step = assignment.problem.method.has_rounds or goals == [
            level.goals for level in assignment.problem.levels
        ]
        if (
            assignment.fingerprint != self.record.assignment_sha256
            or (assignment.was_optimised and any(assignment.violations))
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
    record, instance = Record.read(folder, reading), scored.problem.instance
    same_tables = record.table_hashes <= set(instance.hashes.values())
    if not (same_tables and record.assignment_sha256 == scored.fingerprint):
        reading.warn(f"{folder} or its tables have changed since that run, so it is only scored.")
        return scored
    priorities = scored.problem.priorities
    if record.method not in priorities.domain.methods:
        raise refuse(
            folder / "summary.json",
            f"this summary cannot be read: there is no method {record.method}",
        )
    as_solved = replace(
        scored.problem, priorities=priorities.replace(method=record.method), measures={}, levels=()
    )
    tolerated = None if as_solved.method.seeks_the_goals else scored.chosen
    return Assignment(replace(as_solved, tolerated=tolerated), scored.chosen, record.levels)
