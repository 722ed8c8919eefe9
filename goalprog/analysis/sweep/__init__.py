"""Solve many variations of the priorities, and see which outcomes differ."""
