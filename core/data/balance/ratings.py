"""Agencies' ratings as credit quality steps, from 0 for AAA to 6 for what is below B."""

import re

from core.base.i18n import _
from core.data.balance.opening import BalanceTable
from core.data.structure.roles import Column
from core.data.structure.vocabulary import plain, words
from core.data.values.numbers import means_nothing

_LETTERS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")
_STEPS = {letters: step for step, letters in enumerate(_LETTERS)} | {"BAA": 3, "BA": 4}
_STEPS |= dict.fromkeys(("CAA", "CA", "CC", "C", "D", "SD", "RD"), 6)
_LOOKALIKES = str.maketrans("АВСавс−–—", "ABCabc---")
_UNRATED = re.compile(r"nr|n r|wr|wd|unrated|not rated|no rating|без рейтинга|нет рейтинга|отсутствует|отозван|б р")
_OUTLOOK = re.compile(
    r"[\s,(]+(?:stable|negative|positive|neg|pos|sf|high|low|стаб\w*|негат\w*|позит\w*)\)?|\s*/?\*[-+]?", re.I
)
_GRADE = r"(?P<grade>[A-Da-d]{1,3}|[SR]D)\s?[-+123]?"
_INTERNATIONAL = re.compile(rf"{_GRADE}u?")
_NATIONAL = (
    re.compile(rf"(?P<scale>[a-z]{{2}}|RU)\s?{_GRADE}"),
    re.compile(rf"{_GRADE}\s?[.(|\[](?P<scale>[A-Za-z]{{2,3}})[)|\]]?"),
)
_RUSSIAN_AGENCY = words("acra. акра. эксперт expert_ra raex нкр. нра.")
_UNRATED_ANSWER = "unrated"


def read_steps(table: BalanceTable, columns: list[Column], agency: Column | None, rows: list[int]) -> list[int | None]:
    """For each of `rows`. Of several ratings the second best counts, as the regulation says."""
    texts, agencies = [table.texts(column) for column in columns], table.texts(agency)
    known: dict[tuple[str, str], list[int]] = {}
    found = []
    for row in rows:
        steps = []
        for column, cells in zip(columns, texts, strict=True):
            if (key := (cells[row], f"{column.name} {agencies[row]}")) not in known:
                known[key] = _steps(table, *key)
            steps += known[key]
        found.append(sorted(steps)[:2][-1] if steps else None)
    return found


def _steps(table: BalanceTable, text: str, by: str) -> list[int]:
    options = {str(step): f"{step} ({letters})" for step, letters in enumerate(_LETTERS)} | {
        _UNRATED_ANSWER: _("Unrated")
    }
    answer = table.answer(f"rating:{text}", options)
    if answer is None:
        if means_nothing(text) or _UNRATED.fullmatch(plain(text)):
            return []
        if step := re.fullmatch(r"(?:cqs ?|step )?([0-6])(?:[.,]0)?", text.lower()):
            return [int(step[1])]
        parts = [part.strip() for part in re.split(r"[/;,]", _OUTLOOK.sub("", text).translate(_LOOKALIKES))]
        grades = [_grade(part, by) for part in parts if not _UNRATED.fullmatch(plain(part)) and not means_nothing(part)]
        if all(grades):
            steps = (_on_scale(table, text, *grade, options) for grade in grades if grade)
            return [step for step in steps if step is not None]
        message = _("The rating “{rating}” is not known. Which credit quality step is it?")
        answer = table.ask(f"rating:{text}", message.format(rating=text), options)
    return [] if answer == _UNRATED_ANSWER else [int(answer)]


def _grade(text: str, by: str) -> tuple[int, str] | None:
    """The step on its own scale, and the country of that scale if it is a national one."""
    for pattern in (_INTERNATIONAL, *_NATIONAL):
        if (match := pattern.fullmatch(text)) and (step := _STEPS.get(match["grade"].upper())) is not None:
            by_whom = "ru" if _RUSSIAN_AGENCY.search(plain(by)) else ""
            return step, (match.groupdict().get("scale") or by_whom).lower()[:2]
    return None


def _on_scale(table: BalanceTable, text: str, step: int, scale: str, options: dict[str, str]) -> int | None:
    if not scale:
        return step
    message = _(
        "“{rating}” is on a national scale, which is not the international one. Which credit quality step is that "
        "scale's AAA? Each lower letter then counts one step more."
    )
    top = table.ask(f"national_scale:{scale}", message.format(rating=text), options)
    return None if top == _UNRATED_ANSWER else min(int(top) + step, len(_LETTERS) - 1)
