"""The first code of both frozen programs."""

import os
import sys
from pathlib import Path

from core.base.folders import cache_folder

if __name__ == "__main__":
    # PyInstaller gives matplotlib a new temporary folder on each start, so it would index the fonts every time.
    os.environ["MPLCONFIGDIR"] = str(cache_folder() / "matplotlib")
    if Path(sys.executable).stem.lower().endswith("-cli"):
        from core.cli.main import main as command_line

        sys.exit(command_line())
    from gui.app import main as window

    sys.exit(window())
