import errno
import os
import subprocess
import sys

import pytest

from goalprog import InputError
from goalprog.errors import WriteError
from goalprog.tables.saving import kept_in, save_files

OLD, NEW = {"a": b"old a", "c": b"old c"}, {"a": b"new a", "b": b"new b", "c": b"new c"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("failing_call", [1, 2, 3])
@pytest.mark.parametrize(
    ("function", "error", "message"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space left on device"), "No space left on device"),
        ("replace", PermissionError(errno.EACCES, "Access is denied"), "open in Excel"),
    ],
)
def test_a_full_disk_or_a_locked_file_leaves_the_earlier_set(
    tmp_path, monkeypatch, failing_call, function, error, message
):
    save_files(tmp_path, OLD)
    real, calls = getattr(os, function), iter(range(1, 100))

    def failing(*arguments):
        if next(calls) == failing_call:
            raise error
        real(*arguments)

    monkeypatch.setattr(os, function, failing)
    with pytest.raises(WriteError, match=f"{message}.*Earlier results are unchanged"):
        save_files(tmp_path, NEW)
    assert contents(tmp_path) == OLD
    assert len(list(tmp_path.iterdir())) == len(OLD)


@pytest.mark.parametrize("function", ["fsync", "replace"])
def test_a_kill_in_mid_write_loses_nothing(tmp_path, function):
    save_files(tmp_path, OLD)
    script = f"""
import os, pathlib
from goalprog.tables.saving import save_files
real, calls = os.{function}, iter(range(1, 100))
os.{function} = lambda *arguments: os._exit(9) if next(calls) == 3 else real(*arguments)
save_files(pathlib.Path({str(tmp_path)!r}), {NEW!r})
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    if function == "replace":
        assert contents(tmp_path / ".goalprog-previous").items() >= OLD.items()
    assert list(tmp_path.glob(".writing-*"))
    save_files(tmp_path, {})
    assert contents(tmp_path) == OLD
    assert len(list(tmp_path.iterdir())) == len(OLD)


def test_an_input_is_never_overwritten_even_under_another_name(tmp_path):
    (tmp_path / "input").write_bytes(b"precious")
    os.link(tmp_path / "input", tmp_path / "b")
    with pytest.raises(InputError, match="this is an input"):
        save_files(tmp_path, NEW, inputs=[str(tmp_path / "input")])
    assert contents(tmp_path) == {"input": b"precious", "b": b"precious"}


def test_writers_take_turns(tmp_path):
    script = f"""
import os, pathlib, sys, time
from goalprog.tables.saving import save_files
real = os.replace
os.replace = lambda *arguments: (time.sleep(0.02), real(*arguments))
files = {{name: sys.argv[1].encode() for name in "abcde"}}
save_files(pathlib.Path({str(tmp_path)!r}), files, same_work=lambda: False)
"""
    writers = [subprocess.Popen([sys.executable, "-c", script, name]) for name in "wxyz"]
    assert [writer.wait() for writer in writers] == [0] * 4
    sets = [set(contents(folder).values()) for folder in [tmp_path, *kept_in(tmp_path)]]
    assert sorted(map(list, sets)) == [[b"w"], [b"x"], [b"y"], [b"z"]]


def test_files_are_staged_with_the_folders_own_permissions(tmp_path, monkeypatch):
    """On Windows a file keeps those of the folder in which it was made."""
    (plain := tmp_path / "plain").mkdir()
    real, modes = os.replace, set()

    def watched(source, target):
        modes.add(source.parent.stat().st_mode)
        real(source, target)

    monkeypatch.setattr(os, "replace", watched)
    save_files(tmp_path, NEW)
    assert modes == {plain.stat().st_mode}
