"""Read back what a saved run proved."""

import json
from dataclasses import replace
from pathlib import Path

from goalprog.errors import refuse
from goalprog.methods.outcome import LevelOutcome, Outcome
from goalprog.priorities.schema import FORMAT_VERSION
from goalprog.tables.limits import TABLE_BYTES
from goalprog.tables.text import Reading


def with_saved_proof(scored: Outcome, folder: Path, reading: Reading) -> Outcome:
    """Restore the method and the proofs of a results folder, if its files are as they were."""
    path = folder / "summary.json"
    if not path.is_file():
        return scored
    try:
        saved = json.loads(reading.read(path, TABLE_BYTES))
        if saved["version"] > FORMAT_VERSION:
            raise refuse(path, "this was written by a newer goalprog")
        levels = tuple(
            LevelOutcome(**{**level, "goals": tuple(level["goals"])}) for level in saved["levels"]
        )
        priorities = scored.problem.priorities.replace(method=saved["method"])
        tables = {
            digest
            for name, digest in saved["inputs"].items()
            if not name.lower().endswith(("yaml", "yml"))
        }
        unchanged = saved["assignment_sha256"] == scored.fingerprint
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise refuse(path, f"this is not a summary that can be read ({error})") from None
    if not (unchanged and tables & set(scored.problem.cohort.hashes.values()) == tables):
        reading.note(f"{folder} or its tables have changed since that run, so it is only scored.")
        return scored
    problem = replace(
        scored.problem,
        priorities=priorities,
        any_degree=priorities.method in ("classic", "original"),
    )
    return Outcome(replace(problem, measures={}, plans=()), scored.assignment, levels)
