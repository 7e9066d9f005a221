"""The balance sheet and the Solvency II standard formula for a non-life insurer."""
