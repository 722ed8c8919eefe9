"""The steps that all commands share: load, report, save, and choose the exit code."""

import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from typer import Exit

from goalprog import Cohort, Priorities, load
from goalprog.api.call import with_solver
from goalprog.api.result import (
    ALWAYS_WRITTEN,
    SOMETIMES_WRITTEN,
    Result,
    assignment_of,
    brief_of,
)
from goalprog.clock import Clock
from goalprog.errors import ConflictError, Fault, InputError, NoAssignmentError, WriteError
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.parallel import using_every_core
from goalprog.progress import Listener
from goalprog.report.answers.account import account
from goalprog.report.answers.analysis import Analysis
from goalprog.report.files.earlier import record_in, same_tables
from goalprog.report.files.summary import to_json
from goalprog.report.terminal import Terminal
from goalprog.report.wording.notes import notes, unattainable, warnings
from goalprog.report.wording.verdict import alarms
from goalprog.tables.saving import check_destination, kept_in
from goalprog.words import listing, plural

EXIT_CODES = {WriteError: 1, InputError: 2, ConflictError: 3, NoAssignmentError: 4}
CLUSTER_LOST, INTERRUPTED = 1, 130
VERDICT_CODES = {"confirmed": 0, "refuted": 5, "unconfirmed": 6}
_OUT_OF_MEMORY = (
    "memory ran out before there was a result; close other programs, or allow fewer pairs"
)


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
        """Load a priorities file and its tables, and report their notes and warnings.

        The options that are given override the file's settings.
        """
        cohort, priorities = load(file, published=published)
        priorities = priorities.replace(method=str(method or priorities.method))
        priorities = with_solver(
            priorities, backend=backend and str(backend), time_limit=time_limit
        )
        self.review(self._problem(cohort, priorities))
        return cohort, priorities

    def _problem(self, cohort: Cohort, priorities: Priorities) -> Problem:
        return prepare(cohort, priorities.replace(normalise=False), self.clock)

    def review(self, problem: Problem) -> None:
        self.tell(notes(problem), warnings(problem))

    def tell(self, routine: Sequence[str], warned: Sequence[str]) -> None:
        """Print new notes now, and keep warnings for the end. With --strict, a warning raises."""
        self.terminal.warn(note for note in routine if note not in self.noted)
        self.noted.update(routine)
        if warned and self.strict:
            raise InputError(*(Fault("--strict", line) for line in warned))
        self.warnings += warned

    def check(self, file: Path) -> None:
        problem = self._problem(*load(file))
        for view in account(problem):
            self.terminal.table(view)
        self.terminal.say([""])
        self.review(problem)
        self.terminal.warn(unattainable(problem), "note", "yellow")
        instance, terms = problem.instance, problem.terms
        goals = [goal.name for goal in problem.goals if not goal.is_later_step]
        levels = sum(bool({*problem.without_rules(it.goals)} & {*goals}) for it in problem.levels)
        sizes = terms.count_people(len(instance.people)), terms.count_places(len(instance.places))
        contents = ", ".join([*sizes, plural(len(goals), "goal"), plural(levels, "level")])
        self.terminal.say([f"{file} is valid: {contents}."])

    @contextmanager
    def working(self) -> Iterator[Listener]:
        """Yield a listener that shows progress. Ctrl-C ends the work with the best found so far."""
        with self.clock.catching_interrupts(), self.terminal.progress() as listen:
            yield listen

    def announce(self, cohort: Cohort, priorities: Priorities) -> None:
        backend = f", on {priorities.solver.backend}" * priorities.solution_method.optimises
        who = priorities.words.over(cohort.terms).count_people(len(cohort.people))
        self.terminal.step(f"Assigning {who}: {priorities.method}{backend}")

    def assign_and_save(
        self,
        solve: Callable[..., Result],
        inputs: tuple[Cohort, Priorities],
        folder: Path,
        **formats: bool,
    ) -> Result:
        """Solve, write the results to `folder`, and show them.

        The time limit counts from the start of the job, so it includes reading the tables.
        """
        cohort, priorities = inputs
        check_destination(folder, ALWAYS_WRITTEN, cohort.hashes)
        self.clock = replace(self.clock, deadline=self.started + priorities.solver.time_limit)
        with self.clock.catching_interrupts():  # so that a second Ctrl-C cannot lose the result
            self.announce(cohort, priorities)
            with self.working() as listen:
                result = solve(cohort, priorities, progress=listen)
            self.tell(notes(assignment_of(result).problem), [])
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
            then, now = (record_in(where / "summary.json") for where in (kept[-1], folder))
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
        with using_every_core():
            yield current
    except (WriteError, InputError, ConflictError, NoAssignmentError) as error:
        current.finish()
        if current.clock.interrupted and isinstance(error, NoAssignmentError):
            current.terminal.warn(["no assignment had been found yet"], "interrupted", "red")
            raise Exit(INTERRUPTED) from None
        out_of_time = isinstance(error, NoAssignmentError) and not error.trouble
        current.terminal.warn([f"{error}{'; raise --time-limit' * out_of_time}"], "error", "red")
        raise Exit(EXIT_CODES[type(error)]) from None
    except MemoryError:
        current.terminal.warn([_OUT_OF_MEMORY], "error", "red")
        raise Exit(EXIT_CODES[NoAssignmentError]) from None
    current.finish()
    if current.clock.interrupted:
        raise Exit(INTERRUPTED)


def results_folder(out: Path | None, file: Path, suffix: str = "") -> Path:
    return Path(os.path.expanduser(out)) if out else Path("results", file.stem + suffix)
