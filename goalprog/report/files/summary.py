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
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.methods.two_sided import blocking, envious
from goalprog.priorities.schema import FORMAT_VERSION
from goalprog.priorities.writing import to_document
from goalprog.reading.paths import relative, with_paths
from goalprog.report.files import views
from goalprog.report.wording.notes import notes, warnings
from goalprog.report.wording.phrases import broken_rules
from goalprog.report.wording.reasons import reason_text


def summary(assignment: Assignment) -> dict[str, Any]:
    problem, instance = assignment.problem, assignment.problem.instance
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
        views.row_record(miss.measure, miss.row) | {"shortfall": miss.shortfall}
        for miss in assignment.relaxed
    ]
    envy, terms = envious(assignment), problem.terms
    return {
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
        terms.key("people"): len(instance.people),
        "top_1": assignment.share_within(1),
        "top_3": assignment.share_within(3),
        **({} if envy is None else {terms.key("envious_people"): len(envy)}),
        **({} if (in_pairs := blocking(assignment)) is None else {"blocking": len(in_pairs)}),
        "unplaced": assignment.unplaced,
        "goals": goals,
        "misses": views.misses(assignment).records(),
        "relaxed": relaxed,
        "ineligible": assignment.ineligible,
        "violations": broken_rules(assignment.violations, terms),
        "changes": None if instance.published is None else views.changes(assignment).records(),
        "warnings": warnings(problem),
        "notes": notes(problem),
        "assignment_sha256": assignment.fingerprint,
        "inputs": dict(instance.hashes),
        "priorities": to_document(problem.priorities, problem.terms, instance.data),
        "normalised": problem.normalised,
        "versions": {
            "goalprog": __version__,
            "python": platform.python_version(),
            **{library.__name__: library.__version__ for library in (ortools, np, scipy)},
        },
    }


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
    data = with_paths(problem.instance.data, lambda table: relative(table, folder))
    return as_yaml(to_document(problem.priorities, problem.terms, data))


def as_yaml(document: dict[str, Any]) -> bytes:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return str(
        yaml.dump(document, Dumper=dumper, sort_keys=False, default_flow_style=None)
    ).encode()
