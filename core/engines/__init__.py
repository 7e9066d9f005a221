"""What computes with the company: the survival solver, a period's distribution and the claim generator."""
