"""Set up the command's own process. The Python interface does none of this."""

import errno
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def keep_solvers_off_standard_output() -> None:
    """If standard output is not a terminal, send native code's output to standard error.

    HiGHS prints some lines whatever its settings, which would corrupt the JSON in a pipe.
    """
    if sys.stdout is sys.__stdout__ and sys.stdout and sys.stderr and not sys.stdout.isatty():
        descriptor = sys.stdout.fileno()
        sys.stdout = os.fdopen(os.dup(descriptor), "w", encoding=sys.stdout.encoding)
        os.dup2(sys.stderr.fileno(), descriptor)


@contextmanager
def reporting_lost_output() -> Iterator[None]:
    """Exit with code 1 if standard output cannot be written, as on a full disk.

    A message is printed, unless the cause is a closed pipe.
    """
    try:
        try:
            yield
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EPIPE):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit flush fails
        lost = f"error: the output could not be written: {error.strerror}"
        sys.exit(1 if error.errno == errno.EPIPE else lost)


@contextmanager
def lean_process() -> Iterator[None]:
    """Speed up short runs: one BLAS thread, no Pydantic plugins, and less garbage collection."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the extra threads are never used
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # the search reads every package
    gc.set_threshold(500_000)  # collecting during imports takes a tenth of a short run
    try:
        yield
    finally:
        gc.freeze()  # skips the collection at exit, which takes another tenth
