"""Varying the company's numbers, and searching for the values at which it meets a target."""
