"""Write a set of files so that a failure leaves the earlier set intact.

The new files are written in full to a scratch folder. The old files are backed up, and each is then
replaced atomically. If a replacement fails, the backups are restored at once. If the process is
killed during the replacements, they are restored at the next save in that folder. Files that came
from other work are first copied to a numbered folder under `earlier`.
"""

import os
import shutil
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from goalprog.errors import WriteError, refuse
from goalprog.tables.locking import locked

_EARLIER, _SCRATCH = "earlier", ".writing-"
_PREVIOUS = ".goalprog-previous"
_ABSENT = ".absent"
"""The suffix of a marker among the backups, for a file that did not exist before the save."""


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


def save_files(
    folder: Path,
    files: Mapping[str, bytes],
    inputs: Iterable[str] = (),
    *,
    same_work: Callable[[], bool] = lambda: True,
    companions: Iterable[str] = (),
    settle: Callable[[Path], None] = lambda kept: None,
) -> list[str]:
    """Write `files` into `folder`, all or none, and return their names.

    `same_work` says whether the existing files may simply be overwritten. If not, they and any
    `companions` are archived in a numbered folder under `earlier`. `settle` is then called with
    that folder, so that it can adjust the archived files to their new location.
    """
    inputs = list(inputs)
    check_destination(folder, files, inputs)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder):
            _tidy(folder)
            try:
                differing = (name for name in files if not _holds(folder / name, files[name]))
                other = any((folder / name).exists() for name in differing) and not same_work()
                leaving = [name for name in companions if other and name not in files]
                _replace(folder, files, [*files, *leaving] if other else [])
                if other:
                    settle(kept_in(folder)[-1])
            finally:
                _tidy(folder)
            for path in (folder / name for name in leaving):
                if str(path.resolve()) not in inputs:
                    with suppress(OSError):  # it is archived, and the command reports it as stale
                        path.unlink()
    except OSError as error:
        file = Path(error.filename2 or error.filename or "").name
        where = folder / file if file in files else folder
        busy = " If it is open in Excel, close it." if isinstance(error, PermissionError) else ""
        reason = f"{where}: cannot be written: {error.strerror or error}.{busy}"
        raise WriteError(f"{reason} Earlier results are unchanged.") from None
    return list(files)


def kept_in(folder: Path) -> list[Path]:
    """The folders of earlier results, oldest first."""
    numbered = (kept for kept in (folder / _EARLIER).glob("*") if kept.name.isdecimal())
    return sorted(numbered, key=lambda kept: int(kept.name))


def _replace(folder: Path, files: Mapping[str, bytes], to_keep: list[str]) -> None:
    """Stage the new files, back up the old files, archive `to_keep`, and move the new files in.

    The scratch folder is an ordinary subfolder, so its files inherit the permissions of `folder`.
    """
    staged = folder / f"{_SCRATCH}{os.getpid()}"
    previous, kept = staged / _PREVIOUS, staged / _EARLIER
    previous.mkdir(parents=True)
    for name, content in files.items():
        _write(staged / name, content)
        if (folder / name).exists():
            _copy(folder / name, previous / name)
        else:
            (previous / f"{name}{_ABSENT}").touch()
    if to_keep:
        kept.mkdir()
        for name in (name for name in to_keep if (folder / name).is_file()):
            _copy(folder / name, kept / name)
        (folder / _EARLIER).mkdir(exist_ok=True)
        last = max((int(kept.name) for kept in kept_in(folder)), default=0)
        kept.rename(folder / _EARLIER / str(last + 1))
    previous.rename(folder / _PREVIOUS)
    for name in files:
        os.replace(staged / name, folder / name)
    (folder / _PREVIOUS).rename(previous)


def _copy(source: Path, copy: Path) -> None:
    shutil.copyfile(source, copy)
    for copy_details in (shutil.copymode, shutil.copystat):
        with suppress(OSError):  # a network share may let only its owner set modes and times
            copy_details(source, copy)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _tidy(folder: Path) -> None:
    """Undo any unfinished save, and delete scratch folders, which may hold personal data.

    The caller holds the lock, so no other process can be using a scratch folder.
    """
    _restore(folder)
    for scratch in folder.glob(f"{_SCRATCH}*"):
        shutil.rmtree(scratch, ignore_errors=True)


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
        elif not _holds(original, copy.read_bytes()):
            os.replace(copy, original)
    shutil.rmtree(previous)
