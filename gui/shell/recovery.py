"""A copy of unsaved work, kept up to date so that a crash does not lose it.

Each window locks its own copy. A copy whose lock can be taken was left by a window that is gone. The copies
are in the roaming profile, so that they follow a user from one pooled desktop to the next.
"""

import contextlib
import datetime
import json
import threading
import time
import uuid
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from core.base.files import write_atomically
from core.base.folders import settings_folder
from core.base.task import Task
from core.project import storage
from core.project.model import Project
from gui.document import Document
from gui.jobs import JobRunner

_DELAY_MS = 2000
_REST_FACTOR = 20
"""A project that is slow to write is copied this many times its writing time apart."""


class Copy:
    def __init__(self, file: Path) -> None:
        self.file = file
        self._note = file.with_suffix(".origin")
        self.lock = QLockFile(str(file.with_suffix(".lock")))
        self.lock.setStaleLockTime(0)

    def take(self) -> bool:
        """Locks it, unless a window that is still open holds it."""
        # Qt cannot tell that a process on another computer has ended. But the system keeps a live one's lock in place.
        return self.lock.tryLock(0) or (self.lock.removeStaleLockFile() and self.lock.tryLock(0))

    @property
    def version(self) -> str:
        """Of the project's own file, when the work began from it."""
        return self._noted("version")

    @property
    def origin(self) -> Path | None:
        """The project's own file, if it had one."""
        path = self._noted("path")
        return Path(path) if path else None

    @property
    def title(self) -> str:
        return self.origin.stem if self.origin else self._noted("name")

    def _noted(self, key: str) -> str:
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            return str(json.loads(self._note.read_bytes())[key])
        return ""

    @property
    def written(self) -> datetime.datetime:
        return datetime.datetime.fromtimestamp(self.file.stat().st_mtime)

    def write(self, project: Project, origin: Path | None, version: str) -> None:
        note = {"path": str(origin or ""), "version": version, "name": project.name}
        write_atomically(self._note, json.dumps(note).encode())
        storage.save(project, self.file)

    def delete(self) -> None:
        for path in (self.file, self._note):
            with contextlib.suppress(OSError):
                path.unlink()


def abandoned_copies() -> list[Copy]:
    """Newest first, each locked by the caller now."""
    copies = map(Copy, (settings_folder() / "recovery").glob(f"*{storage.EXTENSION}"))
    return sorted((copy for copy in copies if copy.take()), key=lambda copy: copy.written, reverse=True)


class Recovery(QObject):
    failed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.copy = Copy(settings_folder() / "recovery" / f"{uuid.uuid4().hex}{storage.EXTENSION}")
        self._writing = threading.Lock()
        self._unwanted = True
        self._runner = JobRunner(self)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.write)
        document.changed.connect(self._follow)
        document.saved.connect(self._follow)

    def adopt(self, copy: Copy) -> None:
        """Goes on with a restored copy, so that the work is on disk at every moment."""
        self.close()
        self.copy = copy

    def write(self) -> None:
        project, origin, copy, writing = self._document.project, self._document.path, self.copy, self._writing
        version = self._document.version
        with contextlib.suppress(OSError):
            copy.file.parent.mkdir(parents=True, exist_ok=True)
        if not copy.lock.isLocked():
            copy.lock.tryLock(0)

        def work(task: Task) -> float:
            started = time.perf_counter()
            with writing:
                task.check()
                copy.write(project, origin, version)
                if task.stop_flag[0] and self._unwanted:
                    copy.delete()
            return time.perf_counter() - started

        self._unwanted = False
        self._runner.start(work, self._rest, lambda error: self.failed.emit())

    def close(self) -> None:
        self._discard()
        with self._writing:
            self.copy.delete()
        self.copy.lock.unlock()

    def _rest(self, seconds: float) -> None:
        self._timer.setInterval(max(_DELAY_MS, round(1000 * _REST_FACTOR * seconds)))

    def _follow(self) -> None:
        if not self._document.modified:
            self._discard()
        elif not self._timer.isActive():
            self._timer.start()

    def _discard(self) -> None:
        self._timer.stop()
        self._unwanted = True
        self._runner.cancel()
        self.copy.delete()
