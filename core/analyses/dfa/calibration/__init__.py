"""Estimates the plan's parameters from the user's series."""
