"""Run a sweep's tasks on local processes or on a Dask cluster, keeping each result as it comes."""

import json
import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from goalprog.analysis.sweep.scenarios import Scenario
from goalprog.analysis.sweep.tasks import Solved, Task, perform, task_tree
from goalprog.clock import Clock
from goalprog.cohort.model import Cohort
from goalprog.engine.levels import Descent
from goalprog.errors import refuse
from goalprog.tables.saving import save_files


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

    def run(self, scenarios: Sequence[Scenario], clock: Clock) -> None:
        for scenario in scenarios:
            self._recall(scenario)
        self.resumed = len(self.results)
        unsolved = [scenario for scenario in scenarios if scenario.name not in self.results]
        waiting = [_Job(task, None) for task in reversed(task_tree(self.cohort, unsolved))]
        while waiting and not clock.expired:  # a worker that dies takes its pool with it
            with _dask(self.address) if self.address else _local(self.workers) as (executor, slots):
                self._drain(executor, slots, waiting, clock)

    def _drain(self, executor: Executor, slots: int, waiting: list[_Job], clock: Clock) -> None:
        """Depth first, so that few part-solved models are in memory at once."""
        running: dict[Future[Solved], _Job] = {}
        try:
            while (waiting or running) and not clock.expired:
                while waiting and len(running) < slots:
                    if running and any(job.alone for job in [waiting[-1], *running.values()]):
                        break
                    task, parent, _ = waiting[-1]
                    future = executor.submit(
                        perform, self.cohort, task.priorities, task.depth, parent
                    )
                    running[future] = waiting.pop()
                for future in wait(running, 0.2, FIRST_COMPLETED).done:
                    waiting += self._collect(running[future].task, future)
                    del running[future]
        except BrokenExecutor:
            for job in running.values():
                if job.alone:
                    self._fail(job.task, "its worker process died, perhaps for lack of memory")
                else:
                    waiting.append(job._replace(alone=True))

    def _collect(self, task: Task, future: Future[Solved]) -> list[_Job]:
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


@contextmanager
def _local(workers: int) -> Iterator[tuple[Executor, int]]:
    others = set(multiprocessing.active_children())
    deaf = signal.SIGINT, signal.SIG_IGN  # Ctrl-C is for the parent to act on
    executor = ProcessPoolExecutor(
        workers, multiprocessing.get_context("spawn"), signal.signal, deaf
    )
    try:
        yield executor, workers
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        executor.shutdown(cancel_futures=True)


@contextmanager
def _dask(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise refuse(
            "--dask", "Dask is not installed; install goalprog with its dask extra"
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refuse(address, f"no Dask scheduler answers here ({error})") from None
    with client:
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)
