"""Build an instance from tables: recognise headers, read choices, and report what was not read."""
