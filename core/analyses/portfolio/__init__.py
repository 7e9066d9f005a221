"""The staged portfolio: weights, stage by stage, that maximise survival (Yarkova)."""
