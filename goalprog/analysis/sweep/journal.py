"""A folder with a file for each finished scenario, from which a later sweep resumes."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from goalprog import __version__
from goalprog.analysis.sweep.scenarios import Scenario
from goalprog.analysis.sweep.tasks import ScenarioResult
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import Pairs
from goalprog.priorities.writing import to_document
from goalprog.reading.paths import with_paths
from goalprog.tables.cells import ANSWERS
from goalprog.tables.saving import save_files


@dataclass(frozen=True)
class Journal:
    folder: Path
    instance: Instance

    def keep(self, scenarios: Iterable[Scenario], result: ScenarioResult) -> None:
        pairs = [result.chosen.person.tolist(), result.chosen.place.tolist()]
        record = json.dumps({"status": result.status, "pairs": pairs}).encode()
        save_files(
            self.folder, {self._file(scenario, __version__): record for scenario in scenarios}
        )

    def recall(self, scenario: Scenario) -> ScenarioResult | None:
        """The saved result of a scenario, or None if there is none or its file is damaged."""
        for version in [__version__, *["0.2.0"] * self._means_what_it_did(scenario)]:
            with suppress(OSError, ValueError, KeyError, TypeError):
                record = json.loads((self.folder / self._file(scenario, version)).read_bytes())
                chosen = (
                    Pairs.set_of(*record["pairs"])
                    if "pairs" in record
                    else Pairs.one_each(record["assignment"])
                )
                if len(record.get("assignment", self.instance.people)) == len(self.instance.people):
                    return ScenarioResult(chosen, record["status"])
        return None

    def _file(self, scenario: Scenario, version: str) -> str:
        """The name of a scenario's file: a hash of its settings, the inputs and the version."""
        data = with_paths(self.instance.data, os.path.basename)
        document = to_document(scenario.priorities, self.instance.terms, data) | {"name": None}
        identity = json.dumps(
            [document, sorted(self.instance.hashes.values()), version], sort_keys=True
        )
        return f"{hashlib.sha256(identity.encode()).hexdigest()[:20]}.json"

    def _means_what_it_did(self, scenario: Scenario) -> bool:
        """Whether a result that release 0.2.0 saved for this scenario is still valid.

        That release wasted tolerance, had no requirements, and treated `F` and `N` as equal values.
        """
        priorities = scenario.priorities
        texts = (text for goal in priorities.goals for text in _texts_in(goal.model_dump()))
        has_tolerance = any(level.tolerance for level in priorities.levels)
        return not (
            has_tolerance
            or self.instance.requirements
            or any(text.casefold() in ANSWERS for text in texts)
        )


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    for part in (
        value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else ()
    ):
        yield from _texts_in(part)
