"""Terminal output. Results go to standard output, and progress and warnings to standard error."""

import os
import re
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from goalprog.methods.assignment import Assignment
from goalprog.progress import Listener, Progress
from goalprog.report.answers.analysis import Analysis
from goalprog.report.wording import verdict
from goalprog.report.wording.brief import Brief
from goalprog.tables.view import View, shown

_MOST_ROWS = 60
_WIDTH_OF_A_PIPE, _WIDEST_PROSE, _GUTTER = 80, 100, 2
_NARROWEST_TEXT = 28
"""The narrowest that a column is wrapped to. Columns that do not fit go into a second table."""
_COLOURS = {
    **dict.fromkeys(["optimal", "confirmed"], "green"),
    **dict.fromkeys(["feasible", "unknown", "unconfirmed"], "yellow"),
    **dict.fromkeys(["infeasible", "failed", "refuted"], "red"),
}
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class Terminal:
    def __init__(self) -> None:
        self.out, self.err = Console(), Console(stderr=True)
        for console in (self.out, self.err):
            if not (console.is_terminal or "COLUMNS" in os.environ):
                console.width = _WIDTH_OF_A_PIPE

    def _plain(self, text: str) -> str:
        """The text with each control character except newline replaced by `?`."""
        return _CONTROL.sub("?", text)

    def _print(self, console: Console, text: str, style: str, hang: int, wrap: bool = True) -> None:
        """Print text, wrapped with a hanging indent of at least `hang` unless `wrap` is False.

        Lines break between words only, so no number or path is ever split.
        """
        for line in self._plain(text).split("\n"):
            indent = " " * max(hang, len(line) - len(line.lstrip().removeprefix("- ")))
            parts = textwrap.wrap(
                line,
                min(console.width, _WIDEST_PROSE),
                subsequent_indent=indent,
                break_long_words=False,
                break_on_hyphens=False,
            )
            console.print(Text("\n".join(parts) if wrap else line, style), soft_wrap=True)

    def say(self, lines: Iterable[str], style: str = "") -> None:
        for line in lines:
            self._print(self.out, line, style, 0)

    def warn(self, lines: Iterable[str], label: str = "note", style: str = "dim") -> None:
        """Print each line to standard error after `label`.

        If standard error is not a terminal only notes are wrapped, so an error stays on one log
        line.
        """
        for line in lines:
            self._print(
                self.err, f"{label}: {line}", style, 2, label == "note" or self.err.is_terminal
            )

    def step(self, line: str) -> None:
        self._print(self.err, line, "", 0)

    def table(self, view: View, most: int | None = None) -> None:
        cells = zip(view.header, *view.rows[:most], strict=True)
        columns = [[self._plain(shown(cell)) for cell in column] for column in cells]
        self.say(["", view.title], "bold")
        for number, widths in enumerate(_fitted(columns, self.out.width)):
            table = Table(box=None, pad_edge=False, header_style="bold underline")
            for k, width in widths.items():
                side: JustifyMethod = "right" if view.numeric[k] else "left"
                table.add_column(Text(columns[k][0]), justify=side, overflow="fold", width=width)
            for row in zip(*(columns[k][1:] for k in widths), strict=True):
                table.add_row(*map(Text, row))
            self.say([""] * bool(number))
            self.out.print(table)
        if most is not None and len(view.rows) > most:
            self.say([f"... and {len(view.rows) - most:,} more"])

    @contextmanager
    def progress(self) -> Iterator[Listener]:
        """Yield a listener that prints each finished task, with a spinner for the current task."""
        with self.err.status("Preparing") as spinner:

            def listen(progress: Progress) -> None:
                if progress.status == "started":
                    spinner.update(Text(self._plain(progress.message)))
                else:
                    columns = re.match(r".* {2,}", line := f"  {progress}")
                    hang = max(columns.end() if columns else 0, 4)
                    self._print(self.err, line, _COLOURS.get(progress.status, ""), hang)

            yield listen

    def analysis(self, analysis: Analysis) -> None:
        for view in analysis._shown:
            self.table(view, _MOST_ROWS)
        self.say(["", *repr(analysis).splitlines()])

    def assignment(self, assignment: Assignment, brief: Brief) -> None:
        name = assignment.problem.priorities.name or "Result"
        self.say(["", f"{name}: {assignment.status}"], "bold")
        self.say(verdict.alarms(assignment), "bold red")
        self.say([*verdict.sentences(assignment), *filter(None, [brief.met])])
        if brief.unmet:
            self.say(["", "Not met"], "bold")
        for unmet in brief.unmet:
            self.say([f"- {unmet.title}: {unmet.extent}.", *[f"  {unmet.why}"] * bool(unmet.why)])
        if brief.cost:
            self.say(["", brief.cost_heading], "bold")
            self.say(f"- {line}" for line in brief.cost)
        if brief.caveat:
            self.say(["", brief.caveat], "dim")


def _fitted(columns: list[list[str]], room: int) -> Iterator[dict[int, int]]:
    """Split columns into as few tables as fit in `room`, and yield each table's column widths.

    Every table repeats the first column.
    """
    full = [max(map(cell_len, column)) for column in columns]
    least = [
        max(
            min(max(map(cell_len, column[1:]), default=0), _NARROWEST_TEXT),
            *(cell_len(word) for cell in column for word in cell.split()),
            1,
        )
        for column in columns
    ]

    def spare(widths: dict[int, int]) -> int:
        return room - sum(widths.values()) - _GUTTER * (len(widths) - 1)

    blocks = [{0: least[0]}]
    for k in range(1, len(columns)):
        if len(blocks[-1]) > 1 and spare(blocks[-1] | {k: least[k]}) < 0:
            blocks.append({0: least[0]})
        blocks[-1][k] = least[k]
    for widths in blocks:
        while spare(widths) > 0 and (wrapped := [k for k in widths if widths[k] < full[k]]):
            widths[max(wrapped, key=lambda k: full[k] / widths[k])] += 1
        yield widths
