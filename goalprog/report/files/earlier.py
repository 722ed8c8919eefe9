"""Tell whether a folder's files came from the same inputs as the files that will replace them."""

import json
import posixpath
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from goalprog.priorities.loading import is_priorities
from goalprog.reading.paths import names_a_table, with_paths
from goalprog.report.files.summary import as_yaml


def record_in(path: Path) -> dict[str, Any]:
    """The content of a JSON summary, or {} if the file is missing or goalprog did not write it."""
    with suppress(OSError, ValueError, RecursionError):
        content = json.loads(path.read_bytes())
        if isinstance(content, dict) and isinstance(content.get("inputs"), dict):
            return content
    return {}


def same_tables(then: Mapping[str, Any], now: Mapping[str, Any]) -> bool:
    def tables(record: Mapping[str, Any]) -> list[str]:
        inputs = record["inputs"].items()
        return sorted(str(sha) for name, sha in inputs if not is_priorities(Path(name)))

    return bool(then) and tables(then) == tables(now)


def same_run(then: Mapping[str, Any], now: Mapping[str, Any]) -> bool:
    """Whether two summaries have the same tables and priorities, and `now` loses no proof.

    It is False if `then` was proven optimal and `now` is not.
    """

    def settings(record: Mapping[str, Any]) -> Any:
        document = json.loads(json.dumps(record["priorities"]))
        reading = {
            name: value for name, value in document["data"].items() if not names_a_table(name)
        }
        return document | {"data": reading, "solver": document["solver"]["gap"]}

    with suppress(KeyError, TypeError, AttributeError):
        no_worse = now["status"] == "optimal" or then["status"] != "optimal"
        return same_tables(then, now) and settings(then) == settings(now) and no_worse
    return False


def point_back(kept: Path) -> None:
    """Rewrite the table paths in resolved.yaml after its run was moved two folders deeper."""
    file = kept / "resolved.yaml"
    with suppress(OSError, yaml.YAMLError, KeyError, TypeError, AttributeError):
        document = yaml.safe_load(file.read_bytes())
        document["data"] = with_paths(document["data"], lambda path: posixpath.join("../..", path))
        file.write_bytes(as_yaml(document))
