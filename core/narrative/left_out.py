"""The parts of the company that an analysis does not use, so that none is ignored in silence.

A page that declares `ruin_counts_reserves` among its keys has figures of ruin. While that key is off they know nothing
of the reserves, and the page offers to turn it on.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.engines.run_off import RunOff
from core.engines.year import Year, rules_of, year_as_stated, year_of
from core.narrative.ruin_wording import rests_on_files
from core.parameters import keys
from core.parameters.declaration import Section, declared
from core.presentation.answer import Answer, Finding, Tone
from core.presentation.change import Change
from core.presentation.headline import rounded_money
from core.project.business import LINE_KEYS
from core.project.model import COMPANY_KEYS, SHEET_DETAILS, SHEET_KEYS, AnalysisSettings, Project
from core.project.reserve import Reserve

MATERIAL = 0.1
"""A part is material from this share of the requirement, which is next year's unexpected loss."""

_CLEARLY, _TOO_RARE = 1.05, 1e-6
_SWITCH = "ruin_counts_reserves"
_NO_RISKS = ("target", "segment", "growth", "reserve.payments", "regulator", "target_ratio", "plan", *SHEET_DETAILS)
"""A page that does not use these could not be changed by them."""
_BESIDE_THE_POINT = {
    "equilibrium": ("investment",),
    "portfolio": ("investment",),
    "stress": ("market",),
    "reserves": COMPANY_KEYS,
    "solvency": COMPANY_KEYS,
}
_ADVISING_ON_RUIN = ("dividends", "portfolio")
"""They read One year's settings for a limit, but their answer is a figure of ruin."""
_FROM_NO_CAPITAL = ("survival", "simulation", "dividends", "portfolio", "jump_market")
"""They take own funds below zero for a capital of none."""
_QUOTING_THE_SOLVER = ("overview", "one_year", "reinsurance", "fit")


def felt_keys(settings: AnalysisSettings) -> tuple[str, ...]:
    """Its declared keys, and those that reach it through a figure of ruin that it quotes."""
    return (*settings.company_keys(), *(("reserve", _SWITCH) if settings.analysis in _QUOTING_THE_SOLVER else ()))


def left_out(project: Project, analysis: str, among: Container[str] = COMPANY_KEYS) -> dict[str, str]:
    """Names by key, of the unused parts that the company has. A line's key stands for that of any line."""
    settings = _settings(project, analysis)
    used, ignored = felt_keys(settings), settings.ignored_keys()
    if project.balance_sheet and "capital" in used:
        details = (key for key in SHEET_DETAILS if any(keys.overlap(key.partition(".")[0], each) for each in used))
        used = (*used, *SHEET_KEYS, *details, "segment")
    if project.ratio_target and "target_ratio" in used:
        used = (*used, "plan", "growth")
    if _SWITCH in used and not project.ruin_counts_reserves and not _has_one_year_figures(settings):
        ignored = (*ignored, "reserve")
    return {
        key: name
        for top in COMPANY_KEYS
        if top != _SWITCH and top in among
        for holder in (project.lines if top in LINE_KEYS else (project,))
        for key, name in _unused(holder, top, used, ignored)
    }


def material_omissions(project: Project, analysis: str) -> dict[str, float]:
    """What each material part that the page leaves out is worth. A page with any must offer no capital to spare."""
    return _material(project, _worth_naming(project, analysis, _WORTH))


def _material(project: Project, names: dict[str, str]) -> dict[str, float]:
    worth = {key: _WORTH[key](project) for key in names if key in _WORTH}
    least = MATERIAL * _requirement(project) if any(worth.values()) else 0.0
    return {key: amount for key, amount in worth.items() if amount > 0 and amount >= least}


def with_omissions(shown: Answer, project: Project, analysis: str) -> Answer:
    """Names what is left out: in amber, and with no green verdict, if it is material. Offers to count the reserves."""
    names = _worth_naming(project, analysis)
    material = _material(project, names)
    warnings = [_warning(project, names.pop(key), amount) for key, amount in material.items()]
    notes, offers, figures = [], list(shown.offers), shown.figures
    if names:
        text = _("These parts of the company are left out here: {names}.")
        listed = ", ".join(f"“{name}”" for name in names.values())
        notes.append(Finding(text.format(names=listed), kind="left_out", omission=True))
    settings = _settings(project, analysis)
    if _SWITCH in felt_keys(settings) and not project.ruin_counts_reserves and RunOff.whole(project):
        offers.append(Change(_("Count the reserves in ruin"), {_SWITCH: True}))
        if _has_one_year_figures(settings) and not shown.finding("reserves_left_out"):
            text = _("The reserves count in the one-year figures, but not in the risk of ruin, which is too low.")
            notes.append(Finding(text, kind="reserves_left_out", omission=True))
    if analysis in _FROM_NO_CAPITAL and project.balance_sheet and project.is_complete and not project.capital:
        text = _("The company has no own funds, so it is already insolvent. These figures start from a capital of 0.")
        warnings.insert(0, Finding(text, Tone.BAD, kind="no_own_funds"))
    if material:
        figures = [replace(each, tone=Tone.PLAIN) if each.tone is Tone.GOOD else each for each in figures]
    return replace(shown, figures=figures, findings=[*warnings, *shown.findings, *notes], offers=offers)


