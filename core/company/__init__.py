"""The company's claims, clocks and treaties, written once. The engines compute with them. Time is in years here."""
