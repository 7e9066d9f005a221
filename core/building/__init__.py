"""Projects from files: what is estimated from the data, and what is assumed for want of it."""
