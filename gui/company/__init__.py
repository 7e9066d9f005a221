"""The company's lines and treaties: choosing among them, and the dialogs that set them up and edit them."""
