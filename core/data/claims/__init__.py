"""What the rows of a claims file are: claims, payments, totals, simulated years or the cells of a triangle."""
