"""Exceptions and collected findings, worded for the person who wrote the input."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from goalprog.terms import Terms
from goalprog.words import nearest

_SHOWN_PER_KIND = 5
_KINDS_SHOWN = 25


@dataclass(frozen=True)
class Fault:
    place: str
    cause: str
    kind: str = ""
    """Faults of one kind are listed together, and only the first few of them."""


class InputError(ValueError):
    """Bad input. The message gives the place and the cause of every kind of fault found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        kinds = defaultdict(list)
        for fault in dict.fromkeys(self.faults):
            kinds[fault.kind or fault].append(f"{fault.place}: {fault.cause}")
        lines = []
        for alike in list(kinds.values())[:_KINDS_SHOWN]:
            lines += alike[:_SHOWN_PER_KIND]
            if len(alike) > _SHOWN_PER_KIND:
                lines.append(f"  ... and {len(alike) - _SHOWN_PER_KIND:,} more like these")
        if len(kinds) > _KINDS_SHOWN:
            lines.append(f"... and {len(kinds) - _KINDS_SHOWN:,} more kinds of problem")
        return "\n".join(lines)


class ConflictError(Exception):
    """The hard rules cannot all hold. `rules` is a small set of them that already conflicts."""

    def __init__(self, rules: Sequence[str], context: str = "") -> None:
        super().__init__(rules, context)
        self.rules, self.context = tuple(rules), context

    def __str__(self) -> str:
        heading = "these hard rules cannot be met together"
        heading = "this hard rule cannot be met" if len(self.rules) == 1 else heading
        return "\n".join([f"{heading}{self.context}:", *(f"  {rule}" for rule in self.rules)])


class NoAssignmentError(Exception):
    """No assignment was found: time ran out, Ctrl-C was pressed, or `trouble` gives the cause."""

    def __init__(self, trouble: str = "") -> None:
        super().__init__(trouble)
        self.trouble = trouble

    def __str__(self) -> str:
        if self.trouble:
            return f"no assignment was found, because of {self.trouble}"
        return "no assignment was found in the time allowed"


class WriteError(OSError):
    """Results could not be written. The message says what became of the earlier ones."""


@dataclass
class Findings:
    """Collects faults so that all are reported at once, and notes on how input was read."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """Messages about input that seems meant to have an effect and has none, or may be misread."""
    terms: Terms = field(default_factory=Terms)
    """The user's nouns for people and places, for use in the messages."""

    def fault(self, place: str, cause: str, kind: str = "") -> None:
        self.faults.append(Fault(place, cause, kind))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Catch an InputError from the block, record its faults, and continue after the block."""
        try:
            yield
        except InputError as error:
            self.faults += [fault for fault in error.faults if fault not in self.faults[:100]]

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(*self.faults)


def refuse(place: object, cause: str) -> InputError:
    return InputError(Fault(str(place), cause))


def suggestion(word: str, known: Iterable[str], closeness: float = 0.5) -> str:
    """`; did you mean X?` for the known word that is nearest, if any is near."""
    near = nearest(word, known, closeness)
    return f"; did you mean {near}?" if near else ""
