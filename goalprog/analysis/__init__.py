"""Analyses of a problem or an assignment. They return data, which `report` turns into text."""
