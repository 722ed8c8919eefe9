"""Time whole processes, and read their peak memory. This needs a Unix."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from typing import NamedTuple


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    stopped: bool


def timed(arguments, patience=None, interrupt=None):
    """Run Python with these arguments. Kill it after `patience` seconds, or press Ctrl-C."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        command = [sys.executable, *map(str, arguments)]
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.DEVNULL, env=environment
        )
        how = signal.SIGINT if interrupt else signal.SIGKILL
        timer = threading.Timer(interrupt or patience or 1e6, process.send_signal, [how])
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        stopped = patience is not None and seconds >= patience
        if process.returncode and not (stopped or interrupt):
            raise RuntimeError(f"{command[:4]} ended with {process.returncode}")
        output.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Timed(seconds, megabytes, output.read(), stopped)


def median(arguments, repeats):
    runs = sorted(timed(arguments) for _ in range(repeats))
    return runs[repeats // 2]
