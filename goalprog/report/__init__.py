"""Present results as text, tables, charts and files.

`wording` has the sentences, `files` the tables and records, and `pages` the HTML. `answers` has a
module for each analysis, which combines the three.
"""
