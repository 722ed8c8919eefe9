"""Facts as words, tables, charts and files. Every sentence about a result is in this package.

Each analysis has a file of its own name. `phrases` has the wording that they share.
"""
