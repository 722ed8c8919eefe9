"""Read the days and times at which places meet, and find the places that overlap."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from goalprog.tables.cells import NOTHING, Cells, parse_number
from goalprog.words import key, nearest, quoted

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CODES = {name[:length]: name for name in _WEEK for length in range(2, len(name) + 1)}
_CODES |= dict(zip("mtwrfsu", _WEEK, strict=True)) | {"weds": "wednesday"}
_CODES |= {f"{name}s": name for name in _WEEK}
_SHORT_CODE = re.compile("mo|tu|we|th|fr|sa|su|[mtwrfsu]")
"""Matches one day in a run such as MWF or TuTh, in which R is Thursday and U is Sunday."""
_DATE = re.compile(r"\d{1,4}([-/.]\d{1,4}){2}")
_SEPARATOR = re.compile(r"[,;|/+&\n]|\band\b")
_RANGE = re.compile(r"([a-z]+)\s*(?:-|\u2013|\bto\b)\s*([a-z]+)")
_CLOCK = re.compile(r"(\d{1,2})(?:[:h.](\d\d)?(?::(\d\d))?)? ?(?:([ap])\.?m?\.?)?")
_MISSPELT = 0.8
"""A label this close to a weekday is a typo. The German Montag and Freitag are further off."""
_EVERY_DAY = frozenset([""])


class _Time(NamedTuple):
    kind: Literal["a time of day", "a date and time", "a number"]
    value: float


def overlapping_sets(
    cells: Cells, days: str | None, start: str | None, end: str | None
) -> Iterator[set[int]]:
    """Yield the maximal sets of rows that all meet at some one moment.

    The arguments are the keys of columns. Without `days` everything is on one day, and without
    `start` and `end` everything lasts all day. A row whose cells are all empty meets at no time.
    """
    count, findings, table = len(cells.table), cells.findings, cells.table
    on = cells.read(days, _days, frozenset[str]()) if days else [_EVERY_DAY] * count
    starts, ends = (
        cells.read(column, _time, None) if column else [_Time("a number", default)] * count
        for column, default in [(start, 0), (end, 1)]
    )
    findings.raise_faults()

    kind, by_day = (
        next((time.kind for time in starts if time), None),
        defaultdict[str, list[tuple[float, bool, int]]](list),
    )
    for row, (its_days, begins, stops) in enumerate(zip(on, starts, ends, strict=True)):
        given = {days: its_days, start: begins, end: stops}
        empty = [column for column, value in given.items() if column and not value]
        if empty and len(empty) < len(given.keys() - {None}):
            findings.fault(
                table.place(row, empty[0]),
                "this is empty; give the day and both times, or none of them",
            )
        elif begins and stops and start and end and (cause := _fault(begins, stops, kind)):
            times = f"{quoted(table.columns[start][row])} to {quoted(table.columns[end][row])}"
            findings.fault(table.place(row, end), f"{times} {cause}", "times")
        elif begins and stops:
            for day in its_days:
                by_day[day] += [(begins.value, True, row), (stops.value, False, row)]
    findings.raise_faults()

    for events in by_day.values():
        meeting, has_grown = set[int](), False
        for _, is_start, row in sorted(events):  # at one moment, ends come before starts
            if has_grown and not is_start:
                yield set(meeting)
            meeting, has_grown = meeting ^ {row}, is_start


def _fault(start: _Time, end: _Time, kind: str | None) -> str:
    if other := {start.kind, end.kind} - {kind}:
        return f"has {other.pop()}, but the first start is {kind}; write all times alike"
    return "does not end after it starts; use the 24-hour clock, or am and pm" * (end <= start)


def _days(cell: str) -> frozenset[str]:
    """The days in a cell such as `Tue Thu`, `MWF`, `Mon-Fri`, `Day 1; Day 2` or a list of dates."""
    if (text := cell.casefold()) in NOTHING:
        return frozenset()
    days = {match[0] for match in _DATE.finditer(text)}
    for part in filter(None, map(str.strip, _SEPARATOR.split(_DATE.sub(",", text)))):
        words = re.split(r"[\s.-]+", part.strip("."))
        if (span := _RANGE.fullmatch(part)) and span[1] in _CODES and span[2] in _CODES:
            first, last = (_WEEK.index(_CODES[code]) for code in span.groups())
            days.update(_WEEK[(first + later) % 7] for later in range((last - first) % 7 + 1))
        elif all(named := list(map(_weekdays, words))):
            days.update(*named)
        elif all(map(str.isdigit, part.split())):
            days.update(part.split())
        elif words[1:] and not any(map(str.isdigit, words)):
            raise ValueError("is no list of days that we know; put a comma between its days")
        elif meant := nearest(part, _WEEK, _MISSPELT):
            raise ValueError(f"is not a day; did you mean {meant.title()}?")
        else:
            days.add(key(part))
    return frozenset(days)


def _weekdays(word: str) -> list[str]:
    """The weekdays that a name or a run of codes stands for. Empty for any other word."""
    codes = [word] if word in _CODES else _SHORT_CODE.findall(word)
    return [_CODES[code] for code in codes] if "".join(codes) == word else []


def _time(cell: str) -> _Time | None:
    if (text := cell.casefold()) in NOTHING:
        return None
    if (clock := _CLOCK.fullmatch(text)) and re.search("[:hap]", text):
        hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
        if max(minute, second) < 60 and (1 <= hour <= 12 if clock[4] else hour <= 24):
            hour = hour % 12 + 12 * (clock[4] == "p") if clock[4] else hour
            return _Time("a time of day", 3600 * hour + 60 * minute + second)
    with suppress(ValueError):
        return _Time("a number", parse_number(cell))
    with suppress(ValueError):
        moment = datetime.fromisoformat(cell)
        return _Time("a date and time", moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
    raise ValueError("is not a time, such as 13:00, 1 pm or 2026-03-01 13:00")
