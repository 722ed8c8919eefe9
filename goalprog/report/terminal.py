"""What is printed. Results go to standard output, and progress and warnings to standard error."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.table import Table
from rich.text import Text

from goalprog.analysis.causes import distinct_causes
from goalprog.engine.levels import Observer, Pass
from goalprog.engine.model.rows import Level
from goalprog.methods.outcome import Outcome
from goalprog.report import verdict
from goalprog.tables.view import View, shown
from goalprog.words import listing, number

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def plain(text: str, style: str = "") -> Text:
    """Users' text, with no markup read and no control character passed on."""
    return Text(_CONTROL.sub("?", text), style)


class Terminal:
    def __init__(self) -> None:
        self.out = Console(width=None if sys.stdout.isatty() else 140)
        self.err = Console(stderr=True)

    def say(self, lines: Iterable[str], style: str = "") -> None:
        for line in lines:
            self.out.print(plain(line, style), soft_wrap=not self.out.is_terminal)

    def warn(self, lines: Iterable[str], label: str = "note", style: str = "dim") -> None:
        for line in lines:
            self.err.print(plain(f"{label}: {line}", style), soft_wrap=True)

    def step(self, line: str) -> None:
        self.err.print(plain(line), soft_wrap=True)

    def table(self, view: View, most: int | None = None) -> None:
        table = Table(box=None, pad_edge=False, header_style="bold underline")
        for name, numeric in zip(view.header, view.numeric, strict=True):
            table.add_column(plain(name), justify="right" if numeric else "left", overflow="fold")
        for row in view.rows[:most]:
            table.add_row(*(plain(shown(cell)) for cell in row))
        self.say(["", view.title], "bold")
        self.out.print(table)
        if most is not None and len(view.rows) > most:
            self.say([f"... and {len(view.rows) - most:,} more"])

    @contextmanager
    def progress(self) -> Iterator[Observer]:
        """A line for each finished level, and a spinner on the one in hand."""
        with self.err.status("Preparing") as spinner:

            def observe(event: Level | Pass) -> None:
                if isinstance(event, Level):
                    spinner.update(plain(f"Solving {_title(event)}"))
                elif event.level.goals:
                    self.err.print(_progress_line(event), soft_wrap=True)

            yield observe

    def finding(self, subject: str, verdict: str, detail: str) -> None:
        """One line of an audit, as soon as it is known."""
        colour = {"confirmed": "green", "refuted": "red"}.get(verdict, "yellow")
        line = plain(f"  {verdict:<13}", colour) + plain(f"{subject}: {detail}")
        self.err.print(line, soft_wrap=True)

    def outcome(self, outcome: Outcome) -> None:
        problem, name = outcome.problem, outcome.problem.priorities.name or "Result"
        self.say(["", f"{name}: {outcome.status}, value {number(outcome.objective)}"], "bold")
        self.say(verdict.alarms(outcome), "bold red")
        self.say(verdict.sentences(outcome, with_goals=False))
        rows = []
        for name, measure in problem.measures.items():
            if measure.form != "objective" and measure.labels:
                misses, count = outcome.misses(measure), len(measure.labels)
                where = listing([f"{miss.where} ({miss.size})" for miss in misses], 4)
                rows.append([name, f"{count - len(misses)} of {count}", where or "-"])
        self.table(View("Goals", ["goal", "met in", "missed in"], rows))
        if causes := distinct_causes(outcome):
            self.say(["", "Causes that show without solving"], "bold")
            self.say(f"{goal}: {cause}" for goal, cause in causes)


def _title(level: Level) -> str:
    return "all goals" if len(level.names) > 4 else ", ".join(level.names)


def _progress_line(done: Pass) -> Text:
    value = number(done.best) if done.status in ("optimal", "feasible") else ""
    states = {"optimal": "proven", "feasible": f"not proven, bound {number(done.bound)}"}
    state = states.get(done.status, done.status)
    line = plain(f"  {_title(done.level):<38} {value:>14} {done.seconds:>6.2f} s  ")
    return line + plain(state, "green" if done.status == "optimal" else "yellow")
