"""What a claims file says of the claim law, and how far that can be trusted."""
