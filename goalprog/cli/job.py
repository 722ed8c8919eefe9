"""What every command does around its own work: load, report, save, and choose the exit code."""

import math
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from typer import Exit

from goalprog.clock import Clock
from goalprog.cohort.model import Cohort
from goalprog.errors import (
    ClusterError,
    ConflictError,
    InputError,
    NoAssignmentError,
    WriteError,
    refuse,
)
from goalprog.methods.outcome import Outcome
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare, run
from goalprog.priorities.loading import load
from goalprog.priorities.schema import Priorities
from goalprog.report.files import OPTIONAL_FILES, OUTCOME_FILES, outcome_files
from goalprog.report.summary import summary, to_json
from goalprog.report.terminal import Terminal
from goalprog.report.verdict import alarms
from goalprog.tables.saving import check_destination, save_files
from goalprog.tables.view import View
from goalprog.words import listing, plural

EXIT_CODES = {WriteError: 1, ClusterError: 1, InputError: 2, ConflictError: 3, NoAssignmentError: 4}
VERDICT_CODES = {"confirmed": 0, "refuted": 5, "unconfirmed": 6}
INTERRUPTED = 130


class Job:
    def __init__(self, as_json: bool) -> None:
        self.as_json, self.terminal, self.clock = as_json, Terminal(), Clock(math.inf)
        self.inputs: set[str] = set()
        self.saved, self.started = "", time.monotonic()

    def load(
        self,
        file: Path,
        method: str | None = None,
        backend: str | None = None,
        time_limit: float | None = None,
        published: Path | None = None,
    ) -> tuple[Cohort, Priorities]:
        cohort, priorities = load(file, published=published)
        self.terminal.warn(cohort.notes)
        self.inputs |= cohort.hashes.keys()
        return cohort, _overridden(priorities, method, backend, time_limit)

    def reopen(
        self, folder: Path, method: str | None, backend: str | None, time_limit: float | None
    ) -> Outcome:
        """A saved run as it was. Also starts the clock on its time limit."""
        from goalprog.audit.saved import Saved

        saved = Saved.open(folder)
        if method not in (None, saved.priorities.method):
            raise refuse("--method", f"the run in {folder} was {saved.priorities.method}")
        priorities = _overridden(saved.priorities, method, backend, time_limit)
        self.clock = self.clock.restart(priorities.solver.time_limit)
        outcome = saved.unchanged_outcome(self.clock)
        return replace(outcome, problem=replace(outcome.problem, priorities=priorities))

    def prepare(self, cohort: Cohort, priorities: Priorities) -> Problem:
        """Also starts the clock on the priorities' time limit."""
        self.clock = self.clock.restart(priorities.solver.time_limit)
        problem = prepare(cohort, priorities, self.clock)
        self.terminal.warn(problem.notes)
        return problem

    def solve(self, cohort: Cohort, priorities: Priorities) -> Outcome:
        self.terminal.step(
            f"Assigning {plural(len(cohort.cadets), 'cadet')}: "
            f"{priorities.method}, on {priorities.solver.backend}"
        )
        with self.clock.catching_interrupts(), self.terminal.progress() as observe:
            outcome = run(cohort, priorities, self.clock, observe)
        self.terminal.warn(outcome.problem.notes)
        return outcome

    def solve_and_save(
        self, cohort: Cohort, priorities: Priorities, folder: Path, excel: bool, afccp: bool = False
    ) -> Outcome:
        check_destination(folder, OUTCOME_FILES, self.inputs)
        self.clock = replace(self.clock, deadline=self.started + priorities.solver.time_limit)
        with self.clock.catching_interrupts():  # so that a second Ctrl-C loses nothing either
            outcome = self.solve(cohort, priorities)
            files = outcome_files(outcome, folder, excel, afccp)
            if str((folder / "resolved.yaml").resolve()) in self.inputs:
                del files["resolved.yaml"]  # a run that is repeated in place keeps its own record
            self.save(folder, files)
        stale = [name for name in OPTIONAL_FILES if name not in files and (folder / name).exists()]
        self.terminal.warn(f"{folder / name} is not from this run." for name in stale)
        self.show_outcome(outcome)
        return outcome

    def show_outcome(self, outcome: Outcome) -> None:
        if self.as_json:
            self.terminal.warn(alarms(outcome), "warning", "red")
            print(to_json(summary(outcome)), end="")
        else:
            self.terminal.outcome(outcome)

    def show(
        self, facts: dict[str, Any], tables: Iterable[View] = (), sentences: Iterable[str] = ()
    ) -> None:
        if self.as_json:
            print(to_json(facts), end="")
            return
        for table in tables:
            self.terminal.table(table, most=60)
        if lines := list(sentences):
            self.terminal.say(["", *lines])

    def save(self, folder: Path, files: Mapping[str, bytes]) -> None:
        with self.clock.catching_interrupts():
            save_files(folder, files, self.inputs)
        self.saved = f"Wrote {listing(list(files))} in {folder}"


@contextmanager
def job(as_json: bool = False) -> Iterator[Job]:
    current = Job(as_json)
    try:
        yield current
    except (WriteError, ClusterError, InputError, ConflictError, NoAssignmentError) as error:
        if current.clock.interrupted and isinstance(error, NoAssignmentError):
            current.terminal.warn(["no assignment had been found yet"], "interrupted", "red")
            raise Exit(INTERRUPTED) from None
        out_of_time = isinstance(error, NoAssignmentError) and not error.trouble
        advice = "; raise --time-limit" if out_of_time else ""
        current.terminal.warn([f"{error}{advice}"], "error", "red")
        raise Exit(EXIT_CODES[type(error)]) from None
    if current.saved and as_json:
        current.terminal.step(current.saved)
    elif current.saved:
        current.terminal.say(["", current.saved])
    if current.clock.interrupted:
        raise Exit(INTERRUPTED)


def checked_seconds(time_limit: float) -> float:
    if not 0 <= time_limit <= 1e9:
        raise refuse("--time-limit", "expected a number of seconds, 0 or more")
    return time_limit


def _overridden(
    priorities: Priorities, method: str | None, backend: str | None, time_limit: float | None
) -> Priorities:
    solver = dict(priorities.solver) | ({"backend": str(backend)} if backend else {})
    if time_limit is not None:
        solver["time_limit"] = checked_seconds(time_limit)
    return priorities.replace(method=str(method or priorities.method), solver=solver)


def results_folder(out: Path | None, file: Path, suffix: str = "") -> Path:
    return Path(os.path.expanduser(out)) if out else Path("results", file.stem + suffix)
