"""The capital that survives next year at a level, where it comes from, and the steps from it to the SCR."""
