"""Files that ship with the program: examples, translations, icons and help."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
