"""Where the company stands, on one screen."""
