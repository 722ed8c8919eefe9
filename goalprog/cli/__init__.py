"""One module for each command. Each imports `api` lazily, so that --help is fast."""
