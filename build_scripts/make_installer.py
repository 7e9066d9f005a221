"""python -m build_scripts.make_installer: makes the Windows installer and the MSI in dist/, on Windows or on Debian."""

import argparse
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from build_scripts.installer import BUILD, DIST, INSTALLER, PACKAGE, freeze, licences, msi, nsis, wine
from core import __version__

_LARGEST_MEGABYTES = 130


def _sign(command: str | None, *paths: Path) -> None:
    for path in paths if command else ():
        # The builder's own command line, which NSIS also hands to the shell for the uninstaller.
        if subprocess.run(f'{command} "{path}"', shell=True, check=False).returncode:
            sys.exit(f"Signing {path.name} failed.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--linux", action="store_true", help="freeze a Linux build instead")
    parser.add_argument(
        "--python", type=Path, metavar="FOLDER", help="under Wine, freeze with this Windows Python 3.12"
    )
    parser.add_argument("--sign", metavar="COMMAND", help="signs, in place, the file whose path is added to it")
    parser.add_argument(
        "--qt-notices", type=Path, metavar="FOLDER", help="the licences of the third-party code inside Qt"
    )
    arguments = parser.parse_args()
    for folder in (BUILD, DIST):
        folder.mkdir(exist_ok=True)
    notices = arguments.qt_notices or licences.debian_qt_notices()
    if arguments.linux:
        program = freeze.freeze_here(notices)
        print(shutil.make_archive(str(DIST / f"solvency-{__version__}-linux"), "gztar", program.parent, program.name))
        return
    if sys.platform == "win32":
        program = freeze.freeze_here(notices)
    else:
        wine.require("wine", "makensis", "wixl", "msibuild")
        wine.restart_with_display("build_scripts.make_installer")
        program = freeze.freeze_under_wine(arguments.python, notices)
    _sign(arguments.sign, *program.glob("*.exe"))
    with ThreadPoolExecutor() as pool:
        for packing in [
            pool.submit(nsis.pack, program, INSTALLER, sign=arguments.sign),
            pool.submit(msi.pack, program, PACKAGE),
        ]:
            packing.result()
    _sign(arguments.sign, INSTALLER, PACKAGE)
    for path in (INSTALLER, PACKAGE):
        print(f"{path}: {path.stat().st_size / 1e6:.0f} MB")
    if INSTALLER.stat().st_size > _LARGEST_MEGABYTES * 1e6:
        sys.exit(f"The installer is larger than {_LARGEST_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
