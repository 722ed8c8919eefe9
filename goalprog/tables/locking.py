"""Let one process at a time write in a folder. The lock leaves no file, even after a kill."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_POLL, _PATIENCE = 0.05, 120
"""Seconds between attempts to lock on Windows, and seconds before giving up.

A timeout is needed since Windows gives the same error for a held lock and a read-only folder.
"""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    handle = _acquire(folder)
    try:
        yield
    finally:
        os.close(handle)


def _acquire(folder: Path) -> int:
    if sys.platform == "win32":
        lock, deadline = folder / ".goalprog-lock", time.monotonic() + _PATIENCE
        while True:
            try:
                return os.open(lock, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
            except (FileExistsError, PermissionError):
                if time.monotonic() > deadline:
                    raise
                time.sleep(_POLL)
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(handle, fcntl.LOCK_EX)
        return handle
