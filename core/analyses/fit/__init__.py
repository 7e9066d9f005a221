"""What the data says: the rates, the law of claim size, and how far they can be trusted."""
