"""The claim generator: every simulation takes its claims from here, period by period or as paths in time."""
