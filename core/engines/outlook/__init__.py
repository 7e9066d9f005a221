"""The one solvency ratio: today, under stress, and over the years of the plan."""
