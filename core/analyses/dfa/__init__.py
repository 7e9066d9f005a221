"""Dynamic financial analysis: the monthly business plan of an insurer with several lines."""
