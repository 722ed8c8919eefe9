"""Outcomes and analyses as words, tables, charts and files."""
