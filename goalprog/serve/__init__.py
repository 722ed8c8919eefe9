"""The local page of `goalprog serve`. It solves by `Workbench`, and draws as the report does."""
