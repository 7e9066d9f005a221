"""Draws claims and recoveries a period at a time. Every simulation takes its claims from here."""
