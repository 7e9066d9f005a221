"""Probability laws of an amount. They are immutable and hashable, so that tables built from them can be cached."""
