"""summary.json, and the record that lets a run be repeated."""

import json
import math
import platform
from pathlib import Path
from typing import Any

import numpy as np
import ortools
import scipy
import yaml

from goalprog import __version__
from goalprog.cohort.reading import relative, with_paths
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.methods.stable import envious
from goalprog.priorities.loading import to_document
from goalprog.priorities.schema import FORMAT_VERSION
from goalprog.report import views
from goalprog.report.notes import notes, warnings
from goalprog.report.phrases import broken_rules
from goalprog.report.reasons import reason_text


def summary(assignment: Assignment) -> dict[str, Any]:
    problem, cohort = assignment.problem, assignment.problem.cohort
    goals = [
        {
            "goal": name,
            "rows": len(measure.labels),
            "missed": len(assignment.misses(measure)),
            "shortfall": assignment.shortfall(name),
            "value": assignment.value([name]),
        }
        for name, measure in problem.measures.items()
    ]
    relaxed = [
        {"goal": m.measure.name, "afsc": m.where, "shortfall": m.shortfall}
        for m in assignment.relaxed
    ]
    envy = envious(assignment)
    facts = {
        "version": FORMAT_VERSION,
        "name": problem.priorities.name,
        "method": problem.priorities.method,
        "status": assignment.status,
        "objective": assignment.objective,
        "levels": [
            {**level._asdict(), "goals": list(level.goals), "reason": reason_text(level.reason)}
            for level in assignment.levels
        ],
        "interrupted": assignment.interrupted,
        "seconds": round(assignment.seconds, 3),
        "cadets": len(cohort.cadets),
        "top_1": assignment.share_within(1),
        "top_3": assignment.share_within(3),
        **({} if envy is None else {"envious_cadets": len(envy)}),
        "unplaced": assignment.unplaced,
        "goals": goals,
        "misses": views.misses(assignment).records(),
        "relaxed": relaxed,
        "ineligible": assignment.ineligible,
        "violations": broken_rules(assignment.violations),
        "changes": None if cohort.published is None else views.changes(assignment).records(),
        "warnings": warnings(problem),
        "notes": notes(problem),
        "assignment_sha256": assignment.fingerprint,
        "inputs": dict(cohort.hashes),
        "priorities": to_document(problem.priorities, cohort.data),
        "normalised": problem.normalised,
        "versions": {
            "goalprog": __version__,
            "python": platform.python_version(),
            **{library.__name__: library.__version__ for library in (ortools, np, scipy)},
        },
    }
    return dict(problem.priorities.vocabulary.within(facts))


def to_json(content: dict[str, Any]) -> str:
    """Strict JSON, in which a bound that is not finite is null."""

    def finite(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: finite(item) for name, item in value.items()}
        if isinstance(value, list | tuple):
            return list(map(finite, value))
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return json.dumps(finite(content), indent=2) + "\n"


def resolved_yaml(problem: Problem, folder: Path) -> bytes:
    """A priorities file that repeats the run from within `folder`."""
    data = with_paths(problem.cohort.data, lambda table: relative(table, folder))
    return as_yaml(to_document(problem.priorities, data))


def as_yaml(document: dict[str, Any]) -> bytes:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return str(
        yaml.dump(document, Dumper=dumper, sort_keys=False, default_flow_style=None)
    ).encode()
