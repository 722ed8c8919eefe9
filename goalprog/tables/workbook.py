"""Open an Excel or OpenDocument workbook. Any failure to read it is raised as an InputError."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

from goalprog.errors import InputError, refuse
from goalprog.tables import ods, xls, xlsx
from goalprog.tables.grid import Sheet
from goalprog.tables.limits import MB, UNPACKED_WORKBOOK_BYTES

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def open_workbook(content: bytes, path: Path) -> list[Sheet]:
    """The sheets of a workbook. The format is detected from the content, not from the file name."""
    with _readable(path):
        if content.startswith(_COMPOUND):
            if "EncryptedPackage".encode("utf-16-le") in content:
                raise refuse(path, "this workbook is locked; save a copy without its password")
            found = list(xls.sheets(content, path))
        else:
            archive = ZipFile(io.BytesIO(content))
            unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked > UNPACKED_WORKBOOK_BYTES:
                limit = f"the limit is {UNPACKED_WORKBOOK_BYTES // MB} MB"
                raise refuse(
                    path, f"unpacked, the workbook is {unpacked / MB:,.0f} MB, and {limit}"
                )
            found = list(
                (ods if "content.xml" in archive.namelist() else xlsx).sheets(content, path)
            )
    if not found:
        raise refuse(path, "this workbook has no sheets")
    return [_guarded(sheet, path) for sheet in found]


def _guarded(sheet: Sheet, path: Path) -> Sheet:
    def records() -> Iterator[list[str]]:
        with _readable(path):
            yield from sheet.records()

    return replace(sheet, records=records, finish=_readable(path)(sheet.finish))


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            yield
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - the libraries let out whatever their parsers raise
        raise refuse(path, f"this is not a readable workbook ({error})") from None
