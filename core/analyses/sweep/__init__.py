"""What if: how survival, or what the target requires, moves with one parameter."""
