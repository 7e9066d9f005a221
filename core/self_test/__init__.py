"""Proves that an installed or frozen program is whole: every analysis, file reader and export format."""
