"""Find the rows that are not records: totals, markings, footnotes and repeats of the header."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from goalprog.tables.grid import clean

_TOTAL = re.compile(r"(.* )?(sub ?-?)?totals?\b.*|(sum|average|mean|count):?", re.IGNORECASE)
_MARKING = re.compile(
    r"\W*(cui|fouo|unclassified|controlled (unclassified|by)|for official use|privacy act)\b.*",
    re.IGNORECASE | re.DOTALL,
)
_WORDS_IN_A_SENTENCE = 3
_MOST_FOOTNOTE_CELLS = 2
"""The most filled cells in a footnote row, such as `Prepared by:` and a name."""


class Margin(NamedTuple):
    row: int
    kind: Literal["total", "header", "remark", "doubtful remark"]
    text: str


def margins(body: Mapping[int, Sequence[str]], header: Sequence[str], ids: int) -> Iterator[Margin]:
    """Yield the rows that are not records.

    `body` has the non-empty rows by row number, and `ids` is the index of the id column.
    """
    width, at_foot = sum(map(bool, header)), list[Margin]()
    for number, row in body.items():
        name = clean(row[ids]) if ids < len(row) else ""
        if name and name != header[ids] and not _TOTAL.fullmatch(name) and _is_full(row):
            at_foot.clear()
            continue
        cells = [cell for cell in map(clean, row) if cell]
        words = [cell for cell in cells if re.search(r"[^\W\d]", cell)]
        if name == header[ids] and set(cells) <= set(header):
            yield Margin(number, "header", name)
        elif len(words) == 1 and _TOTAL.fullmatch(words[0]) and name in ("", words[0]):
            yield Margin(number, "total", words[0])
        elif len(cells) == 1 and _MARKING.fullmatch(cells[0]):
            yield Margin(number, "remark", cells[0])
        elif width > 1 and (len(cells) == 1 or (not _is_full(row) and cells[0].endswith(":"))):
            at_foot.append(Margin(number, "remark", " ".join(cells)))
        else:
            at_foot.clear()
    apart = False
    for remark in at_foot:
        apart |= remark.row - 1 not in body and remark.row != next(iter(body))
        sentence = len(remark.text.split()) >= _WORDS_IN_A_SENTENCE or ":" in remark.text
        if apart or sentence:
            yield remark if apart and sentence else remark._replace(kind="doubtful remark")


def _is_full(row: Sequence[str]) -> bool:
    return len(row) - row.count("") > _MOST_FOOTNOTE_CELLS
