import json
import os
import signal
import sys
import time
from functools import partial

import pytest

from goalprog import parallel
from goalprog.parallel import in_parallel, using_every_core
from tests.cases import forever

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})


@pytest.mark.parametrize("last_first", [False, True])
def test_results_and_events_come_in_order_and_shared_objects_as_themselves(last_first):
    original, heard = [], []

    def task(number, clock, send):
        time.sleep(0.1 * (number == 0))
        send(number)
        return number, original, os.getpid()

    tasks = [partial(task, number) for number in range(5)]
    with using_every_core():
        found = list(in_parallel(tasks, forever(), heard.append, [original], last_first))
    assert [number for number, *_ in found] == heard == [0, 1, 2, 3, 4]
    assert all(same is original and pid != os.getpid() for _, same, pid in found)


def test_a_task_whose_process_dies_runs_again_and_an_error_is_raised_in_the_caller():
    def dying(clock, send, parent=os.getpid()):  # noqa: B008
        return "done" if os.getpid() == parent else os.kill(os.getpid(), signal.SIGKILL)

    with using_every_core():
        results = in_parallel([dying, lambda *_: 1 / 0], forever())
        assert next(results) == "done"
        with pytest.raises(ZeroDivisionError):
            next(results)


def test_ctrl_c_reaches_the_running_tasks():
    def waiting(share, send):
        send("started")
        while not share.expired:
            time.sleep(0.01)
        return share.interrupted

    clock = forever()
    with using_every_core():
        found = list(in_parallel([waiting] * 3, clock, lambda _: clock.interrupt.set()))
    assert found == [True] * 3


@pytest.mark.parametrize("command", [["compare"], ["greedy"], ["run", "--trades"]])
def test_one_core_gives_the_same_answers(cli, small, monkeypatch, command):
    def answer(cores):
        monkeypatch.setattr(parallel, "_MOST_WORKERS", cores)
        printed = cli(*command, small, "--json").stdout
        return json.loads(printed, object_hook=lambda record: record | {"seconds": 0})

    assert answer(1) == answer(2)
