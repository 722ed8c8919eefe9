"""Run a sweep's tasks on local processes or on a Dask cluster, keeping each result as it comes."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass, field
from typing import NamedTuple

from goalprog.analysis.sweep.findings import Sweep
from goalprog.analysis.sweep.journal import Journal
from goalprog.analysis.sweep.scenarios import Scenario
from goalprog.analysis.sweep.tasks import ScenarioResult, Task, perform, task_tree
from goalprog.analysis.sweep.workers import ClusterLostError, Workers, dask, local
from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.methods.problem import Problem

_POLL = 0.2
"""Seconds between checks of the deadline and of the worker pool."""


class _Job(NamedTuple):
    task: Task
    parent: SolveState | None
    alone: bool = False
    """True to run the task by itself, to find out whether it is what crashed a worker."""


class Finished(NamedTuple):
    scenario: Scenario
    result: ScenarioResult | BaseException
    done: int
    planned: int


@dataclass
class Runner:
    problem: Problem
    scenarios: Sequence[Scenario]
    journal: Journal | None
    announce: Callable[[Finished], None] = lambda finished: None
    results: dict[str, ScenarioResult | BaseException] = field(default_factory=dict)
    solves: int = 0

    def run(self, workers: int, address: str | None, clock: Clock) -> Sweep:
        """Solve the scenarios on local processes, or on the Dask scheduler at `address`.

        Scenarios that are already in the journal are not solved again.
        """
        for scenario in self.scenarios:
            if self.journal and (recalled := self.journal.recall(scenario)):
                self.results[scenario.name] = recalled
        resumed, lost = len(self.results), None
        unsolved = [scenario for scenario in self.scenarios if scenario.name not in self.results]
        waiting = [
            _Job(task, None) for task in reversed(task_tree(self.problem.instance, unsolved))
        ]
        try:
            while waiting and not clock.expired:  # a dead worker breaks its pool: make another
                with dask(address) if address else local(workers) as pool:
                    self._drain(pool, waiting, clock)
        except ClusterLostError:
            lost = address
        results = {scenario.name: self.results.get(scenario.name) for scenario in self.scenarios}
        return Sweep(self.problem, results, self.solves, resumed, lost)

    def _drain(self, pool: Workers, waiting: list[_Job], clock: Clock) -> None:
        """Run the waiting jobs and their children until done, out of time or the pool breaks.

        The order is depth first, so that few part-solved models are in memory at once.
        """
        running: dict[Future[ScenarioResult], _Job] = {}
        try:
            while (waiting or running) and not clock.expired:
                while waiting and len(running) < pool.slots:
                    if running and any(job.alone for job in [waiting[-1], *running.values()]):
                        break
                    task, parent, _ = waiting[-1]
                    future = pool.submit(
                        perform, self.problem.instance, task.priorities, task.depth, parent
                    )
                    running[future] = waiting.pop()
                done = wait(running, _POLL, FIRST_COMPLETED).done
                for future in sorted(done, key=_has_failed):  # save the successes first
                    if _has_failed(future):
                        pool.check()
                    waiting += self._collect(running[future].task, future)
                    del running[future]
                pool.check()
        except BrokenExecutor as error:
            for job in running.values():
                if job.alone:
                    self._finish(job.task.scenarios(), error)
                else:
                    waiting.append(job._replace(alone=True))

    def _collect(self, task: Task, future: Future[ScenarioResult]) -> list[_Job]:
        if future.cancelled():
            raise ClusterLostError
        if isinstance(error := future.exception(), BrokenExecutor):
            raise error
        if error is not None:
            self._finish(task.scenarios(), error)
            return []
        solved = future.result()
        self.solves += 1
        if self.journal and task.finishes:
            self.journal.keep(task.finishes, solved)
        self._finish(task.finishes, solved._replace(state=None))
        return [_Job(child, solved.state) for child in reversed(task.children.values())]

    def _finish(self, scenarios: list[Scenario], result: ScenarioResult | BaseException) -> None:
        for scenario in scenarios:
            self.results[scenario.name] = result
            self.announce(Finished(scenario, result, len(self.results), len(self.scenarios)))


def _has_failed(future: Future[ScenarioResult]) -> bool:
    return future.cancelled() or future.exception() is not None
