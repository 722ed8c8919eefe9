"""Turn the arguments of `compare` into labelled assignments."""

from collections.abc import Sequence
from pathlib import Path

from goalprog.analysis.audit.saved import with_saved_proof
from goalprog.analysis.comparison import Comparison, methods_for, yardstick
from goalprog.api.call import calling
from goalprog.api.solve import solve
from goalprog.cli.job import Job
from goalprog.cohort.assignments import read_assignment
from goalprog.errors import ConflictError, NoAssignmentError, refuse
from goalprog.methods.assignment import Assignment
from goalprog.priorities.loading import is_priorities
from goalprog.report.result import assignment_of
from goalprog.tables.text import Reading


def gather(
    work: Job, paths: Sequence[Path], backend: str | None, time_limit: float | None
) -> tuple[Comparison, set[str]]:
    """Everything is read before anything is solved, so that a bad file costs no wait.

    Also returns the files that were read.
    """
    labelled = dict(zip(_labels(paths), paths, strict=True))
    runs = {
        label: work.load(path, None, backend, time_limit)
        for label, path in labelled.items()
        if is_priorities(path)
    }
    cohort, priorities = next(iter(runs.values())) if runs else work.load(_saved_priorities(paths))
    with calling() as call:
        problem, reading = yardstick(cohort, priorities, call.clock), Reading()
    assignments = {}
    for label in (label for label in labelled if label not in runs):
        scored = Assignment.scored(problem, read_assignment(labelled[label], cohort, reading))
        assignments[label] = with_saved_proof(scored, labelled[label], reading)
    read = {
        *reading.hashes,
        *cohort.hashes,
        *(name for own, _ in runs.values() for name in own.hashes),
    }
    work.tell(reading.notes, reading.warnings)

    order = list(labelled)
    if len(paths) == 1 and runs:
        runs = {
            method: (cohort, priorities.replace(method=method)) for method in methods_for(problem)
        }
        order = list(runs)
    failures: dict[str, Exception] = {}
    for label, inputs in runs.items():
        try:
            if not work.clock.interrupted:
                assignments[label] = assignment_of(work.assign(solve, *inputs))
        except (ConflictError, NoAssignmentError) as error:
            failures[label] = error
    if not assignments:
        raise next(iter(failures.values()), NoAssignmentError())
    ordered = {label: assignments[label] for label in order if label in assignments}
    return Comparison.of(problem, ordered, failures), read


def _saved_priorities(paths: Sequence[Path]) -> Path:
    for path in paths:
        if (resolved := path / "resolved.yaml").exists():
            return resolved
    raise refuse(
        paths[0], "give a priorities file or a results folder, to measure the assignments by"
    )


def _labels(paths: Sequence[Path]) -> list[str]:
    """The shortest names that tell the paths apart."""
    for name in (lambda p: p.stem, lambda p: p.name, lambda p: f"{p.parent.name}/{p.name}", str):
        if len(set(labels := [name(path) for path in paths])) == len(paths):
            return labels
    return [f"{path.stem} ({place})" for place, path in enumerate(paths, 1)]
