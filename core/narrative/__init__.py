"""The words and chart parts in which several pages say the same thing."""
