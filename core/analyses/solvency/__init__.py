"""Balance sheet: own funds against the SCR of the standard formula."""
