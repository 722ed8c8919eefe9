"""Stating a model: goals as rows, and rows as the columns and constraints that a solver takes."""
