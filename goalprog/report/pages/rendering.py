"""Fill the HTML templates. Each gets the user's nouns as `terms`."""

import json
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from html import escape
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from jinja2.bccache import Bucket, FileSystemBytecodeCache
from markupsafe import Markup

from goalprog import __version__
from goalprog.methods.problem import Problem
from goalprog.report.wording.notes import notes, warnings
from goalprog.tables.values import PLAIN_LETTERS
from goalprog.tables.view import View, shown
from goalprog.terms import Terms
from goalprog.words import capitalised, number

_LONGEST_UNPAGED, _PAGE = 3000, 200
"""Rows. A list that is not paged can be printed whole."""


def render(template: str, problem: Problem, **content: Any) -> bytes:
    """Render a whole HTML page.

    `content` must have `title` and `sentences`, and may have `status` and `alarms`.
    """
    about = {
        "warnings": warnings(problem),
        "notes": notes(problem),
        "inputs": problem.instance.hashes,
    }
    usual: dict[str, Any] = {
        "status": None,
        "alarms": [],
        "version": __version__,
        "plain_letters": PLAIN_LETTERS,
    }
    return fill(template, problem.terms, usual | about | content).encode()


def fill(
    template: str, terms: Terms, content: Mapping[str, Any], package: str = __package__
) -> str:
    return _templates(package).get_template(template).render(content, terms=terms)


def _table_rows(view: View) -> Markup:
    """The rows of a view as HTML `<tr>` elements.

    A table may have 100,000 rows, so this bypasses Jinja and formats each distinct cell once.
    """
    columns = []
    for numeric, column in zip(view.numeric, zip(*view.rows, strict=True), strict=False):
        opening = '<td class="n">' if numeric else "<td>"
        cells = {cell: f"{opening}{escape(shown(cell))}</td>" for cell in set(column)}
        columns.append(map(cells.__getitem__, column))
    return Markup("\n".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True)))


class _Paged(NamedTuple):
    """A list that may be too long for a browser to lay out. A script then shows it page by page."""

    first_page: View
    columns: Markup
    """All its cells as JSON, or nothing if the first page has them all."""

    @classmethod
    def of(cls, view: View) -> "_Paged":
        if len(view.rows) <= _LONGEST_UNPAGED:
            return cls(view, Markup())
        columns = []
        for column in zip(*view.rows, strict=True):
            texts = {cell: shown(cell) for cell in set(column)}
            columns.append(list(map(texts.__getitem__, column)))
        data = json.dumps(columns, separators=(",", ":")).replace("<", "\\u003c")
        return cls(View(view.title, view.header, view.rows[:_PAGE]), Markup(data))


class _CompiledTemplates(FileSystemBytecodeCache):
    """A cache of compiled templates in Python's bytecode folder. Failed writes are ignored."""

    def __init__(self) -> None:
        super().__init__(str(Path(cache_from_source(__file__)).parent))

    def dump_bytecode(self, bucket: Bucket) -> None:
        if not sys.dont_write_bytecode:
            with suppress(OSError):
                super().dump_bytecode(bucket)


@cache
def _templates(package: str) -> Environment:
    """The Jinja environment that looks for templates in `package`, and then in this package."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader(__package__)]),
        bytecode_cache=_CompiledTemplates(),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "table_rows": _table_rows,
        "paged": _Paged.of,
        "number": number,
        "capitalised": capitalised,
    }
    return environment
