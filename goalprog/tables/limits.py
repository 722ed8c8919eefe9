"""How much input is accepted. Each limit is far above real use, and is checked before the work."""

from typing import NamedTuple

MB = 2**20


class Size(NamedTuple):
    rows: int
    columns: int
    cells: int


TABLE_BYTES = 1000 * MB
UNPACKED_WORKBOOK_BYTES = 400 * MB
WORKSHEET = Size(rows=1_100_000, columns=2_000, cells=25_000_000)
"""Smaller than a text table, since a tiny workbook can unpack to any size."""
TEXT_TABLE = Size(rows=26_000_000, columns=25_000, cells=100_000_000)
"""It has room for PAIRS in long form, a row for each."""
EMPTY_LINES = 1_100_000
LINE_LENGTH = 1_000_000
PLACES = 100_000
PAIRS = 25_000_000
"""Eligible pairs of a person and a place."""

YAML_BYTES = MB // 4
YAML_DEPTH = 20
YAML_VALUES = 50_000
"""The most values in a YAML file, counted with every alias expanded."""
EXTENDS_DEPTH = 20
