"""Random premiums and a stock whose price jumps: a bound on ruin, and a simulation (Zhmykhova 2014)."""
