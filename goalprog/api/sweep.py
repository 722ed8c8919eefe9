"""Solve many variations."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

from goalprog.airforce.priorities import Priorities
from goalprog.analysis.sweep.journal import Journal
from goalprog.analysis.sweep.running import Runner
from goalprog.analysis.sweep.scenarios import scenarios
from goalprog.api.call import calling
from goalprog.compat.cohort import Cohort
from goalprog.methods.problem import Problem
from goalprog.progress import Listener
from goalprog.report.answers import sweep as report
from goalprog.report.answers.analysis import Analysis

_MOST_WORKERS = 8
"""By default. Each holds a whole model in memory."""


def sweep(
    cohort: Cohort,
    priorities: Priorities,
    *,
    orders: Sequence[str | int] = (),
    vary: Mapping[str, object] | None = None,
    workers: int | None = None,
    dask: str | None = None,
    journal: str | Path | None = None,
    progress: Listener | None = None,
) -> Analysis:
    """Solve every order of some levels, with every combination of some settings' values.

    Args:
        cohort: The people and the places.
        priorities: What each scenario is a variation of.
        orders: The levels to put in every order, each by its number or by one of its goals.
        vary: Settings and their values, as in `{"target.penalty": [25, 75]}`.
        workers: How many local processes to use. By default one for each core, up to 8.
        dask: The address of a Dask scheduler to run on instead.
        journal: A folder that keeps each finished scenario, from which a later call resumes.
        progress: Is called as each scenario ends.
    """
    varied = {setting: _texts(values) for setting, values in (vary or {}).items()}
    terms = priorities.words.over(cohort.terms)
    planned = scenarios(priorities, terms, list(map(str, orders)), varied)
    with calling(progress) as call:
        problem, announce = (
            Problem.of(cohort, priorities),
            call.announcing(partial(report.progress, terms)),
        )
        kept = None if journal is None else Journal(Path(journal), problem.instance)
        runner = Runner(problem, planned, kept, announce)
        found = runner.run(workers or min(os.cpu_count() or 1, _MOST_WORKERS), dask, call.clock)
        call.announcing(report.effort)(found)
        if len(found.failures) == len(planned):
            raise next(iter(found.failures.values()))
        return report.present(found, planned)


def _texts(values: object) -> list[str]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(map(str, values))
    return [str(values)]
