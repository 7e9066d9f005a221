from PySide6.QtCore import QUrl

import resources
from gui.shell.help import manual_pages


def shown_titles(manual):
    contents = manual.contents
    return [contents.item(row).text() for row in range(contents.count()) if not contents.isRowHidden(row)]


def test_the_manual_follows_the_windows_language(window):
    window.show_help("company.md")
    english = shown_titles(window.help)
    assert window.help.browser.toPlainText().startswith("The company") and "Компания" not in english
    window.choose("language", "ru")
    window.show_help("company.md")
    russian = shown_titles(window.help)
    assert window.help.browser.toPlainText().startswith("Компания")
    assert len(russian) == len(english) and not set(russian) & set(english)


def test_russian_links_and_search_stay_in_russian(window):
    window.choose("language", "ru")
    window.show_help("analyses/portfolio.md")
    browser = window.help.browser
    browser.anchorClicked.emit(QUrl("../reports.md#сравнение-с-прежним-проектом"))
    assert browser.toPlainText().startswith("Отчёты") and browser.verticalScrollBar().value() > 0
    window.help.search.setText("ПЕРВЫЙ РАСЧЕТ")
    assert "Первый расчёт" in shown_titles(window.help) and "Резервы" not in shown_titles(window.help)
    window.help.contents.setCurrentRow(0)
    assert browser.textCursor().selectedText() == "Первый расчёт"


def test_a_page_without_a_translation_is_shown_in_english(tmp_path, monkeypatch):
    (tmp_path / "ru").mkdir()
    for name in ("window.md", "ru/window.md", "new.md"):
        (tmp_path / name).touch()
    monkeypatch.setattr(resources, "DOCS", tmp_path)
    assert manual_pages("ru") == {"window.md": tmp_path / "ru" / "window.md", "new.md": tmp_path / "new.md"}
