"""The steps of `build_scripts.make_installer` and `build_scripts.try_installer`."""

from build_scripts.environment import ROOT
from core import __version__

APP_FOLDER = "InsuranceSolvencyAnalysis"
"""As in `core.base.folders`, which these scripts cannot import before anything is installed."""
OLDEST_WINDOWS_BUILD = 17763
"""As in `core.base.requirements`."""
PRODUCT = "Insurance Solvency Analysis"
BUILD, DIST = ROOT / "build", ROOT / "dist"
INSTALLER = DIST / f"InsuranceSolvencyAnalysis-{__version__}.exe"
PACKAGE = INSTALLER.with_name(f"InsuranceSolvencyAnalysis-{__version__}.msi")
ICON = ROOT / "resources" / "icon.ico"
