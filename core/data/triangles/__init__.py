"""Reads run-off triangles, and builds them from payments."""
