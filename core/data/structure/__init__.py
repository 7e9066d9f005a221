"""Where a table's header and data stand, and what its columns and rows are for."""
