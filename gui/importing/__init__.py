"""The dialog that shows how a file is understood and lets the user correct it."""
