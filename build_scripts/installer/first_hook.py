"""Runs in both frozen programs ahead of PyInstaller's own hooks, one of which loads Qt."""

import sys
from pathlib import Path

from core.base.requirements import refuse_unfit_computer

refuse_unfit_computer(in_dialog=not Path(sys.executable).stem.lower().endswith("-cli"))
