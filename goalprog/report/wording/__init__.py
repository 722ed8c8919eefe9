"""Sentences about problems and assignments, with slots for the user's nouns and names."""
