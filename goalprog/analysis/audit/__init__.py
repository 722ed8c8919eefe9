"""Open a results folder again, and check it without trusting the run that wrote it."""
