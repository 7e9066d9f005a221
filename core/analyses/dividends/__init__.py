"""Dividends on an autoregressive capital (Norkin, 2011)."""
