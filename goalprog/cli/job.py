"""What every command does around its own work: load, report, save, and choose the exit code."""

import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from typer import Exit

from goalprog.analysis.audit.saved import Saved
from goalprog.api.call import with_solver
from goalprog.clock import Clock
from goalprog.cohort.cohort import Cohort
from goalprog.errors import ConflictError, Fault, InputError, NoAssignmentError, WriteError
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.priorities.loading import load
from goalprog.priorities.schema import Priorities
from goalprog.progress import Listener
from goalprog.report.account import account
from goalprog.report.analysis import Analysis
from goalprog.report.earlier import record_in, same_tables
from goalprog.report.notes import notes, unattainable, warnings
from goalprog.report.result import (
    ALWAYS_WRITTEN,
    SOMETIMES_WRITTEN,
    Result,
    assignment_of,
    brief_of,
)
from goalprog.report.summary import to_json
from goalprog.report.terminal import Terminal
from goalprog.report.verdict import alarms
from goalprog.tables.saving import check_destination, kept_in
from goalprog.words import listing, plural

EXIT_CODES = {WriteError: 1, InputError: 2, ConflictError: 3, NoAssignmentError: 4}
CLUSTER_LOST, INTERRUPTED = 1, 130
VERDICT_CODES = {"confirmed": 0, "refuted": 5, "unconfirmed": 6}


class Job:
    def __init__(self, as_json: bool, strict: bool) -> None:
        self.as_json, self.strict = as_json, strict
        self.terminal, self.clock = Terminal(), Clock(math.inf)
        self.saved, self.started = "", time.monotonic()
        self.noted, self.warnings = set[str](), list[str]()

    def load(
        self,
        file: Path,
        method: str | None = None,
        backend: str | None = None,
        time_limit: float | None = None,
        published: Path | None = None,
    ) -> tuple[Cohort, Priorities]:
        """With the command line's options in place of the file's."""
        cohort, priorities = load(file, published=published)
        self.terminal.said = priorities.vocabulary
        priorities = priorities.replace(method=str(method or priorities.method))
        priorities = with_solver(
            priorities, backend=backend and str(backend), time_limit=time_limit
        )
        self.review(self._problem(cohort, priorities))
        return cohort, priorities

    def speak_as(self, results: Path) -> None:
        """Use the words of a saved run. Any fault in it is reported by whatever opens it next."""
        with suppress(InputError):
            if results.is_dir():
                self.terminal.said = Saved.open(results).priorities.vocabulary

    def _problem(self, cohort: Cohort, priorities: Priorities) -> Problem:
        return prepare(cohort, priorities.replace(normalise=False), self.clock)

    def review(self, problem: Problem) -> None:
        self.tell(notes(problem), warnings(problem))

    def tell(self, routine: Sequence[str], doubts: Sequence[str]) -> None:
        """Notes are shown at once. Warnings wait for the end, unless they are errors."""
        self.terminal.warn(note for note in routine if note not in self.noted)
        self.noted.update(routine)
        if doubts and self.strict:
            raise InputError(*(Fault("--strict", doubt) for doubt in doubts))
        self.warnings += doubts

    def check(self, file: Path) -> None:
        problem = self._problem(*load(file))
        for view in account(problem):
            self.terminal.table(view)
        self.terminal.said = problem.priorities.vocabulary
        self.terminal.say([""])
        self.review(problem)
        self.terminal.warn(unattainable(problem), "note", "yellow")
        cohort = problem.cohort
        sizes = len(cohort.cadets), len(cohort.afscs), len(problem.goals), len(problem.levels)
        contents = ", ".join(map(plural, sizes, ["cadet", "AFSC", "goal", "level"]))
        self.terminal.say([f"{file} is valid: {contents}."])

    @contextmanager
    def working(self) -> Iterator[Listener]:
        """Shows the progress of the calls within, which Ctrl-C ends with what they have."""
        with self.clock.catching_interrupts(), self.terminal.progress() as listen:
            yield listen

    def assign(
        self, solve: Callable[..., Result], cohort: Cohort, priorities: Priorities
    ) -> Result:
        how = priorities.method + f", on {priorities.solver.backend}" * (
            priorities.method != "stable"
        )
        self.terminal.step(f"Assigning {plural(len(cohort.cadets), 'cadet')}: {how}")
        with self.working() as listen:
            result = solve(cohort, priorities, progress=listen)
        self.tell(notes(assignment_of(result).problem), [])
        return result

    def assign_and_save(
        self,
        solve: Callable[..., Result],
        inputs: tuple[Cohort, Priorities],
        folder: Path,
        **formats: bool,
    ) -> Result:
        """The time limit covers the reading that came before."""
        cohort, priorities = inputs
        check_destination(folder, ALWAYS_WRITTEN, cohort.hashes)
        self.clock = replace(self.clock, deadline=self.started + priorities.solver.time_limit)
        with self.clock.catching_interrupts():  # so that a second Ctrl-C loses nothing either
            result = self.assign(solve, cohort, priorities)
            written = self.save(folder, lambda to: result.write(to, **formats))
        stale = (folder / name for name in SOMETIMES_WRITTEN if name not in written)
        paths = (
            path for path in stale if path.exists() and str(path.resolve()) not in cohort.hashes
        )
        self.terminal.warn(f"{path} is not from this run." for path in paths)
        self.show(result)
        return result

    def save(self, folder: Path, write: Callable[[Path], list[str]]) -> list[str]:
        before = kept_in(folder)
        with self.clock.catching_interrupts():
            written = write(folder)
        self.saved = f"Wrote {listing(written)} in {folder}" if written else ""
        if (kept := kept_in(folder)) != before:
            moved = (
                f"{folder} held results of other inputs or settings. They are now in {kept[-1]}."
            )
            then, now = (record_in(own / "summary.json") for own in (kept[-1], folder))
            if now and same_tables(then, now):
                self.terminal.warn([moved])
            else:
                self.warnings.append(moved)
        return written

    def show(self, answer: Result | Analysis) -> None:
        if self.as_json:
            if isinstance(answer, Result):
                self.terminal.warn(alarms(assignment_of(answer)), "warning", "red")
            print(to_json(answer.summary()), end="")
        elif isinstance(answer, Result):
            self.terminal.assignment(assignment_of(answer), brief_of(answer))
        else:
            self.terminal.analysis(answer)

    def finish(self) -> None:
        if self.saved and self.as_json:
            self.terminal.step(self.saved)
        elif self.saved:
            self.terminal.say(["", self.saved])
        self.terminal.warn(dict.fromkeys(self.warnings), "warning", "bold yellow")


@contextmanager
def job(as_json: bool = False, strict: bool = False) -> Iterator[Job]:
    current = Job(as_json, strict)
    try:
        yield current
    except (WriteError, InputError, ConflictError, NoAssignmentError) as error:
        current.finish()
        if current.clock.interrupted and isinstance(error, NoAssignmentError):
            current.terminal.warn(["no assignment had been found yet"], "interrupted", "red")
            raise Exit(INTERRUPTED) from None
        out_of_time = isinstance(error, NoAssignmentError) and not error.trouble
        current.terminal.warn([f"{error}{'; raise --time-limit' * out_of_time}"], "error", "red")
        raise Exit(EXIT_CODES[type(error)]) from None
    current.finish()
    if current.clock.interrupted:
        raise Exit(INTERRUPTED)


def results_folder(out: Path | None, file: Path, suffix: str = "") -> Path:
    return Path(os.path.expanduser(out)) if out else Path("results", file.stem + suffix)
