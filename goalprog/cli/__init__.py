"""A file for each command. They call `api`, and import it late so that --help is instant."""
