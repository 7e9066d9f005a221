"""Reads one column of values with its dates: claims, premiums, prices or an economic series."""
