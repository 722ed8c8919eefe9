"""What the analyst wants, as an object and as a YAML file."""
