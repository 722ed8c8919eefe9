"""Arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


class MethodChoice(StrEnum):
    WEIGHTED = "weighted"
    LEXICOGRAPHIC = "lexicographic"
    TIERED = "tiered"
    CLASSIC = "classic"
    ORIGINAL = "original"
    STABLE = "stable"


class Backend(StrEnum):
    SCIP = "scip"
    CP_SAT = "cp-sat"


File = Annotated[Path, Argument(metavar="FILE", help="A priorities file.")]
MethodOption = Annotated[
    MethodChoice | None, Option(case_sensitive=False, help="In place of the file's.")
]
BackendOption = Annotated[
    Backend | None, Option(case_sensitive=False, help="In place of the file's.")
]
TimeLimit = Annotated[
    float | None, Option(metavar="S", help="Seconds, in place of the file's limit.")
]
Out = Annotated[
    Path | None, Option(metavar="DIR", help="Where to write. By default, under results/.")
]
Json = Annotated[bool, Option("--json", help="Print JSON, and nothing else, on standard output.")]
Strict = Annotated[bool, Option("--strict", help="Treat warnings as errors.")]
Excel = Annotated[bool, Option("--excel", help="Also write an Excel workbook.")]
