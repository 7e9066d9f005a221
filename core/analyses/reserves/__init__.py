"""What old claims may still cost."""
