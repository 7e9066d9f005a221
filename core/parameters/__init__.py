"""How a parameter is declared, named by a dotted key, and refused."""
