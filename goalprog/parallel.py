"""Run independent solves on several cores, and return their results in order.

Each task runs in a forked copy of the process, so the model is neither pickled nor read again. The
engine is deterministic, so the results are those of running the tasks one after another. Forking is
only safe in a process that we control: the command allows it, and the Python interface does not.
"""

import io
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

from goalprog.clock import Clock

T = TypeVar("T")
Send: TypeAlias = Callable[[Any], None]
"""Passes an event, such as a line of progress, from a task to its caller."""

_MOST_WORKERS = 4
"""Each worker may hold a whole model in memory."""
_POLL = 0.05
"""Seconds between checks for Ctrl-C."""
_workers = ContextVar("workers", default=1)


@contextmanager
def using_every_core() -> Iterator[None]:
    """Let `in_parallel` fork within this block. Only Linux's libraries survive a fork."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    token = _workers.set(min(cores, _MOST_WORKERS))
    try:
        yield
    finally:
        _workers.reset(token)


def in_parallel(
    tasks: Sequence[Callable[[Clock, Send], T]],
    clock: Clock,
    listen: Send = lambda event: None,
    shared: Iterable[object] = (),
    last_first: bool = False,
) -> Iterator[T]:
    """Yield each task's result, and give its events to `listen`, in the order of the tasks.

    Args:
        tasks: Each is called with its share of the time, and a function that sends an event.
        clock: The time for all of them together.
        listen: Gets the events of one task after another.
        shared: Objects to which results refer. They come back as themselves, and not as copies.
        last_first: Start the last tasks first, because they are likely to take longest.
    """
    if min(_workers.get(), len(tasks)) <= 1:
        yield from (task(share, listen) for task, share in clock.shared_among(tasks))
        return
    originals = {id(original): original for original in shared}
    children = [_Child(task, originals) for task in tasks]
    waiting = deque(reversed(children) if last_first else children)
    try:
        for child in children:
            while True:
                while child.events:
                    listen(child.events.popleft())
                if child.has_ended:
                    break
                _attend(children, waiting, clock)
            # A task that raised, or whose process was killed, runs again here, where errors belong.
            yield child.results[0] if child.results else child.task(clock, lambda event: None)
    finally:
        for child in children:
            child.close()


def _attend(children: "list[_Child[T]]", waiting: "deque[_Child[T]]", clock: Clock) -> None:
    """Start tasks on the free cores, pass Ctrl-C on, and receive what the tasks have sent."""
    from multiprocessing.connection import wait

    running = [child for child in children if child.pipe]
    while waiting and len(running) < _workers.get():
        running.append(waiting.popleft())
        running[-1].start(clock.part(min(2 * _workers.get() / (len(waiting) + 1), 1)))
    for child in running if clock.interrupted else ():
        if child.process.is_alive():
            os.kill(child.process.pid, signal.SIGINT)
    ready = wait([child.pipe for child in running], _POLL)
    for child in (child for child in running if child.pipe in ready):
        child.receive()


@dataclass(eq=False)
class _Child(Generic[T]):
    task: Callable[[Clock, Send], T]
    originals: dict[int, object]
    """The shared objects by `id`, which is the same in a forked process."""
    process: Any = None
    pipe: Any = None
    events: deque[Any] = field(default_factory=deque)
    results: list[T] = field(default_factory=list)
    has_ended: bool = False

    def start(self, clock: Clock) -> None:
        context = multiprocessing.get_context("fork")
        self.pipe, far_end = context.Pipe(duplex=False)
        self.process = context.Process(target=self._work, args=(far_end, clock), daemon=True)
        self.process.start()
        far_end.close()

    def _work(self, pipe: Any, clock: Clock) -> None:
        def send(content: object, is_result: bool = False) -> None:
            _Pickler(buffer := io.BytesIO(), self.originals).dump((is_result, content))
            pipe.send_bytes(buffer.getbuffer())

        _workers.set(1)
        end_with_the_parent()
        with suppress(Exception), clock.catching_interrupts():
            send(self.task(clock, send), is_result=True)
        os._exit(0)

    def receive(self) -> None:
        try:
            message = io.BytesIO(self.pipe.recv_bytes())
        except (EOFError, OSError):
            self.close()
            return
        is_result, content = _Unpickler(message, self.originals).load()
        (self.results if is_result else self.events).append(content)
        if is_result:
            self.close()

    def close(self) -> None:
        if self.pipe:
            self.process.kill()
            self.process.join()
            self.pipe.close()
        self.pipe, self.has_ended = None, True


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, originals: dict[int, object]) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.originals = originals

    def persistent_id(self, obj: object) -> int | None:
        return id(obj) if id(obj) in self.originals else None


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, originals: dict[int, object]) -> None:
        super().__init__(file)
        self.originals = originals

    def persistent_load(self, pid: int) -> object:
        return self.originals[pid]


def end_with_the_parent() -> None:
    """Make a worker process exit when its parent exits or is killed."""

    def wait_and_exit() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait_and_exit, daemon=True).start()
