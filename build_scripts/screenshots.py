"""Pictures of the real window.

python -m build_scripts.screenshots [--language ru]        the pictures of the manual and the README
python -m build_scripts.screenshots PROJECT -o FOLDER …    pages of a project, a claims file or an example

Without a display, run it under `xvfb-run -a -s '-screen 0 1920x1080x24'`.
"""

import argparse
import importlib
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QWidget

import resources
from core import examples
from core.base import formatting
from core.base.i18n import _
from core.project import storage
from core.project.model import Project
from gui import jobs, preferences
from gui.answers.page import AnalysisPage
from gui.answers.run import State
from gui.app import create_application
from gui.shell import appearance
from gui.shell.main_window import MainWindow
from gui.shell.workspace import PAGES

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
_PREMIUMS = {"Motor": 13_400_000, "Property": 11_800_000, "Liability": 4_600_000}


def wait_until(ready: Callable[[], object], seconds: float = 300) -> None:
    deadline = time.monotonic() + seconds
    while not ready():
        if time.monotonic() > deadline:
            raise TimeoutError
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(0.001)


def settled_page(window: MainWindow, name: str) -> AnalysisPage:
    window.show_page(name)
    assert window.workspace
    page = window.workspace.page
    wait_until(lambda: page.run.state not in (State.IDLE, State.RUNNING) and not page.run.is_refining)
    return page


def grab(widget: QWidget, path: Path) -> None:
    painted = time.monotonic() + 0.3
    wait_until(lambda: time.monotonic() > painted)
    path.parent.mkdir(parents=True, exist_ok=True)
    widget.grab().save(str(path))
    print(path)


def _project(source: str) -> Project:
    if source in examples.NAMES:
        return examples.build(source)
    if source.endswith(storage.EXTENSION):
        return storage.load(Path(source))
    from core.building.from_data import new_project
    from core.data.series.reader import read

    return new_project(read(Path(source), "claims"))


def _pages(window: MainWindow, options: argparse.Namespace) -> None:
    window.document.open(_project(options.project))
    for name in options.page or PAGES:
        page = settled_page(window, name)
        for key in page.tabs.keys if options.tabs and page.tabs.keys else [""]:
            page.tabs.select(key)
            grab(window, options.output / (f"{name}-{key.lstrip('#')}.png" if key else f"{name}.png"))


def _claims_of_three_lines(path: Path) -> None:
    """The example's three files as the one export that a company would have."""
    rows = [
        f"{row},{_(line)}"
        for line in _PREMIUMS
        for row in (resources.FOLDER / "examples" / f"three_lines_{line.lower()}_made_up.csv").read_text().split()[1:]
    ]
    path.write_text("\n".join([f"date,amount,{_('Line of business')}", *sorted(rows)]), "utf-8")


def _manual(window: MainWindow, folder: Path, scratch: Path) -> None:
    """Follows docs/first-analysis.md."""
    from core.building.setup import new_company
    from core.data.series.reader import read
    from gui.company.setup_dialog import PREMIUM_COLUMN, SetupDialog

    grab(window, folder / "start.png")
    path = scratch / f"{examples.title('three-lines')}.csv"
    _claims_of_three_lines(path)
    reading = read(path, "claims")
    step = SetupDialog(window, (path, reading), new_company(reading), Project())
    step.show()
    step.column.setCurrentIndex(1)
    premiums = {_(line): premium for line, premium in _PREMIUMS.items()}
    for row, line in enumerate(step.draft.lines):
        step.grid.model().setData(step.grid.model().index(row, PREMIUM_COLUMN), str(premiums[line.name]))
    for entry, number in ((step.premium, sum(premiums.values())), (step.expenses, 27), (step.capital, 12e6)):
        entry.selectAll()
        entry.insert(formatting.editable(number))
    grab(step, folder / "setup.png")
    step.accept()
    pictures = {"overview": examples.build("three-lines"), "survival": examples.build("kasko")}
    for page, project in pictures.items():
        # The first run also loads the kernels, and the status bar would show that time.
        for shown in (project.edited({"common_variation": 0.01}), project):
            window.document.open(shown)
            settled_page(window, page)
        grab(window, folder / f"{page}.png")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("project", nargs="?", help="a project file, a claims file or an example's name")
    parser.add_argument("-o", "--output", type=Path, default=Path("screenshots"))
    parser.add_argument("--page", action="append", choices=PAGES, help="every page unless given")
    parser.add_argument("--tabs", action="store_true", help="every tab, not only the first")
    parser.add_argument("--size", default="1366x768")
    parser.add_argument("--language", default="en", choices=("en", "ru"))
    parser.add_argument("--theme", default="light", choices=("light", "dark"))
    options = parser.parse_args()
    # Compiled kernels come from the usual cache, but the user's own preferences are left alone.
    importlib.import_module("core.kernels")
    with tempfile.TemporaryDirectory() as home:
        os.environ["SOLVENCY_HOME"] = home
        application = create_application()
        preferences.remember("language", options.language)
        preferences.remember("theme", options.theme)
        appearance.apply()
        window = MainWindow()
        window.resize(*map(int, options.size.split("x")))
        window.show()
        if options.project:
            _pages(window, options)
        else:
            _manual(window, IMAGES if options.language == "en" else IMAGES / options.language, Path(home))
        window.files.recovery.close()
        jobs.stop_all(60)
        application.shutdown()


if __name__ == "__main__":
    main()
