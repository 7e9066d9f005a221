"""A project against an earlier one: what changed, and what each change did to the capital."""
