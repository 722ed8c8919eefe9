"""Facts as words, tables, charts and files.

`wording` has the sentences, `files` the tables and records, `pages` the HTML, and `answers` a file
for each analysis that puts those together.
"""
