"""The probability of never being ruined, and the capital that the target needs."""
