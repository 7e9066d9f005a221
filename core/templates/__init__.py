"""A project's choices, kept apart from its data: for a branch's files, or for next quarter's."""
