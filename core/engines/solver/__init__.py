"""The probability of ever being ruined, with investment and reinsurance. docs/methods/survival.md gives the method."""
