"""Priorities and a cohort in, an assignment out."""
