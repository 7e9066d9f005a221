"""Files that ship with the program: examples, translations, icons and help."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent

# A wheel and a frozen build carry the manual in here; a checkout has it at the top.
DOCS = FOLDER / "docs" if (FOLDER / "docs").is_dir() else FOLDER.parent / "docs"
