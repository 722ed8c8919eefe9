"""How much input is accepted. Each limit is far above real use, and is checked before the work."""

MB = 2**20

TABLE_BYTES = 200 * MB
UNPACKED_WORKBOOK_BYTES = 400 * MB
CELLS = 25_000_000
ROWS = 1_100_000
COLUMNS = 2_000
LINE_LENGTH = 1_000_000
PLACES = 100_000
PAIRS = 25_000_000
"""Eligible pairs of a person and a place."""

YAML_BYTES = MB // 4
YAML_DEPTH = 20
YAML_VALUES = 50_000
"""The most values in a YAML file, counted with every alias expanded."""
EXTENDS_DEPTH = 20
