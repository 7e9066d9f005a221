"""What an analysis adds to its side panel: a module of its name with `tools(document) -> QWidget`."""
