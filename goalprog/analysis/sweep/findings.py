"""What a sweep shows: which outcomes are distinct, which are dominated, and who never moves."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from goalprog.analysis.sweep.tasks import Solved
from goalprog.exact import total
from goalprog.methods.outcome import Outcome
from goalprog.methods.problem import Problem
from goalprog.tables.view import View
from goalprog.words import plural


@dataclass(frozen=True, eq=False)
class Sweep:
    problem: Problem
    results: Mapping[str, Solved | str | None]
    """By scenario: text says why one failed, and None is one that was not run."""

    @property
    def solved(self) -> dict[str, Solved]:
        return {name: result for name, result in self.results.items() if isinstance(result, Solved)}

    @property
    def not_run(self) -> list[str]:
        return [name for name, result in self.results.items() if result is None]

    @cached_property
    def table(self) -> View:
        """Outcomes are told apart by each goal's unweighted total, since the weights may vary."""
        goals, outcomes = self.problem.goals, {}
        for name, solved in self.solved.items():
            outcome = Outcome(self.problem, solved.assignment, ())
            totals = tuple(
                total(outcome.standings[goal.name].achieved)
                if goal.form == "objective"
                else outcome.shortfall(goal.name)
                for goal in goals
            )
            outcomes[name] = totals, [round(outcome.share_within(k), 4) for k in (1, 3)]
        distinct = list(dict.fromkeys(totals for totals, _ in outcomes.values()))
        signs = [1 if goal.form == "objective" else -1 for goal in goals]
        merit = np.reshape(distinct, (len(distinct), len(goals))) * signs
        best = [int((merit >= own).all(axis=1).sum()) == 1 for own in merit]

        rows: list[list[Any]] = []
        for name, result in self.results.items():
            if not isinstance(result, Solved):
                rows.append([name, "failed" if result else "not run", *[None] * (len(goals) + 4)])
            else:
                totals, shares = outcomes[name]
                kind = distinct.index(totals)
                rows.append([name, result.status, kind + 1, best[kind], *shares, *totals])
        header = ["scenario", "status", "outcome", "non_dominated", "top_1", "top_3"]
        return View("Scenarios", header + [goal.name for goal in goals], rows)

    def brief(self) -> View:
        """The table with only the goals on which the scenarios differ."""
        header, rows = self.table.header, self.table.rows
        kept = [
            k for k in range(len(header)) if k < 6 or len({row[k] for row in rows} - {None}) > 1
        ]
        return View(
            "Scenarios, and the totals on which they differ",
            [header[k] for k in kept],
            [[row[k] for k in kept] for row in rows],
        )

    def stable(self) -> View:
        cohort, assignments = self.problem.cohort, [s.assignment for s in self.solved.values()]
        same = np.flatnonzero(np.ptp(assignments, axis=0) == 0).tolist() if assignments else []
        rows = [[cohort.cadets.ids[cadet], cohort.code(assignments[0][cadet])] for cadet in same]
        return View("Cadets with the same AFSC in every scenario", ["cadet", "afsc"], rows)

    def sentences(self) -> list[str]:
        kinds = {row[2]: row[3] for row in self.table.rows if row[2]}
        lines = [
            f"{plural(len(self.solved), 'solved scenario')} gave "
            f"{plural(len(kinds), 'distinct outcome')}, "
            f"{sum(kinds.values())} of them non-dominated.",
            f"{len(self.stable().rows):,} of {len(self.problem.cohort.cadets):,} cadets "
            "get the same AFSC in all of them.",
        ]
        lines += [
            f"{name} failed: {why}" for name, why in self.results.items() if isinstance(why, str)
        ]
        if self.not_run:
            left = plural(len(self.not_run), "scenario")
            lines.append(f"The sweep stopped with {left} not run. The same command resumes it.")
        return lines

    def summary(self) -> dict[str, Any]:
        return {
            "scenarios": self.table.records(),
            "failures": {name: why for name, why in self.results.items() if isinstance(why, str)},
            "not_run": self.not_run,
            "stable": self.stable().records(),
        }
