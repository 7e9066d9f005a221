"""What a new company's claims, premium and expenses come to, for the user to check against what she knows."""

import math

from core.base import formatting
from core.base.i18n import _
from core.editing import lines
from core.experience.severity import FromSample
from core.presentation.answer import Figure, Tone
from core.project.business import Line
from core.project.model import Project

_USUAL_LOSS_RATIOS = (0.15, 1.5)


def figures(project: Project) -> list[Figure]:
    """The loss ratio, the combined ratio and the variation between years."""
    labels = _("Loss ratio"), _("Combined ratio"), _("Variation between years")
    if not project.is_complete:
        return [Figure(label, formatting.NO_VALUE) for label in labels]
    yearly, guessed = project.periods_a_year, _premium_is_guessed(project)
    cost = _("claims of {amount} a year").format(amount=formatting.money(yearly * project.expected_claims, digits=3))
    own = math.hypot(*(line.required_claims().variation * line.expected_claims for line in project.lines))
    variation = math.hypot(project.common_variation, own / project.expected_claims)
    common = _("{share} assumed, the rest from the file") if own else _("assumed; the file varies no more")
    if "common_variation" not in project.placeholders:
        common = ""
    tone = Tone.WARNING if project.combined_ratio >= 1 else Tone.PLAIN

    def ratio(value: float) -> str:
        return formatting.NO_VALUE if guessed else formatting.percent(value, 1)

    return [
        Figure(labels[0], ratio(project.loss_ratio), cost),
        Figure(
            labels[1],
            ratio(project.combined_ratio),
            _("needs the premium") if guessed else _("claims and expenses over premium"),
            tone,
        ),
        Figure(
            labels[2],
            formatting.percent(variation, 1),
            common.format(share=formatting.percent(project.common_variation)),
        ),
    ]


def line_figures(line: Line, periods_a_year: float) -> list[str]:
    """Claims, their cost and the premium, each a year; the loss ratio and the combined ratio."""
    if not (line.claims and line.premium):
        return [""] * 5
    amounts = line.claims.rate, line.expected_claims, line.premium_rate
    ratios = line.loss_ratio, line.combined_ratio
    return [
        *(formatting.number(periods_a_year * amount) for amount in amounts),
        *(formatting.percent(ratio, 1) for ratio in ratios),
    ]


def tail_remark(as_filed: Project, with_tails: Project) -> str:
    """What the predictive tails add to the file's claims, where that is worth a word."""
    if not as_filed.is_complete or (added := with_tails.expected_claims / as_filed.expected_claims - 1) < 0.005:
        return ""
    text = _(
        "Large claims that the file has yet to show add {share} to the expected claims. The ratios leave that out."
    )
    return text.format(share=formatting.percent(added, 0))


def limit_warnings(project: Project) -> list[str]:
    """Of a largest possible claim that the file itself exceeds."""
    found = []
    for line in project.lines:
        size, largest = (line.claims.size, line.claims.largest) if line.claims else (None, None)
        if largest and isinstance(size, FromSample) and (seen := float(size.values.ascending[-1])) > largest:
            text = _("The file holds a claim of {seen}, which will be cut to the largest possible claim, {largest}.")
            found.append(text.format(seen=formatting.money(seen), largest=formatting.money(largest)))
    return found[:1]


def warnings(project: Project, with_tails: Project) -> list[str]:
    """`project` has the file's own claims, and `with_tails` its predictive laws."""
    if not project.is_complete:
        return []
    if not _USUAL_LOSS_RATIOS[0] < project.loss_ratio < _USUAL_LOSS_RATIOS[1]:
        return [_("This loss ratio is unusual. Are the premium and the claims in one unit, and of the same business?")]
    if project.combined_ratio >= 1:
        return [_("Claims and expenses take the whole premium, so no capital lasts for ever without investment.")]
    if with_tails.combined_ratio >= 1:
        return [_("With large claims up to this limit, the premium does not cover the claims and the expenses.")]
    if any(key.endswith(".premium.rate") for key in project.placeholders):
        return [_("The premium is shared among the lines in proportion to their claims. Type any that you know.")]
    return []


def _premium_is_guessed(project: Project) -> bool:
    return any("premium.loading" in made_up for _line, made_up in lines.entries_of(project))
