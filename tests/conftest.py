import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["LANGUAGE"] = "en"
os.environ["SOLVENCY_IDLE_COMPILATION"] = "0"

# Imported before any test moves SOLVENCY_HOME, so that compiled kernels are kept between runs.
import core.kernels  # noqa: F401
from core import examples
from core.base import i18n

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(autouse=True)
def own_home_and_english(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SOLVENCY_HOME", str(tmp_path_factory.mktemp("home")))
    yield
    i18n.set_language("en")


@pytest.fixture(scope="session")
def shared_data():
    """Public data that belongs to others, and so lives beside the checkout."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data is not in ../shared/data")
    return folder


@pytest.fixture
def kasko():
    return examples.build("kasko")


@pytest.fixture
def russian():
    i18n.set_language("ru")
