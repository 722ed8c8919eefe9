"""Read a file's bytes within a limit, and decode them."""

import codecs
import hashlib
import stat
from dataclasses import dataclass, field
from pathlib import Path

from goalprog.errors import Findings, refuse, suggestion
from goalprog.tables.grid import Sheet
from goalprog.tables.limits import MB

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


@dataclass
class Reading(Findings):
    """The state of one pass over the inputs: the findings, and the files and sheets it opened."""

    hashes: dict[str, str] = field(default_factory=dict)
    workbooks: dict[Path, list[Sheet]] = field(default_factory=dict)
    taken: set[Sheet] = field(default_factory=set)
    """The sheets that have been read as tables."""

    def read(self, path: Path, most: int) -> bytes:
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                raise refuse(path, "this is a folder or a device, not a file")
            if status.st_size > most:
                sizes = f"{status.st_size / MB:,.2f} MB, and the limit is {most / MB:,g} MB"
                raise refuse(path, f"the file is {sizes}")
            content = path.read_bytes()
        except FileNotFoundError:
            others = (other.name for other in path.parent.glob("*"))
            raise refuse(path, f"no such file{suggestion(path.name, others)}") from None
        except OSError as error:
            raise refuse(path, f"cannot be read: {error.strerror}") from None
        self.hashes[str(path.resolve())] = hashlib.sha256(content).hexdigest()
        return content

    def decode(self, content: bytes, path: Path) -> str:
        """Decode a file by its byte-order mark, or else as UTF-8, or failing that as Windows-1252.

        Text without a mark that has many zero bytes is read as UTF-16.
        """
        encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
        head = content[:400]
        if encoding is None and head.count(0) > len(head) / 4:
            encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            text = content.decode("cp1252", "replace")
            partly_utf8 = not content.decode("utf-8", "ignore").isascii()
            if encoding or partly_utf8 or "\ufffd" in text:
                line = content.count(b"\n", 0, error.start) + 1
                cause = "the encoding is mixed or unknown; save the file as UTF-8"
                raise refuse(f"{path}, line {line}", cause) from None
            self.note(f"{path.name} is not UTF-8, so it was read as Windows-1252.")
        if "\0" in text:
            raise refuse(path, "this is not a text file")
        return text.lstrip("\ufeff").removesuffix("\x1a")
