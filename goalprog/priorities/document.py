"""Read YAML as it is typed by hand, remembering the line of every value.

Scalars stay text, and the schema says what they mean. So `7e-5` can be a number while the ids
`62E1` and `007` stay as they were written, and no tag is ever acted on.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from goalprog.errors import InputError, refuse
from goalprog.priorities.schema import KeyPath
from goalprog.tables import limits
from goalprog.tables.text import Reading
from goalprog.words import key

_STANDARD_TAG = "tag:yaml.org,2002:"
_PLAIN_TAGS = {"map", "seq", "str", "int", "float", "bool", "null", "timestamp", "value", "merge"}
_KEYED_BY_DATA = {"penalty", "reward", "limit", "at_least", "at_most", "count", "share"}
"""Goal options whose keys are names of places or columns, and so are not normalised."""


@dataclass
class Document:
    content: dict[str, Any]
    lines: dict[KeyPath, str]
    """The file and the line of each value."""
    blanks: set[KeyPath] = field(default_factory=set)
    """The keys that have no value written after them, as opposed to an explicit `null`."""


def read_document(path: Path, reading: Reading) -> Document:
    text = reading.decode(reading.read(path, limits.YAML_BYTES), path)
    text = text.replace("\xa0", " ").replace("\r\r\n", "\n")
    root = _compose_with_tabs(text, path) if "\t" in text else _compose(text, path)
    if not isinstance(root, yaml.MappingNode):
        raise refuse(path, "expected a priorities file, with keys such as data and goals")
    walk = _Walk(path, reading)
    return Document(walk.value(root, ()), walk.lines, walk.blanks)


def _compose_with_tabs(text: str, path: Path) -> yaml.Node | None:
    """Parse YAML that contains tabs, which YAML forbids, by expanding them to spaces.

    Widths of 2, 4 and 8 are tried, and every width that parses must give the same content.
    """
    roots, errors = {}, []
    for width in (2, 4, 8):
        try:
            root = _compose(text.expandtabs(width), path)
            meaning = root and _Walk(path, Reading()).value(root, ())
            roots["".join(repr(meaning).split())] = root
        except InputError as error:
            errors.append(error)
    if len(roots) > 1:
        line = text[: text.index("\t")].count("\n") + 1
        cause = "tabs and spaces are mixed so that the nesting is unclear; indent with spaces"
        raise refuse(f"{path}, line {line}", cause)
    if not roots:
        raise errors[0]
    return roots.popitem()[1]


def _compose(text: str, path: Path) -> yaml.Node | None:
    try:
        _check_depth(text, path)
        root: yaml.Node | None = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        marks: list[Any] = [mark for mark in (error.context_mark, error.problem_mark) if mark]
        context = f" ({error.context} on line {marks[0].line + 1})" if error.context_mark else ""
        place = f"{path}, line {marks[-1].line + 1}" if marks else path
        raise refuse(place, f"this is not valid YAML: {error.problem}{context}") from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        raise refuse(path, f"this is not valid YAML: {str(error).splitlines()[0]}") from None
    return root


def _check_depth(text: str, path: Path) -> None:
    """Refuse YAML that is nested too deeply. It runs before `yaml.compose`, which recurses."""
    depth = 0
    event: Any
    for event in yaml.parse(text, yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        if depth > limits.YAML_DEPTH:
            raise _too_deep(f"{path}, line {event.start_mark.line + 1}")
        depth -= isinstance(event, yaml.CollectionEndEvent)


def _too_deep(place: str) -> Exception:
    return refuse(place, f"this is nested more than the limit of {limits.YAML_DEPTH} deep")


@dataclass
class _Walk:
    path: Path
    reading: Reading
    lines: dict[KeyPath, str] = field(default_factory=dict)
    blanks: set[KeyPath] = field(default_factory=set)
    visited: int = 0

    def line_of(self, node: yaml.Node) -> str:
        return f"{self.path}, line {node.start_mark.line + 1}"

    def value(self, node: yaml.Node, at: KeyPath, depth: int = 0) -> Any:
        self.visited += 1
        if self.visited > limits.YAML_VALUES:
            cause = f"with its aliases written out it has over {limits.YAML_VALUES:,} values"
            raise refuse(self.path, cause)
        if depth > limits.YAML_DEPTH:
            raise _too_deep(self.line_of(node))
        tag = node.tag.removeprefix(_STANDARD_TAG)
        if tag not in _PLAIN_TAGS:
            raise refuse(self.line_of(node), f"the tag {tag} is not accepted")
        self.lines.setdefault(at, self.line_of(node))
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, at, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, (*at, i), depth + 1) for i, item in enumerate(node.value)]
        if not node.value:
            self.blanks.add(at)
        return None if tag == "null" else node.value.strip()

    def _mapping(self, node: yaml.MappingNode, at: KeyPath, depth: int) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        first_lines: dict[str, int] = {}
        merged: list[yaml.Node] = []
        for name_node, value_node in node.value:
            if not isinstance(name_node, yaml.ScalarNode):
                raise refuse(self.line_of(name_node), "a key must be a name")
            if name_node.value == "<<":
                merged += (
                    value_node.value if isinstance(value_node, yaml.SequenceNode) else [value_node]
                )
                continue
            name = name_node.value.strip() if at == ("pins",) else key(name_node.value)
            if name in first_lines:
                cause = f"{name_node.value} is repeated from line {first_lines[name]}"
                self.reading.fault(self.line_of(name_node), cause, "repeated key")
                continue
            first_lines[name] = name_node.start_mark.line + 1
            if at == ("targets",) or (len(at) == 3 and at[-1] in _KEYED_BY_DATA):
                name = name_node.value
            self.lines.setdefault((*at, name), self.line_of(name_node))
            entries[name] = self.value(value_node, (*at, name), depth)
        for other in merged:
            if not isinstance(other, yaml.MappingNode):
                raise refuse(self.line_of(other), "only a map can be merged with <<")
            entries |= {k: v for k, v in self.value(other, at, depth).items() if k not in entries}
        return entries
