"""A second opinion on a results folder, for somebody who does not trust the run."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from goalprog.audit.figures import discrepancies, recomputed
from goalprog.audit.findings import Audit, Check, LevelCheck
from goalprog.audit.proofs import prove_again
from goalprog.audit.saved import Saved, is_priorities
from goalprog.clock import Clock
from goalprog.engine.export import FORMS, export_pass
from goalprog.engine.levels import Observer, Pass
from goalprog.errors import InputError
from goalprog.methods.outcome import Outcome
from goalprog.methods.replay import Round, rounds_of
from goalprog.priorities.loading import read_priorities, to_document
from goalprog.priorities.schema import Priorities
from goalprog.tables.limits import TABLE_BYTES
from goalprog.tables.text import Reading
from goalprog.tables.view import View
from goalprog.words import listing, plural


class Verification:
    def __init__(self, saved: Saved, clock: Clock) -> None:
        self.saved, self.clock = saved, clock
        self.rounds: list[Round] = []
        self.passes: list[Pass] = []

    def run(
        self,
        announce: Callable[[Check | LevelCheck], None] = lambda line: None,
        observe: Observer | None = None,
    ) -> Audit:
        """The checks that need no solver come first, and the first that fails ends the audit."""
        checks, levels, record = [], [], self.saved.record
        for check in self._checks():
            announce(check)
            checks.append(check)
            if check.verdict == "refuted":
                skipped = [
                    LevelCheck(k, level.goals, "unconfirmed", "not reached", level.best)
                    for k, level in enumerate(record.levels, 1)
                ]
                return Audit(checks, skipped, [])
        claimed, plain_gap = record.level_outcomes, record.from_first_release
        for level, done in prove_again(self.rounds, claimed, plain_gap, self.clock, observe):
            announce(level)
            levels.append(level)
            self.passes.append(done)
        return Audit(checks, levels, list(self._notes()))

    def _checks(self) -> Iterator[Check]:
        saved = self.saved
        faults = [f"{table} has changed since the run" for table in saved.changed_tables]
        resolved, _ = saved.resolved
        repeated_in_place = self._is_an_input(saved.folder / "resolved.yaml")
        if not repeated_in_place and (keys := _differing(resolved, saved.priorities)):
            faults.append(f"resolved.yaml and summary.json differ on {listing(keys)}")
        yield _check("inputs", faults, f"{plural(len(saved.tables), 'table')} as they were hashed")

        problem = saved.problem(self.clock)
        try:
            claimed = saved.outcome(problem)
        except InputError as error:
            yield _check("assignment", str(error).splitlines(), "")
            return
        changed = claimed.fingerprint != saved.record.assignment_sha256
        faults = ["assignments.csv was changed after the run"] * changed
        yield _check("assignment", faults, f"{plural(len(claimed.assignment), 'cadet')} as hashed")

        outcome = recomputed(claimed)
        faults = outcome.violations or self._broken_in_a_round(outcome)
        yield _check("hard rules", faults, "all are met")
        try:
            faults = list(discrepancies(saved, outcome))
        except InputError as error:
            faults = str(error).splitlines()
        yield _check("figures", faults, "all follow from the assignment")

    def _broken_in_a_round(self, outcome: Outcome) -> list[str]:
        self.rounds = rounds_of(outcome)
        return [
            f"pass {k} breaks {rule.name}"
            for k, own in enumerate(self.rounds, 1)
            for rule in own.formulation.rules
            if rule.standing(own.assignment).shortfall.any()
        ]

    def _is_an_input(self, path: Path) -> bool:
        reading = Reading()
        reading.read(path, TABLE_BYTES)
        return set(reading.hashes.values()) <= set(self.saved.record.inputs.values())

    def _notes(self) -> Iterator[str]:
        saved, record = self.saved, self.saved.record
        if record.from_first_release:
            yield "The run is from goalprog 0.1.0, so its gap is taken as purely relative."
        if saved.priorities.normalise:
            yield "The normalised weights are taken as given, and not proven again."
        for number, file in enumerate(self._priorities_files()):
            if not file.is_file():
                yield f"{file.name} was not found, so the priorities are those in resolved.yaml."
            elif not self._is_an_input(file):
                yield f"{file} has changed since the run, which had those in resolved.yaml."
            elif number == 0:
                with suppress(InputError):  # what it extends is gone, which gets its own note
                    if keys := _differing(read_priorities(file)[0], saved.priorities):
                        yield f"The run's priorities differ from {file} on {listing(keys)}."

    def _priorities_files(self) -> list[Path]:
        """Each where it would be if it was moved together with the cadet table."""
        inputs, now = self.saved.record.inputs, self.saved.tables["cadets"].file
        then = next((Path(name) for name in inputs if Path(name).name == now.name), now)
        moved = (os.path.relpath(name, then.parent) for name in inputs if is_priorities(Path(name)))
        return [Path(os.path.normpath(now.parent / name)) for name in moved]

    def exports(self) -> dict[str, bytes]:
        """Each pass as LP and MPS, and a key to their columns."""
        files, passes, key = {}, enumerate(self.passes, 1), []
        for own in self.rounds if self.passes else []:
            start, cohort = own.formulation.start().stage, own.formulation.problem.cohort
            numbers = []
            for _, (number, done) in zip(own.claims, passes, strict=False):
                numbers.append(number)
                for form in FORMS:
                    files[f"pass-{number}.{form}"] = export_pass(start, done, form).encode()
            pairs = enumerate(zip(*(side.tolist() for side in own.formulation.pairs), strict=True))
            key += [
                [numbers[0], numbers[-1], f"x{j}", cohort.cadets.ids[c], cohort.code(a)]
                for j, (c, a) in pairs
            ]
        header = ["first_pass", "last_pass", "column", "cadet", "afsc"]
        return files and files | {"columns.csv": View("Columns", header, key).csv()}


def _check(name: str, faults: list[str], otherwise: str) -> Check:
    if not faults:
        return Check(name, "confirmed", otherwise)
    more = f"; and {len(faults) - 3:,} more" * (len(faults) > 3)
    return Check(name, "refuted", "; ".join(faults[:3]) + more)


def _differing(one: Priorities, other: Priorities) -> list[str]:
    """The settings on which they differ, leaving out those that change no optimum."""
    first, second = (to_document(own) | {"solver": own.solver.gap} for own in (one, other))
    names = {"solver": "the gap"}
    return [names.get(name, name) for name in first if first[name] != second[name]]
