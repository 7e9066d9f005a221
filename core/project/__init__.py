"""The project: one immutable, validated value that holds the data, the model and every analysis's settings."""
