"""What several analyses say or search for in the same way."""
