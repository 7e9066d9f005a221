"""Which of a file's triangles are lines of business, and which only show the same claims in another way."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.data.areas import Area
from core.data.choices import ALL_SHEETS, ALL_TABLES, OpenChoice
from core.data.table import folded
from core.data.triangles import words
from core.data.triangles.draft import Draft, Work
from core.data.triangles.meaning import TriangleReading
from core.data.triangles.shape import SHARES

_MEASURES = {
    "counts": N_("numbers of claims"),
    "factors": N_("link ratios"),
    "averages": N_("mean claims"),
    "loss_ratios": N_("loss ratios"),
    "premiums": N_("premiums"),
    "outstanding": N_("case reserves"),
    "ceded": N_("ceded amounts"),
}
# Published tables round each cell by itself.
_ROUNDING = 2e-3


@dataclass(eq=False)
class Candidate:
    """A triangle of the file, or a table that would be one but for its `fault`."""

    area: Area
    sheet: str
    title: str
    """All that tells it from the others: its sheet if there are several, its table's title and its label."""
    work: Work
    draft: Draft | None = None
    fault: UserError | None = None
    reading: TriangleReading | None = None

    @property
    def label(self) -> str:
        return self.draft.label if self.draft else ""

    @property
    def subject(self) -> str:
        return words.subject_of(self.title)

    @property
    def names_a_line(self) -> bool:
        return words.says(self.title, words.LINE_NAME) or words.says(self.title, words.LINE)

    def __str__(self) -> str:
        return self.label or (f"{self.title} ({self.area.cells})" if self.title else str(self.area))


def by_words(found: list[Candidate], work: Work) -> list[Candidate]:
    """Those whose titles speak of claim amounts, on one basis and either gross or net."""
    choices = work.settled
    if choices.value_column and any(each.work.settled.layout in ("rows", "columns") for each in found):
        kept = [each for each in found if _has_column(each, choices.value_column)]
        if not kept:
            titles = {each.area.title: str(each.area) for each in found if each.area.title}
            message = _("No triangle is titled “{title}”.").format(title=choices.value_column)
            raise OpenChoice(message, "value_column", titles) if titles else UserError(message)
    else:
        kept = [each for each in found if not words.measure_of(each.title)]
        kept = kept or [each for each in found if words.measure_of(each.title) == "loss_ratios"] or found
    kept = _one_kind(kept, words.basis_of, choices.basis or "paid", "paid")
    shares = [_one_kind(kept, words.share_of, share, "gross") for share in SHARES]
    if shares[0] != shares[1] and not choices.share:
        question = _("The file has both gross and net amounts. Which are to be read?")
        raise OpenChoice(question, "share", {name: _(label) for name, label in SHARES.items()})
    kept = shares[choices.share == "net"]
    for each in kept:
        measure = words.measure_of(each.title)
        if measure and measure != "loss_ratios":
            message = _("By its title, “{title}” holds {measure}, and no claim amounts.")
            each.work.doubts.append(message.format(title=each.title, measure=_(_MEASURES[measure])))
        _add_companions(each, [other for other in found if other not in kept], len(kept) == 1)
    return kept


def by_figures(found: list[Candidate], work: Work) -> list[Candidate]:
    """Without those that repeat another, are its link ratios, or are the total of the others."""
    kept: list[Candidate] = []
    # Of two that say the same, the one that can be read stays.
    for each in sorted(found, key=lambda each: each.reading is None):
        if not any(_repeats(each, other) for other in kept) and not any(_links(each, other) for other in found):
            kept.append(each)
    kept = [each for each in found if each in kept]
    for each in reversed(list(kept)):
        kept = [other for other in kept if other is not each] if _is_total(each, kept) else kept
    if len(kept) > 1 and work.settled.range != ALL_TABLES and not _are_lines(kept, work):
        raise _which(kept)
    return kept


def _has_column(candidate: Candidate, name: str) -> bool:
    if candidate.work.settled.layout in ("rows", "columns"):
        return folded(name) in (folded(candidate.area.title), folded(candidate.title))
    return candidate.draft is not None


