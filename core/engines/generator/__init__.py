"""Draws claims and recoveries a period at a time. Every simulation takes its claims from here."""

from core.engines.generator.monthly import monthly_claims
from core.engines.generator.periods import ALL_SINGLY, Scenarios, seconds_for

__all__ = ["ALL_SINGLY", "Scenarios", "monthly_claims", "seconds_for"]
