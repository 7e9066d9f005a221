"""Each module writes made-up files into resources/examples: `python -m build_scripts.sample_data.<module>`."""
