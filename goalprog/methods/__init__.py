"""Priorities and an instance in, an assignment out."""
