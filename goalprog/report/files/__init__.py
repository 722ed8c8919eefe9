"""The tables and records that a run writes."""
