"""Reads the tables that people save and says how each was understood."""
