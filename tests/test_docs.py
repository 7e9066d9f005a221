import json
import re
from pathlib import Path

import pytest

from build_scripts import key_tables
from core.analyses import analysis
from core.project.model import Project
from gui.shell.help import anchor

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def names_in(folder):
    return {page.relative_to(folder).as_posix() for page in folder.rglob("*.md")}


ENGLISH = sorted(name for name in names_in(DOCS) if not name.startswith("ru/"))


def headings(page):
    return re.findall(r"(?m)^(#+) (.*)", re.sub(r"(?s)```.*?```", "", page.read_text("utf-8")))


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))


def targets(page):
    return {(page.parent / path).resolve().relative_to(DOCS).as_posix() for path, _section in links(page) if path}


@pytest.mark.parametrize("language", key_tables.PAGES)
def test_the_key_tables_are_current_and_explain_every_key(language):
    page = key_tables.page(language)
    assert re.findall(r"(?m)^\| (`[^|]*) \|  \|", page) == []
    assert key_tables.PAGES[language].read_text("utf-8") == page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_pictures_exist(page):
    for path, section in links(page):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        assert not section or section in [anchor(title) for _level, title in headings(target)], section


def test_every_picture_is_used():
    used = {(page.parent / path).resolve() for page in PAGES for path, _section in links(page)}
    assert set(DOCS.rglob("*.png")) - used == set()


def test_both_languages_have_the_same_pages():
    assert names_in(DOCS / "ru") == set(ENGLISH)


@pytest.mark.parametrize("name", ENGLISH)
def test_a_russian_page_has_the_same_headings_and_links(name):
    english, russian = DOCS / name, DOCS / "ru" / name
    assert [level for level, _title in headings(russian)] == [level for level, _title in headings(english)]
    assert re.search("[а-я]", headings(russian)[0][1])
    expected = {re.sub("^ru/images/", "images/ru/", f"ru/{path}") for path in targets(english)}
    assert targets(russian) == expected


@pytest.mark.parametrize("folder", [DOCS, DOCS / "ru"], ids=["en", "ru"])
def test_the_sample_project_runs(folder):
    sample = re.search(r"```json(.*?)```", (folder / "project-file.md").read_text("utf-8"), re.DOTALL)[1]
    assert len(analysis.run(Project.from_dict(json.loads(sample)), "survival").ruin) == 2
