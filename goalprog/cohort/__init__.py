"""Cadets and AFSCs as arrays: read from tables, or generated."""
