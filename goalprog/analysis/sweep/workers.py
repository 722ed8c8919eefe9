"""Where a sweep's tasks run: on local processes, or on a Dask cluster."""

import logging
import multiprocessing
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from goalprog.errors import refuse
from goalprog.parallel import end_with_the_parent

_CONNECT_SECONDS = 10


class ClusterLostError(Exception):
    pass


class Workers(NamedTuple):
    submit: Callable[..., Future[Any]]
    slots: int
    check: Callable[[], None] = lambda: None
    """Raises ClusterLostError if the workers can take no more work."""


@contextmanager
def local(workers: int) -> Iterator[Workers]:
    others = set(multiprocessing.active_children())
    executor = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _obey_the_parent)
    try:
        yield Workers(executor.submit, workers)
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        executor.shutdown(cancel_futures=True)


def _obey_the_parent() -> None:
    """Make a worker process ignore Ctrl-C, and exit when its parent exits or is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_the_parent()


@contextmanager
def dask(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise refuse(
            "--dask", "Dask is not installed; install goalprog with its dask extra"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refuse(address, f"no Dask scheduler answers here ({error})") from None
    executor = client.get_executor(pure=False)

    def check() -> None:
        if client.status != "running" or client.scheduler_comm.closed():
            raise ClusterLostError

    def submit(*call: Any) -> Future[Any]:
        try:
            future: Future[Any] = executor.submit(*call)
        except Exception:
            check()
            raise
        return future

    with _without_dask_logs(), client:
        yield Workers(submit, max(sum(client.nthreads().values()), 1), check)


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Disable all logging within the block.

    Dask logs a traceback for each dropped connection, and goalprog reports the loss itself.
    """
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(before)
