"""The probability of ever being ruined, with investment and reinsurance. docs/analyses/survival.md gives the method."""
