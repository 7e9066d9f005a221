"""What the results of engines and analyses have in common."""

INTERNAL = {"json": False}
"""Metadata for a result's field that only the presentation needs: `field(metadata=INTERNAL)`."""
