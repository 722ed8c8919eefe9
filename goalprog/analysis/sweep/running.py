"""Run a sweep's tasks on local processes or on a Dask cluster, keeping each result as it comes."""

import json
from collections.abc import Callable, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Future,
    wait,
)
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from goalprog.analysis.sweep.pools import Pool, dask, local
from goalprog.analysis.sweep.scenarios import Scenario
from goalprog.analysis.sweep.tasks import Solved, Task, perform, task_tree
from goalprog.clock import Clock
from goalprog.cohort.model import Cohort
from goalprog.engine.levels import Descent
from goalprog.errors import ClusterError
from goalprog.tables.saving import save_files

_POLL = 0.2
"""Seconds between looks at the clock and the pool."""


class _Job(NamedTuple):
    task: Task
    parent: Descent | None
    alone: bool = False
    """Run with nothing else, to see whether it is the one that kills its worker."""


@dataclass
class Runner:
    cohort: Cohort
    journal: Path
    """A folder with a file for each finished scenario, from which a later sweep resumes."""
    workers: int
    address: str | None = None
    announce: Callable[[Scenario, Solved | str], None] = lambda scenario, result: None
    results: dict[str, Solved | str] = field(default_factory=dict)
    """By scenario. Text says why one failed."""
    errors: list[BaseException] = field(default_factory=list)
    solves: int = 0
    resumed: int = 0
    lost: str = ""
    """What became of the cluster, if it went away before the end."""

    def run(self, scenarios: Sequence[Scenario], clock: Clock) -> None:
        for scenario in scenarios:
            self._recall(scenario)
        self.resumed = len(self.results)
        unsolved = [scenario for scenario in scenarios if scenario.name not in self.results]
        waiting = [_Job(task, None) for task in reversed(task_tree(self.cohort, unsolved))]
        while waiting and not clock.expired:  # a worker that dies takes its pool with it
            try:
                with dask(self.address) if self.address else local(self.workers) as pool:
                    self._drain(pool, waiting, clock)
            except ClusterError as error:
                self.lost = str(error)
                return

    def _drain(self, pool: Pool, waiting: list[_Job], clock: Clock) -> None:
        """Depth first, so that few part-solved models are in memory at once."""
        running: dict[Future[Solved], _Job] = {}
        try:
            while (waiting or running) and not clock.expired:
                while waiting and len(running) < pool.slots:
                    if running and any(job.alone for job in [waiting[-1], *running.values()]):
                        break
                    task, parent, _ = waiting[-1]
                    future = pool.submit(perform, self.cohort, task.priorities, task.depth, parent)
                    running[future] = waiting.pop()
                done = wait(running, _POLL, FIRST_COMPLETED).done
                for future in sorted(done, key=_has_failed):  # keep all that there is to keep
                    if _has_failed(future):
                        pool.check()
                    waiting += self._collect(running[future].task, future)
                    del running[future]
                pool.check()
        except BrokenExecutor:
            for job in running.values():
                if job.alone:
                    self._fail(job.task, "its worker process died, perhaps for lack of memory")
                else:
                    waiting.append(job._replace(alone=True))

    def _collect(self, task: Task, future: Future[Solved]) -> list[_Job]:
        if future.cancelled():
            raise ClusterError("the cluster cancelled its work")
        if isinstance(error := future.exception(), BrokenExecutor):
            raise error
        if error is not None:
            self.errors.append(error)
            self._fail(task, str(error) or type(error).__name__)
            return []
        solved = future.result()
        self.solves += 1
        for scenario in task.finishes:
            self.results[scenario.name] = solved._replace(descent=None)
            record = {"status": solved.status, "assignment": solved.assignment.tolist()}
            save_files(self.journal, {self._entry(scenario).name: json.dumps(record).encode()})
            self.announce(scenario, solved)
        return [_Job(child, solved.descent) for child in reversed(task.children.values())]

    def _fail(self, task: Task, why: str) -> None:
        for scenario in task.scenarios():
            self.results[scenario.name] = why
            self.announce(scenario, why)

    def _entry(self, scenario: Scenario) -> Path:
        return self.journal / f"{scenario.fingerprint(self.cohort)}.json"

    def _recall(self, scenario: Scenario) -> None:
        try:
            record = json.loads(self._entry(scenario).read_bytes())
            assignment = np.array(record["assignment"], np.intp).reshape(len(self.cohort.cadets))
            self.results[scenario.name] = Solved(assignment, record["status"])
        except (OSError, ValueError, KeyError, TypeError):
            pass  # not solved yet, or damaged: either way it is solved now


def _has_failed(future: Future[Solved]) -> bool:
    return future.cancelled() or future.exception() is not None
