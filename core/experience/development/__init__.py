"""How old claims develop: the chain ladder, its errors and the run-off that it expects."""
