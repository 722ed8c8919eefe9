"""Write a set of files so that a failure leaves the earlier set whole.

The new files are written in full beside the old. The old are then copied aside, and
each is replaced in one step. If a replacement fails, the copies go back at once. If the process
is killed among those few steps, they go back the next time anything is saved in that folder.
"""

import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from goalprog.errors import WriteError, refuse

_PREVIOUS = ".goalprog-previous"
_ABSENT = ".absent"
"""Among the copies, marks a file that the earlier set did not have."""


def check_destination(folder: Path, names: Iterable[str], inputs: Iterable[str]) -> None:
    """Refuse a destination that cannot work, or where an output would replace an input."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.exists(path))
    if not nearest.is_dir():
        raise refuse(nearest, "this is a file, so results cannot be written inside it")
    sources = [source for source in inputs if os.path.exists(source)]
    for target in (folder / name for name in names):
        if target.is_dir():
            raise refuse(target, "this is a folder, and a result file needs its name")
        if target.exists() and any(map(target.samefile, sources)):
            raise refuse(
                target, "this is an input, and will not be overwritten; choose another --out"
            )


def save_files(folder: Path, files: Mapping[str, bytes], inputs: Iterable[str] = ()) -> list[str]:
    """Returns the names that were written."""
    check_destination(folder, files, inputs)
    current = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _restore(folder)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as scratch:
            staged, earlier = Path(scratch), Path(scratch, _PREVIOUS)
            earlier.mkdir()
            for name, content in files.items():
                current = folder / name
                _write(staged / name, content)
                if current.exists():
                    shutil.copy2(current, earlier / name)
                else:
                    (earlier / f"{name}{_ABSENT}").touch()
            earlier.rename(folder / _PREVIOUS)
            try:
                for name in files:
                    current = folder / name
                    os.replace(staged / name, current)
                (folder / _PREVIOUS).rename(earlier)
            finally:
                _restore(folder)
    except OSError as error:
        locked = " If it is open in Excel, close it." if isinstance(error, PermissionError) else ""
        reason = f"{current}: cannot be written: {error.strerror or error}.{locked}"
        raise WriteError(f"{reason} Earlier results are unchanged.") from None
    return list(files)


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _restore(folder: Path) -> None:
    previous = folder / _PREVIOUS
    if not previous.is_dir():
        return
    for copy in previous.iterdir():
        original = folder / copy.name.removesuffix(_ABSENT)
        if copy.name.endswith(_ABSENT):
            original.unlink(missing_ok=True)
        elif not (original.exists() and original.read_bytes() == copy.read_bytes()):
            os.replace(copy, original)
    shutil.rmtree(previous)
