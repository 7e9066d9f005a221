"""Everything but the window: data, the project, the models, reports and the command line."""

__version__ = "2.0.0"
