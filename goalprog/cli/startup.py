"""Set up the command's own process. The Python interface does none of this."""

import errno
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def keep_solvers_off_standard_output() -> None:
    """HiGHS prints some lines whatever it is told, which would spoil the JSON in a pipe."""
    if sys.stdout is sys.__stdout__ and sys.stdout and sys.stderr and not sys.stdout.isatty():
        descriptor = sys.stdout.fileno()
        sys.stdout = os.fdopen(os.dup(descriptor), "w", encoding=sys.stdout.encoding)
        os.dup2(sys.stderr.fileno(), descriptor)


@contextmanager
def reporting_lost_output() -> Iterator[None]:
    """End with a message and exit code 1 if standard output goes to a disk that is full."""
    try:
        try:
            yield
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EPIPE):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exiting fails again
        lost = f"error: the output could not be written: {error.strerror}"
        sys.exit(1 if error.errno == errno.EPIPE else lost)


@contextmanager
def lean_process() -> Iterator[None]:
    """Spare a short run the work that it would never use."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads are never used
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it reads every package for them
    gc.set_threshold(500_000)  # collecting through the imports is a tenth of a short run
    try:
        yield
    finally:
        gc.freeze()  # and so is collecting on the way out
