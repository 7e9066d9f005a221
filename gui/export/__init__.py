"""Copying and saving charts, tables and reports."""
