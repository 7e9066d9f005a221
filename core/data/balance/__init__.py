"""Readers of holdings, risk-free curves and tables of catastrophe events."""
