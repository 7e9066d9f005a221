import json
import re
from pathlib import Path

import pytest

from build_scripts import key_tables
from core.analyses import analysis
from core.project.model import Project

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_key_tables_are_current():
    assert key_tables.PAGES["en"].read_text("utf-8") == key_tables.page("en")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_pictures_exist(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_sample_project_runs():
    sample = re.search(r"```json(.*?)```", (ROOT / "docs" / "project-file.md").read_text("utf-8"), re.DOTALL)[1]
    assert len(analysis.run(Project.from_dict(json.loads(sample)), "survival").ruin) == 2