def below_one_year(project: Project, ruin: float) -> list[Finding]:
    """A word where `ruin`, over a year or more, is rarer than insolvency on the One year page; otherwise empty.

    Only that page allows for parameter uncertainty, and lets the common variation move old and new claims together.
    `ruin` is the upper end of the figure's interval. It costs a year's distribution, so keep it off a slider's path.
    """
    linked = project.common_variation and RunOff.of(project)
    if not (linked or rests_on_files(project)) or "capital" in project.placeholders:
        return []

    def insolvency(year: Year) -> float:
        book = year.book if project.ruin_counts_reserves else year.book.without_reserves()
        return replace(year, book=book, averaged=True).insolvency(project.capital)

    least = max(_CLEARLY * ruin, _TOO_RARE)
    try:
        chance = insolvency(year_of(project))
    except UserError:
        return []
    if chance <= least:
        return []
    if linked and insolvency(year_as_stated(project)) > least:
        why = _("There a bad year raises the reserves and the new claims together; here they are independent.")
    else:
        why = _("It allows for parameter uncertainty, and here the laws are taken as true.")
    text = _("One year puts insolvency next year at about {chance}, above the risk of ruin here.")
    text = text.format(chance=formatting.probability(chance, chance / 10))
    tone = Tone.WARNING if ruin <= 1 - project.target < chance else Tone.PLAIN
    return [Finding(f"{text} {why}", tone, kind="below_one_year")]


def _settings(project: Project, analysis: str) -> AnalysisSettings:
    """What if chooses its opening question by the company."""
    return project.get(f"analyses.{analysis}").asked_of(project)


def _warning(project: Project, name: str, amount: float) -> Finding:
    text = _("This answer leaves out “{name}”, which alone can lose about {amount} at the {level} level.")
    level = formatting.percent(rules_of(project).level)
    text = text.format(name=name, level=level, amount=rounded_money(amount, unit=project.currency))
    return Finding(text, Tone.WARNING, kind="material_left_out", omission=True)


def _has_one_year_figures(settings: AnalysisSettings) -> bool:
    if settings.analysis in _ADVISING_ON_RUIN:
        return False
    reads = "one_year" in (settings.analysis, *settings.other_analyses())
    return reads and getattr(settings, "goal", "") != "unlimited"


def _worth_naming(project: Project, analysis: str, among: Container[str] = COMPANY_KEYS) -> dict[str, str]:
    idle = (*_NO_RISKS, *_BESIDE_THE_POINT.get(analysis, ()))
    parts = left_out(project, analysis, [key for key in COMPANY_KEYS if key in among and key not in idle]).items()
    return {key: name for key, name in parts if not any(keys.within(key, each) for each in idle)}


def _requirement(project: Project) -> float:
    """Roughly, as a slider must not wait for it; 0 for a company that cannot be worked out yet."""
    try:
        return replace(year_as_stated(project), averaged=True).unexpected_loss
    except UserError:
        return 0.0


def _reserves_worth(project: Project) -> float:
    run_off = RunOff.whole(project)
    return float(run_off.isf(np.array([1 - rules_of(project).level]))[0]) if run_off else 0.0


def _claims_worth(project: Project) -> float:
    no_reserve = {"reserve": Reserve()}
    return _requirement(project.with_changed_lines(dict.fromkeys(range(len(project.lines)), no_reserve)))


_WORTH: dict[str, Callable[[Project], float]] = {"reserve": _reserves_worth, "claims": _claims_worth}
"""The capital that a risk needs by itself, at One year's level."""


def _unused(holder: Section, key: str, used: Sequence[str], ignored: Sequence[str]) -> Iterator[tuple[str, str]]:
    name = key.rpartition(".")[2]
    value, parameter = getattr(holder, name), declared(type(holder)).get(name)
    if value == type(holder).model_fields[name].default:
        return
    if key in ignored or not any(keys.overlap(key, other) for other in used):
        section = value[0] if isinstance(value, tuple) and value else value
        yield key, _(parameter.label if parameter else getattr(section, "heading", "") or name)
    elif isinstance(value, Section) and any(other.startswith(f"{key}.") for other in (*used, *ignored)):
        for inner in type(value).model_fields:
            # The period of the market's rates is a unit, and no part of the company.
            if keys.join(key, inner) != "market.per":
                yield from _unused(value, keys.join(key, inner), used, ignored)
