"""The frame around the pages: menus, navigation, start screen, files and help."""
