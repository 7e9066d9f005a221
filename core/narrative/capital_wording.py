"""One-year figures in words and in bars, with no more digits than their error supports."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.engines.year import AssumedLimit, ClosingCapital, LossSources, Year, uncertainty_of
from core.presentation.answer import Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.axes import nice_ceiling
from core.presentation.bars import waterfall_chart
from core.presentation.chart import Axis, Chart
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.project.model import Project

_RAREST_SHOWN, _RAREST_WITH_ASSETS = 1e-6, 1e-4
_MATERIAL = 0.1
"""Of the unexpected loss."""


def decimals_of(amount: float, error: float, digits: int = 4) -> int:
    """Two digits at least."""
    return max(formatting.decimals_for(amount, digits, error), formatting.decimals_for(amount, 2))


def amount_text(amount: float, error: float, currency: str = "") -> str:
    """The amount with no more digits than its error supports."""
    if not math.isfinite(amount):
        return _("Out of reach")
    return formatting.money(round(amount, decimals_of(amount, error, 3)), currency)


def capital_text(year: Year, currency: str = "") -> str:
    """The one-year capital as a card shows it."""
    return (
        amount_text(year.required_capital, year.capital_error, currency) if year.required_capital else _("None needed")
    )


def period_text(level: float) -> str:
    """The return period of a level: 200 for 99.5 %."""
    return formatting.number(round(1 / (1 - level), 6), 3)


def rarer_years_sentence(level: float) -> str:
    """For an unexpected loss below zero."""
    return _(
        "Even one year in {period} costs less than the mean, so it takes no capital. The risk lies in rarer years: "
        "raise the level, or measure by tail value at risk."
    ).format(period=period_text(level))


def insolvency_text(year: Year, chance: float) -> str:
    """Simulated years vouch for less of the tail than a lattice does."""
    rarest = 10 / year.rules.simulated_years if year.is_simulated else _RAREST_SHOWN
    # The assets' result is known at one point only, and its normal tail is too thin to follow far beyond that.
    rarest = max(rarest, _RAREST_WITH_ASSETS) if year.assets else rarest
    rarest = min(nice_ceiling(rarest, (1, 2, 5, 10)), 1 - year.level)
    if chance < rarest:
        return f"<{formatting.NBSP}{_two_digits(rarest)}"
    return f">{formatting.NBSP}{formatting.percent(0.999)}" if chance > 0.999 else _two_digits(chance)


def _two_digits(chance: float) -> str:
    return formatting.percent(round(chance, formatting.decimals_for(min(chance, 1 - chance), 2)))


def hangs_on_limit(year: Year, limit: AssumedLimit | None) -> bool:
    """A material part of the capital rests on a largest possible claim that nobody stated."""
    return limit is not None and year.required_capital - limit.capital_at_seen > _MATERIAL * abs(year.unexpected_loss)


def assumptions(project: Project, year: Year, limit: AssumedLimit | None) -> list[Finding]:
    """The made-up values. A limit that matters counts among them, even in a project that does not list it."""
    further = limit.keys if limit and hangs_on_limit(year, limit) else ()
    listed = tuple(dict.fromkeys((*project.placeholders, *further)))
    return assumption_findings(project.model_copy(update={"placeholders": listed}))


def limit_sentence(project: Project, year: Year, limit: AssumedLimit) -> str:
    """How much of the one-year capital rests on the assumed limit."""
    text = _(
        "Of the one-year capital, {amount} hangs on the assumption that one claim can reach {largest}: the largest "
        "seen is {seen}."
    )
    amount = year.required_capital - limit.capital_at_seen
    return text.format(
        amount=rounded_money(amount, (0.0, 2 * amount), project.currency),
        largest=amount_text(limit.largest, 0.0),
        seen=amount_text(limit.largest_seen, 0.0),
    )


def tail_findings(project: Project, year: Year, limit: AssumedLimit | None) -> Iterator[Finding]:
    """What belongs beside the one-year capital wherever it stands: a tail without a mean, and an assumed limit."""
    heavy = [
        line.title
        for line, risk, each in zip(project.lines, year.book.lines, uncertainty_of(project), strict=True)
        if each
        and each.experience.lacks_mean
        and each.largest_assumed
        and not any(layer.limit == math.inf for layer in risk.layers)
    ]
    if heavy:
        text = _(
            "The largest claims follow a tail too heavy to have a mean. The capital then depends on the largest "
            "possible claim, and may be far too low until that is entered."
        )
        text = f"{', '.join(heavy)}: {text}" if project.has_several_lines else text
        yield Finding(text, Tone.WARNING, kind="infinite_mean")
    if limit and hangs_on_limit(year, limit):
        text = _("Enter the highest sum insured or policy limit as “Largest possible claim”.")
        yield Finding(f"{limit_sentence(project, year, limit)} {text}", Tone.WARNING, kind="assumed_limit")


def source_steps(sources: LossSources) -> list[tuple[str, float]]:
    """The sources of the unexpected loss by name, in the order in which they are drawn."""
    return [
        (_("Process risk"), sources.chance),
        (_("Varying years"), sources.varying_years),
        (_("Catastrophes"), sources.catastrophes),
        (_("Reserves"), sources.reserves),
        (_("Reinsurance"), sources.reinsurance),
        (_("Diversification"), sources.diversification),
        (_("Parameter uncertainty"), sources.estimation_error),
    ]


def sources_note() -> str:
    """What each source of the unexpected loss is, for a chart's note."""
    return _(
        "Process risk is the randomness of the number and size of claims. Varying years are shifts of the claim level "
        "itself, as from weather or inflation. These, catastrophes and reserves are for each line alone, before "
        "reinsurance."
    )


def steps_chart(
    project: Project, key: str, tab: str, title: str, steps: Sequence[tuple[str, float]], last: str, note: str = ""
) -> Chart:
    """A waterfall from the top down, with all its amounts rounded alike."""
    scale = max(abs(step) for _name, step in steps if math.isfinite(step))
    # What the company lacks gets no bar, and two lattices never agree to the last digit.
    shown = [steps[0], *((name, step) for name, step in steps[1:] if abs(step) > 5e-4 * scale)]
    levels = list(accumulate(step for _name, step in shown))
    levels[-1] = sum(step for _name, step in steps)
    decimals = decimals_of(max(abs(level) for level in (*levels, scale) if math.isfinite(level)), 0.0, 3)
    return waterfall_chart(
        key,
        tab,
        title,
        [*(name for name, _step in shown), last],
        levels,
        Axis(_("Capital"), Style.MONEY, project.currency),
        lambda amount: formatting.money(round(amount, decimals)),
        note,
        horizontal=True,
    )


def result_range(closing: ClosingCapital, capital: float, level: float) -> tuple[float, float]:
    """The results, investment included, that a chart should span."""
    chances = (min(0.7 * (1 - level), 0.005), 0.9998)
    low, high = (closing.rough_quantile(capital, chance) - capital for chance in chances)
    margin = 0.02 * (high - low) or 0.5 * abs(high) or 1.0
    return low - margin, high + margin


def bands(low: float, high: float, count: int) -> Floats:
    """Edges at round amounts, with 0 among them."""
    width = nice_ceiling((high - low) / count, (1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10))
    return width * np.arange(math.floor(low / width), math.ceil(high / width) + 1, dtype=np.float64)


def band_chances(closing: ClosingCapital, capital: float, edges: Floats) -> Floats:
    """The chance that the year's result falls between each pair of edges."""
    return np.maximum(np.diff(closing.all_below(capital, edges + capital)), 0.0)
