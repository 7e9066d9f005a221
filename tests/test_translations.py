import re
import string
from collections import defaultdict

import pytest

from build_scripts.translations import SOURCES, entries, messages_in
from core.base.i18n import _


def forms(message):
    return [message] if isinstance(message, str) else list(message)


def placeholders(text):
    return {name for _text, name, _spec, _conversion in string.Formatter().parse(text) if name is not None}


@pytest.fixture(scope="module")
def used():
    return messages_in(SOURCES)


@pytest.fixture(scope="module")
def russian_entries():
    return entries("ru")


def test_every_message_has_russian(used, russian_entries):
    translated = {message for message, translation, _path in russian_entries if all(forms(translation))}
    assert len(used) > 200
    assert {message: path.name for message, path in used.items() if message not in translated} == {}


def test_no_message_hides_in_an_f_string():
    # Before Python 3.12 the extractor cannot see into them.
    texts = {path: path.read_text("utf-8") for source in SOURCES for path in source.rglob("*.py")}
    assert [path.name for path, text in texts.items() if re.search(r"{[^{}\n]*\b_\('", text)] == []


def test_no_translation_is_left_over(used, russian_entries):
    assert [(path.name, message) for message, _text, path in russian_entries if message not in used] == []


def test_a_message_stands_in_one_file(russian_entries):
    files = defaultdict(list)
    for message, _translation, path in russian_entries:
        files[message].append(path.name)
    assert {message: names for message, names in files.items() if len(names) > 1} == {}


def test_translations_keep_their_placeholders(russian_entries):
    for message, translation, _path in russian_entries:
        for form in forms(translation):
            assert placeholders(form) == placeholders(forms(message)[-1]), message


def test_a_sentence_is_not_left_in_english(russian_entries):
    for message, translation, _path in russian_entries:
        if len(re.findall(r"(?<![{\w])[a-z]{3,} ", forms(message)[0])) > 1:
            assert all(re.search("[а-я]", form) for form in forms(translation)), message


def test_the_papers_terms(russian):
    assert _("Survival probability") == "Вероятность неразорения"
    assert _("Safety loading") == "Рисковая надбавка"
    assert _("Equilibrium capital") == "Равновесный капитал"
    assert "обственное удержание" in _("Retention per claim")
