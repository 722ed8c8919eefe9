"""What every command does around its own work: load, report, save, and choose the exit code."""

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from typer import Exit

from goalprog.api.call import with_solver
from goalprog.clock import Clock
from goalprog.cohort.cohort import Cohort
from goalprog.errors import ConflictError, InputError, NoAssignmentError, WriteError
from goalprog.methods.problem import Problem
from goalprog.priorities.loading import load
from goalprog.priorities.schema import Priorities
from goalprog.report.analysis import Analysis
from goalprog.report.notes import goal_notes
from goalprog.report.progress import Listener
from goalprog.report.result import ALWAYS_WRITTEN, SOMETIMES_WRITTEN, Result, assignment_of
from goalprog.report.summary import to_json
from goalprog.report.terminal import Terminal
from goalprog.report.verdict import alarms
from goalprog.tables.saving import check_destination
from goalprog.words import listing, plural

EXIT_CODES = {WriteError: 1, InputError: 2, ConflictError: 3, NoAssignmentError: 4}
CLUSTER_LOST, INTERRUPTED = 1, 130
VERDICT_CODES = {"confirmed": 0, "refuted": 5, "unconfirmed": 6}


class Job:
    def __init__(self, as_json: bool) -> None:
        self.as_json, self.terminal, self.clock = as_json, Terminal(), Clock(math.inf)
        self.saved, self.started = "", time.monotonic()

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
        priorities = priorities.replace(method=str(method or priorities.method))
        priorities = with_solver(
            priorities, backend=backend and str(backend), time_limit=time_limit
        )
        self.terminal.warn(cohort.notes)
        return cohort, priorities

    def note_goals(self, cohort: Cohort, priorities: Priorities) -> None:
        self.terminal.warn(goal_notes(Problem.of(cohort, priorities)))

    @contextmanager
    def working(self) -> Iterator[Listener]:
        """Shows the progress of the calls within, which Ctrl-C ends with what they have."""
        with self.clock.catching_interrupts(), self.terminal.progress() as listen:
            yield listen

    def assign(
        self, solve: Callable[..., Result], cohort: Cohort, priorities: Priorities
    ) -> Result:
        how = f"{priorities.method}, on {priorities.solver.backend}"
        self.terminal.step(f"Assigning {plural(len(cohort.cadets), 'cadet')}: {how}")
        with self.working() as listen:
            result = solve(cohort, priorities, progress=listen)
        self.terminal.warn(goal_notes(assignment_of(result).problem))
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
        stale = (name for name in SOMETIMES_WRITTEN if name not in written)
        paths = filter(Path.exists, map(folder.joinpath, stale))
        self.terminal.warn(f"{path} is not from this run." for path in paths)
        self.show(result)
        return result

    def save(self, folder: Path, write: Callable[[Path], list[str]]) -> list[str]:
        with self.clock.catching_interrupts():
            written = write(folder)
        self.saved = f"Wrote {listing(written)} in {folder}" if written else ""
        return written

    def show(self, answer: Result | Analysis) -> None:
        if self.as_json:
            if isinstance(answer, Result):
                self.terminal.warn(alarms(assignment_of(answer)), "warning", "red")
            print(to_json(answer.summary()), end="")
        elif isinstance(answer, Result):
            self.terminal.assignment(assignment_of(answer))
        else:
            self.terminal.analysis(answer)


@contextmanager
def job(as_json: bool = False) -> Iterator[Job]:
    current = Job(as_json)
    try:
        yield current
    except (WriteError, InputError, ConflictError, NoAssignmentError) as error:
        if current.clock.interrupted and isinstance(error, NoAssignmentError):
            current.terminal.warn(["no assignment had been found yet"], "interrupted", "red")
            raise Exit(INTERRUPTED) from None
        out_of_time = isinstance(error, NoAssignmentError) and not error.trouble
        current.terminal.warn([f"{error}{'; raise --time-limit' * out_of_time}"], "error", "red")
        raise Exit(EXIT_CODES[type(error)]) from None
    if current.saved and as_json:
        current.terminal.step(current.saved)
    elif current.saved:
        current.terminal.say(["", current.saved])
    if current.clock.interrupted:
        raise Exit(INTERRUPTED)


def results_folder(out: Path | None, file: Path, suffix: str = "") -> Path:
    return Path(os.path.expanduser(out)) if out else Path("results", file.stem + suffix)
