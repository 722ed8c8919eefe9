"""From the cells of tables to an instance: headers, layouts, choices, and what was not read."""
