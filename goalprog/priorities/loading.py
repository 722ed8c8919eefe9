"""Read a priorities file, and the tables that it names."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from goalprog.errors import Findings
from goalprog.goals.base import Goal
from goalprog.instance.instance import Instance
from goalprog.priorities.checking import Checker, Kind
from goalprog.priorities.inheritance import read_with_parents
from goalprog.priorities.schema import BasePriorities, Words
from goalprog.reading.tables import read_tables
from goalprog.tables.text import Reading
from goalprog.terms import Terms


class PrioritiesFile(NamedTuple):
    priorities: BasePriorities
    data: dict[str, Any]
    """The file's `data`, with neutral keys and resolved paths."""
    terms: Terms


def load(
    path: Path, kind: type[Kind], published: str | Path | None = None
) -> tuple[Instance, Kind]:
    """Read a priorities file and its tables. An InputError lists every fault found.

    `published`, if given, overrides `data.published`.
    """
    reading = Reading()
    with reading.collecting():
        priorities, data = _read(path, kind, reading)
        if data is not None:
            data |= {"published": str(published)} if published else {}
            needs = set() if priorities is None else priorities.needs
            instance = read_tables(data, needs, reading.terms, kind.domain.reader)
    reading.raise_faults()
    assert priorities is not None
    notes, warnings = (*reading.notes, *instance.notes), (*reading.warnings, *instance.warnings)
    hashes = {**reading.hashes, **instance.hashes}
    return replace(instance, notes=notes, warnings=warnings, hashes=hashes), priorities


def is_priorities(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def read_priorities(path: Path, kind: type[BasePriorities]) -> PrioritiesFile:
    """Read a priorities file without reading its tables."""
    reading = Reading()
    priorities, data = _read(path, kind, reading)
    reading.raise_faults()
    assert priorities is not None
    assert data is not None
    return PrioritiesFile(priorities, data, reading.terms)


def from_document(
    content: Mapping[str, Any],
    source: str,
    kind: type[Kind],
    terms: Terms,
    known_goals: Iterable[Goal] = (),
) -> Kind:
    """Build priorities from the output of `to_document`. `source` names the content in faults."""
    findings = Findings(terms=terms)
    settings = {name: value for name, value in content.items() if name not in ("version", "data")}
    priorities = Checker(kind, {(): source}, findings, known_goals).priorities(settings)
    findings.raise_faults()
    assert priorities is not None
    return priorities


def _read(
    path: Path, kind: type[Kind], reading: Reading
) -> tuple[Kind | None, dict[str, Any] | None]:
    """Read a file's priorities and its `data`. Either is None if it has a fault.

    `reading.terms` is set to the file's terms.
    """
    document, domain = read_with_parents(path, kind.domain, reading), kind.domain
    content = document.content
    with suppress(ValidationError):  # the checker reports it with the other settings
        reading.terms = Words.model_validate(content.get("words") or {}).over(reading.terms)
    checker = Checker(kind, document.lines, reading)
    data = checker.model(domain.data_model, content.pop("data", None) or {}, ("data",))
    for name in (data and data.columns) or ():
        if domain.roles.named(name) is None:
            offered = domain.roles_offered(reading.terms)
            checker.fault(("data", "columns", name), offered.complaint(name, reading.terms))
            data = None
    if priorities := checker.priorities(content):
        priorities._lines = document.lines
    if data is None:
        return priorities, None
    single = {
        name: files[0] for name in ("people", "places") if len(files := getattr(data, name)) == 1
    }
    return priorities, data.model_dump(exclude_none=True) | single
