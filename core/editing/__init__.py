"""Changing a project: one field, the list of lines, the unit of time, a scenario."""
