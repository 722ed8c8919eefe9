"""Read back what a saved run proved."""

import json
from pathlib import Path

from goalprog.errors import refuse
from goalprog.methods.outcome import LevelOutcome, Outcome
from goalprog.methods.problem import Problem
from goalprog.priorities.schema import FORMAT_VERSION
from goalprog.tables.limits import TABLE_BYTES
from goalprog.tables.text import Reading


def with_saved_proof(scored: Outcome, folder: Path, reading: Reading) -> Outcome:
    """Restore the method and the proofs of a results folder, if its files are as they were."""
    path = folder / "summary.json"
    if not path.is_file():
        return scored
    content = reading.read(path, TABLE_BYTES)
    try:
        saved = json.loads(content)
        if saved["version"] > FORMAT_VERSION:
            raise ValueError("it was written by a newer goalprog")
        levels = tuple(LevelOutcome(**level) for level in saved["levels"])
        priorities = scored.problem.priorities.replace(method=saved["method"])
        tables = {sha for name, sha in saved["inputs"].items() if not is_priorities(Path(name))}
        unchanged = saved["assignment_sha256"] == scored.fingerprint
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise refuse(path, f"this summary cannot be read: {error}") from None
    if not (unchanged and tables <= set(scored.problem.cohort.hashes.values())):
        reading.note(f"{folder} or its tables have changed since that run, so it is only scored.")
        return scored
    any_degree = priorities.method in ("classic", "original")
    as_solved = Problem(scored.problem.cohort, priorities, {}, (), any_degree)
    return Outcome(as_solved, scored.assignment, levels)


def is_priorities(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")
