"""Spare a short run the work that it would never use. Only the command's own process does this."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import lazy_loader

_UNUSED_PARTS_OF_NUMPY = ("char", "ctypeslib", "f2py", "fft", "polynomial", "testing")


@contextmanager
def lean_process() -> Iterator[None]:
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
