"""Audit a results folder: check its files, and prove its levels again."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from goalprog.analysis.audit.figures import discrepancies, recomputed
from goalprog.analysis.audit.findings import Audit, Check, Finding, LevelCheck
from goalprog.analysis.audit.proofs import prove_again
from goalprog.analysis.audit.saved import Saved
from goalprog.clock import Clock
from goalprog.errors import InputError
from goalprog.goals.builtin.sizes import SizeLimit
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.methods.replay import Round
from goalprog.methods.watching import Watcher
from goalprog.priorities.loading import is_priorities, read_priorities
from goalprog.priorities.schema import BasePriorities
from goalprog.priorities.writing import to_document
from goalprog.reading.paths import path_from
from goalprog.tables.view import View
from goalprog.terms import Terms

Writer: TypeAlias = Callable[[Assignment], tuple[dict[str, Any], Mapping[str, View]]]
"""Gives the summary and the tables that a run would write for an assignment."""


def audit(
    saved: Saved[Any],
    writer: Writer,
    clock: Clock,
    announce: Callable[[Check | LevelCheck], None],
    watch: Watcher | None = None,
) -> Audit:
    """Check a saved run's files, and then prove each of its levels again.

    The checks that need no solver come first, and the first that fails ends the audit.
    """
    checks, levels, rounds = [], [], list[Round]()
    for check in _checks(saved, writer, rounds, clock):
        announce(check)
        checks.append(check)
        if check.faults:
            skipped = [
                LevelCheck(k, level.goals, "unconfirmed", Finding("not_reached"), level.best)
                for k, level in enumerate(saved.record.levels, 1)
            ]
            return Audit(checks, skipped)
    notes = list(_notes(saved))
    for found in prove_again(rounds, saved.record, clock, watch) if rounds else ():
        if isinstance(found, Finding):
            notes.append(found)
        else:
            if rounds[-1].formulation.problem.without_rules(found.goals) or found.level is None:
                announce(found)
            levels.append(found)
    return Audit(checks, levels, notes, rounds)


def _checks(
    saved: Saved[Any], writer: Writer, rounds: list[Round], clock: Clock
) -> Iterator[Check]:
    """Yield the checks that need no solver. Each assumes that the earlier checks passed.

    As a side effect, the run's rounds are appended to `rounds`.
    """
    faults = [Finding("changed_table", table=table) for table in saved.changed_tables]
    settings = _differing(saved.resolved.priorities, saved.priorities, saved.terms)
    if settings and not saved.was_an_input(saved.folder / "resolved.yaml"):  # a rerun in place
        faults.append(Finding("changed_settings", settings=settings))
    yield Check("inputs", faults)

    problem = saved.problem(clock)
    try:
        claimed = saved.assignment(problem)
    except InputError as error:
        yield Check("assignment", _unreadable(error))
        return
    changed = claimed.fingerprint != saved.record.assignment_sha256
    yield Check("assignment", [Finding("changed_assignment")] * changed)

    assignment = recomputed(claimed)
    if not assignment.was_optimised:
        as_then = _with_capacities_alone(problem) if saved.record.kept_no_group_limits else problem
        differing = len(
            problem.method.solve(as_then, clock, None, None).placed_otherwise(assignment)
        )
        yield Check("stability", [Finding("not_stable", count=differing)] * bool(differing))
    elif any(assignment.violations):
        yield Check("hard rules", [Finding("violations", violations=assignment.violations)])
        return
    else:
        rounds += problem.method.rounds(assignment)
        broken = [
            Finding("broken_in_pass", number=k, rule=rule.name)
            for k, solved in enumerate(rounds, 1)
            for rule in solved.formulation.rules
            if rule.attainment(solved.chosen).shortfall.any()
        ]
        yield Check("hard rules", broken)
    try:
        faults = list(discrepancies(saved, problem.instance.reader, *writer(assignment)))
    except InputError as error:
        faults = _unreadable(error)
    yield Check("figures", faults)


def _with_capacities_alone(problem: Problem) -> Problem:
    limits = {name: it for name, it in problem.measures.items() if isinstance(it.goal, SizeLimit)}
    return replace(
        problem, measures={name: replace(it, hard=False) for name, it in limits.items()}, levels=()
    )


def _unreadable(error: InputError) -> list[Finding]:
    return [Finding("unreadable", place=fault.place, cause=fault.cause) for fault in error.faults]


def _notes(saved: Saved[Any]) -> Iterator[Finding]:
    if saved.record.from_first_release:
        yield Finding("first_release")
    if not saved.priorities.solution_method.optimises and dict(saved.record).get("violations"):
        yield Finding("stable_breaks_rules")
    if saved.priorities.normalise:
        yield Finding("normalised")
    for number, file in enumerate(_priorities_files(saved)):
        if not file.is_file():
            yield Finding("priorities_missing", file=file.name)
        elif not saved.was_an_input(file):
            yield Finding("priorities_changed", file=file)
        elif number == 0:
            with suppress(InputError):  # a missing parent file gets a separate note
                if settings := _differing(
                    read_priorities(file, saved.kind).priorities, saved.priorities, saved.terms
                ):
                    yield Finding("priorities_differ", file=file, settings=settings)


def _priorities_files(saved: Saved[Any]) -> list[Path]:
    """The paths of the run's priorities files, assuming they moved with the table of people."""
    inputs, now = saved.record.inputs, next(iter(saved.tables.values())).file
    then = next((Path(name) for name in inputs if Path(name).name == now.name), now)
    moved = (path_from(then.parent, name) for name in inputs if is_priorities(Path(name)))
    return [Path(os.path.normpath(now.parent / name)) for name in moved]


def _differing(one: BasePriorities, other: BasePriorities, terms: Terms) -> list[str]:
    """The names of the settings that differ. Solver settings other than the gap are ignored."""
    first, second = (
        to_document(it, terms) | {"solver": None, "gap": it.solver.gap} for it in (one, other)
    )
    return [name for name in first | second if first.get(name) != second.get(name)]
