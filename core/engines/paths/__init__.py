"""Paths of the capital in continuous time, and their ruin at any moment."""
