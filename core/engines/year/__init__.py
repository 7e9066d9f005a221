"""Next year's result, and the capital that it needs."""
