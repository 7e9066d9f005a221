"""Strategy: how to invest and reinsure, and what each way to the target costs."""
