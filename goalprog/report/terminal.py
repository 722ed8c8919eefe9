"""What is printed. Results go to standard output, and progress and warnings to standard error."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.table import Table
from rich.text import Text

from goalprog.methods.assignment import Assignment
from goalprog.report import phrases, verdict
from goalprog.report.analysis import Analysis
from goalprog.report.progress import Listener, Progress
from goalprog.tables.view import View, shown
from goalprog.vocabulary import Vocabulary
from goalprog.words import listing, number

_MOST_ROWS = 60
_COLOURS = {
    **dict.fromkeys(["optimal", "confirmed"], "green"),
    **dict.fromkeys(["feasible", "unknown", "unconfirmed"], "yellow"),
    **dict.fromkeys(["infeasible", "failed", "refuted"], "red"),
}
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class Terminal:
    def __init__(self) -> None:
        self.out = Console(width=None if sys.stdout.isatty() else 140)
        self.err, self.said = Console(stderr=True), Vocabulary()

    def _plain(self, text: str, style: str = "") -> Text:
        """Users' text, with no markup read and no control character passed on."""
        return Text(_CONTROL.sub("?", self.said(text)), style)

    def say(self, lines: Iterable[str], style: str = "") -> None:
        for line in lines:
            self.out.print(self._plain(line, style), soft_wrap=not self.out.is_terminal)

    def warn(self, lines: Iterable[str], label: str = "note", style: str = "dim") -> None:
        for line in lines:
            self.err.print(self._plain(f"{label}: {line}", style), soft_wrap=True)

    def step(self, line: str) -> None:
        self.err.print(self._plain(line), soft_wrap=True)

    def table(self, view: View, most: int | None = None) -> None:
        table = Table(box=None, pad_edge=False, header_style="bold underline")
        for name, numeric in zip(view.header, view.numeric, strict=True):
            table.add_column(
                self._plain(name), justify="right" if numeric else "left", overflow="fold"
            )
        for row in view.rows[:most]:
            table.add_row(*(self._plain(shown(cell)) for cell in row))
        self.say(["", view.title], "bold")
        self.out.print(table)
        if most is not None and len(view.rows) > most:
            self.say([f"... and {len(view.rows) - most:,} more"])

    @contextmanager
    def progress(self) -> Iterator[Listener]:
        """A line for each finished task, and a spinner on the one in hand."""
        with self.err.status("Preparing") as spinner:

            def listen(progress: Progress) -> None:
                if progress.status == "started":
                    spinner.update(self._plain(progress.message))
                else:
                    colour = _COLOURS.get(progress.status, "")
                    self.err.print(self._plain(f"  {progress}", colour), soft_wrap=True)

            yield listen

    def analysis(self, analysis: Analysis) -> None:
        for view in analysis._shown:
            self.table(view, _MOST_ROWS)
        self.say(["", *repr(analysis).splitlines()])

    def assignment(self, assignment: Assignment) -> None:
        problem, name = assignment.problem, assignment.problem.priorities.name or "Result"
        self.say(["", f"{name}: {assignment.status}, value {number(assignment.objective)}"], "bold")
        self.say(verdict.alarms(assignment), "bold red")
        self.say(verdict.sentences(assignment, with_goals=False))
        rows = []
        for name, measure in problem.measures.items():
            if measure.form != "objective" and measure.labels:
                misses, count = assignment.misses(measure), len(measure.labels)
                where = listing([f"{miss.where} ({phrases.size(miss)})" for miss in misses], 4)
                rows.append([name, f"{count - len(misses)} of {count}", where or "-"])
        if rows:
            self.table(View("Goals", ["goal", "met in", "missed in"], rows))
        if causes := verdict.distinct_causes(assignment):
            self.say(["", "Causes that show without solving"], "bold")
            self.say(f"{goal}: {cause}" for goal, cause in causes)
