"""What `goalprog init` writes: synthetic examples, and a first file for the user's own tables."""
