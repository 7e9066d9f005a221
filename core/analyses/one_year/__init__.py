"""The capital that survives next year at a level, where it comes from, and the regulator's figures beside it."""
