"""One package for each name in the catalogue. None draws claims or imports another."""
