"""Set up the command's own process. The Python interface does none of this."""

import errno
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import lazy_loader

_UNUSED_PARTS_OF_NUMPY = ("char", "ctypeslib", "f2py", "fft", "polynomial", "testing")


def keep_solvers_off_standard_output() -> None:
    """HiGHS prints some lines whatever it is told, which would spoil the JSON in a pipe."""
    if sys.stdout is sys.__stdout__ and sys.stdout and sys.stderr and not sys.stdout.isatty():
        own = sys.stdout.fileno()
        sys.stdout = os.fdopen(os.dup(own), "w", encoding=sys.stdout.encoding)
        os.dup2(sys.stderr.fileno(), own)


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
    if "--help" not in sys.argv[1:] and sys.argv[2:]:
        _defer_unused_parts_of_numpy()
    try:
        yield
    finally:
        gc.freeze()  # and so is collecting on the way out


def _defer_unused_parts_of_numpy() -> None:
    """SciPy copies every name in NumPy, which would load them all. They now load on first use."""
    import numpy

    for name in _UNUSED_PARTS_OF_NUMPY:
        if name not in vars(numpy):
            setattr(numpy, name, lazy_loader.load(f"numpy.{name}", suppress_warning=True))
