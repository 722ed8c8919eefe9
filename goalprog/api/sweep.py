"""Solve many variations."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from goalprog.analysis.sweep.running import Runner
from goalprog.analysis.sweep.scenarios import scenarios
from goalprog.api.call import calling
from goalprog.cohort.cohort import Cohort
from goalprog.methods.problem import Problem
from goalprog.priorities.schema import Priorities
from goalprog.progress import Listener
from goalprog.report import sweep as report
from goalprog.report.analysis import Analysis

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

    It runs on local processes, or on the Dask scheduler at the address `dask`. Finished scenarios
    are kept in the folder `journal`, if one is given, and a later call resumes from there.
    """
    varied = {setting: _texts(values) for setting, values in (vary or {}).items()}
    planned = scenarios(priorities, list(map(str, orders)), varied)
    with calling(progress, priorities) as call:
        folder, announce = (
            None if journal is None else Path(journal),
            call.announcing(report.progress),
        )
        runner = Runner(Problem.of(cohort, priorities), planned, folder, announce)
        found = runner.run(workers or min(os.cpu_count() or 1, _MOST_WORKERS), dask, call.clock)
        call.announcing(report.effort)(found)
        if len(found.failures) == len(planned):
            raise next(iter(found.failures.values()))
        return report.present(found, planned)


def _texts(values: object) -> list[str]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(map(str, values))
    return [str(values)]
