"""Small widgets that the pages and dialogs share."""
