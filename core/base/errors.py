"""Errors that are part of normal use."""


class UserError(Exception):
    """Bad input or an impossible request. The message is one translated line that names the cause."""


class Cancelled(Exception):
    """The task was stopped before it finished."""
