"""Where the program keeps its own files. SOLVENCY_HOME moves them all under one folder."""

import os
from pathlib import Path

import platformdirs

APP_FOLDER = "InsuranceSolvencyAnalysis"


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("SOLVENCY_HOME")
    return Path(home) / name if home else usual


def settings_folder() -> Path:
    """Preferences and recovery copies, which an upgrade keeps."""
    return _folder("settings", platformdirs.user_config_path(APP_FOLDER, appauthor=False, roaming=True))


def cache_folder() -> Path:
    """Compiled kernels and whatever else can be made again."""
    return _folder("cache", platformdirs.user_cache_path(APP_FOLDER, appauthor=False))


def log_folder() -> Path:
    """Where the error log is kept."""
    return _folder("logs", platformdirs.user_log_path(APP_FOLDER, appauthor=False))
