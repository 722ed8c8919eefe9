"""The commands. They only wire the rest together, and import it late so that --help is instant."""