def _one_kind(found: list[Candidate], said: Callable[[str], str | None], wanted: str, usual: str) -> list[Candidate]:
    """A line that the file gives only in the other kind stays."""
    fitting = [each for each in found if (said(each.title) or usual) == wanted]
    subjects = {each.subject for each in fitting}
    return [
        each for each in found if each in fitting or not fitting or (each.names_a_line and each.subject not in subjects)
    ]


def _add_companions(main: Candidate, others: list[Candidate], alone: bool) -> None:
    """Incurred amounts beside paid ones, or the other way round, and case reserves."""
    if (draft := main.draft) is None:
        return
    alike = [
        each
        for each in others
        if each.draft
        and each.draft.cells.shape == draft.cells.shape
        and (each.subject == main.subject or (alone and not each.names_a_line))
        and words.share_of(each.title) == words.share_of(main.title)
    ]
    basis = words.basis_of(main.title) or "paid"
    opposite = [each for each in alike if words.basis_of(each.title) not in (None, basis)]
    opposite = [each for each in opposite if not words.measure_of(each.title)]
    opposite = [each for each in opposite if words.values_of(each.title) in (None, words.values_of(main.title))]
    reserves = [each for each in alike if words.measure_of(each.title) == "outstanding"]
    for name, beside in (("other", opposite), ("outstanding", reserves)):
        if len(beside) == 1 and beside[0].draft and getattr(draft, name) is None:
            draft = main.draft = replace(draft, **{name: beside[0].draft.cells})  # type: ignore[arg-type]


def _agree(first: Floats, second: Floats, share: float = _ROUNDING) -> bool:
    return first.shape == second.shape and np.allclose(
        first, second, share, share * np.nanmax(np.abs(second)) / 10, True
    )


def _repeats(one: Candidate, other: Candidate) -> bool:
    """Two lines may have the same figures, but only under two names of lines."""
    if one.subject != other.subject and ((one.label and other.label) or (one.names_a_line and other.names_a_line)):
        return False
    if one.reading and other.reading:
        return _agree(one.reading.rows, other.reading.rows)
    return one.subject == other.subject and words.values_of(one.title) != words.values_of(other.title)


def _links(one: Candidate, other: Candidate) -> bool:
    if not (one.draft and other.reading) or one is other:
        return False
    with np.errstate(all="ignore"):
        ratios = other.reading.rows[:, 1:] / other.reading.rows[:, :-1]
    height, width = map(min, ratios.shape, one.draft.cells.shape)
    misses = np.abs(one.draft.cells[:height, :width] / one.work.settled.scale - ratios[:height, :width])
    return bool(np.isfinite(misses).sum() > 2 and (misses[np.isfinite(misses)] < 0.01).all())


def _is_total(one: Candidate, found: list[Candidate]) -> bool:
    """Of all the others, or of some that stand right before it."""
    if not one.reading or (one.names_a_line and not words.says(one.title, words.ALL_LINES)):
        return False
    place, others = found.index(one), [each for each in found if each is not one]
    for parts in (others, *(found[start:place] for start in range(place - 1))):
        rows = [
            each.reading.rows for each in parts if each.reading and each.reading.rows.shape == one.reading.rows.shape
        ]
        if len(rows) > 1 and _agree(np.sum(rows, axis=0), one.reading.rows):
            return True
    return False


def _are_lines(found: list[Candidate], work: Work) -> bool:
    subjects = [each.subject for each in found]
    if len(set(subjects)) < len(found) and len({each.label for each in found}) < len(found):
        return False
    if any(words.says(each.title, words.ALL_LINES) and not each.names_a_line for each in found):
        return False
    by_sheet = work.settled.sheet == ALL_SHEETS and len({each.sheet for each in found}) == len(found)
    labelled = all(each.label for each in found) and len({each.area for each in found}) == 1
    return by_sheet or labelled or 2 * sum(each.names_a_line for each in found) >= len(found)


def _which(found: list[Candidate]) -> OpenChoice:
    question = _("Several triangles were found, and they may not be lines of business: {names}. What is to be read?")
    apart = len({each.sheet for each in found}) == 1 and len({each.area for each in found}) > 1
    options = {str(each.area.cells): str(each.area) for each in found if apart} | {ALL_TABLES: _("Each is a line")}
    question = question.format(names="; ".join(map(str, found[:6])) + "…" * (len(found) > 6))
    return OpenChoice(question if apart else question + " " + _("To read only one, filter the rows."), "range", options)
