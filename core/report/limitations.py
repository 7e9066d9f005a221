"""Every page's warnings, gathered in one place and each said once."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.base.i18n import _
from core.presentation.answer import Finding, Tone
from core.presentation.assumptions import merged_assumptions
from core.project import catalogue
from core.report.choice import DATA_PAGES, IN_EVERY_REPORT
from core.report.document import Block, Look, Paragraph, Part, is_warning
from core.report.material import Material, Page

_BOARDS_LETTERS = 4500
"""About a page and a quarter."""
_LINES_NAMED = 4
_OF_THE_VERDICT = ("range_below_floor", "plan_below_floor")


def limitations_part(material: Material, *, short: bool = False) -> Part:
    """Those that bear on the verdict come first. If `short`, the last give way, and it says how many."""
    found = limitations(material, short=short)
    blocks: list[Block] = [Paragraph(text) for text in _scope(material)]
    letters = 0
    for place, finding in enumerate(found):
        if short and (letters := letters + len(finding.text) + 50) > _BOARDS_LETTERS and place:
            text = _("Further limitations, which the full report lists: {count}.")
            blocks.append(Paragraph(text.format(count=len(found) - place), Look.NOTE))
            break
        blocks.append(finding)
    return Part(_("Limitations"), blocks or [Paragraph(_("None"))])


def _scope(material: Material) -> list[str]:
    solvency = material.page("solvency")
    return [solvency.answer.method] if solvency else []


def _leading(material: Material) -> list[Finding]:
    """Of the pages that the board report is made of. Where two put one matter in different words, the graver stays."""
    pages = [page for page in material.pages if page.name in IN_EVERY_REPORT]
    found = [
        (page.name, each) for page in pages for each in page.answer.findings if not (each.assumed or each.appendix)
    ]
    found.sort(key=lambda pair: (pair[1].tone is not Tone.BAD, not is_warning(pair[1])))
    teller = {each.kind: name for name, each in reversed(found)}
    return list(dict.fromkeys(each for name, each in found if not each.kind or teller[each.kind] == name))


def failures(material: Material) -> list[Finding]:
    """Such as own funds below the MCR, or a range that reaches below the target. They stand beside the verdict."""
    return [each for each in _leading(material) if each.tone is Tone.BAD or each.kind in _OF_THE_VERDICT]


def limitations(material: Material, *, short: bool = False) -> list[Finding]:
    leading, every = _leading(material), [*material.pages, *material.supporting]
    # Overview repeats some warnings on a line's data, which are told once, under their own page's name.
    on_data = tuple(each.text for page in material.data_pages if page.line for each in _warnings(page))
    leading = [each for each in leading if not each.text.endswith(on_data)]
    said = {each.text for page in every if page.name in IN_EVERY_REPORT for each in page.answer.findings} - {*on_data}
    return [
        *(Finding(text, Tone.WARNING, kind="not_calculated") for text in material.refusals),
        *(each for each in leading if each.tone is Tone.WARNING and each.kind not in _OF_THE_VERDICT),
        *merged_assumptions(each for page in every for each in page.answer.findings),
        *_of_pages(material.data_pages, said, short),
        *(each for each in leading if not is_warning(each)),
        *_of_pages([page for page in material.other_pages if page.name not in DATA_PAGES], said, short),
    ]


def _warnings(page: Page) -> list[Finding]:
    """That a page about the data leaves the capital out limits nothing, and assumed values are named together."""
    own = (each for each in page.answer.findings if is_warning(each) and not each.assumed)
    return [each for each in own if not (each.omission and page.name in DATA_PAGES)]


def _of_pages(pages: Sequence[Page], said: set[str], short: bool) -> Iterator[Finding]:
    """Each under its page's name. If `short`, a warning that several lines get is told of the first."""
    alike: dict[tuple[str, str], list[tuple[Page, Finding]]] = {}
    for page in pages:
        for each in _warnings(page):
            if each.text not in said:
                key = (page.name, each.kind) if short and each.kind and page.line else ("", each.text)
                alike.setdefault(key, []).append((page, each))
    for (first_page, first), *rest in alike.values():
        same = [first_page, *(page for page, each in rest if each.text == first.text)]
        titles = list(dict.fromkeys(catalogue.title_of(page.name) for page in same))
        lines = _listed([page.line for page in same if page.line], short)
        text = f"{', '.join(titles)}{f' ({lines})' if lines else ''}: {first.text}"
        if similar := [page.line for page, _each in rest if page not in same]:
            text += " " + _("There is a similar warning for: {lines}.").format(lines=_listed(similar, short))
        said.add(first.text)
        yield replace(first, text=text)


def _listed(names: list[str], short: bool) -> str:
    names = list(dict.fromkeys(names))
    if not short or len(names) <= _LINES_NAMED:
        return ", ".join(names)
    first = ", ".join(names[: _LINES_NAMED - 1])
    return _("{names} and {count} more").format(names=first, count=len(names) - _LINES_NAMED + 1)
