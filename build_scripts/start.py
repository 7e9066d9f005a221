"""python -m build_scripts.start [FILE]: sets up `.venv` if need be, and opens the application."""

import sys
from pathlib import Path

from build_scripts import environment

if __name__ == "__main__":
    environment.run(environment.prepare(), "-m", "gui", *(Path(word).resolve() for word in sys.argv[1:]))
