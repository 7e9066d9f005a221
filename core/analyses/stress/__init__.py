"""Stress tests: the solvency ratio after each stress, and over the years of the plan."""
