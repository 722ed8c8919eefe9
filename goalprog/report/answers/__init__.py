"""The answer to each analysis, as sentences, tables and files."""
