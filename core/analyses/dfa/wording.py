"""Small pieces of text that the plan's figures, charts and tables share."""

from core.analyses.dfa.company_lines import NAME
from core.analyses.dfa.estimates import Chance
from core.analyses.dfa.result import Investing, Mix, Result
from core.analyses.dfa.settings import Settings
from core.base import formatting
from core.base.i18n import _

_LINES_NAMED = 6


def line_name(result: Result, name: str) -> str:
    return _("Whole company") if result.derived_line and list(result.loss_ratio) == [NAME] else name


def studied_line(settings: Settings, result: Result) -> str:
    names, chosen = result.break_even_tariff, settings.line if result.derived_line else settings.tariff_line
    return chosen if chosen in names else next(iter(names))


def chance(estimate: Chance) -> str:
    """An event that was never seen, or always, is given by its bound."""
    if 0 < estimate.value < 1:
        return formatting.probability(estimate.value, estimate.error)
    decimals = formatting.decimals_for(200 * estimate.error, 1)
    step = 10.0 ** -(decimals + 2)
    gap = -(-2 * estimate.error // step) * step
    sign, bound = ("<", gap) if estimate.value == 0 else (">", 1 - gap)
    return f"{sign}{formatting.NBSP}{formatting.percent(bound, decimals)}"


def mix_words(mix: Mix) -> str:
    largest = sorted(mix.shares, key=lambda name: -mix.shares[name])
    named = [name for name in mix.shares if name in largest[:_LINES_NAMED]]
    words = [f"{name} {formatting.percent(mix.shares[name], 0)}" for name in named]
    return ", ".join(words + ["…"] * (len(largest) > _LINES_NAMED))


def allocation_words(shares: Investing) -> str:
    return _("cash {cash}, bonds {bonds}, stocks {stocks}").format(
        cash=formatting.percent(shares.cash),
        bonds=formatting.percent(shares.bonds),
        stocks=formatting.percent(shares.stocks),
    )


def shown_decimals(largest: float, error: float) -> int:
    """For a column of amounts: five digits of the largest, but none that the error does not support."""
    if largest == 0:
        return 0
    return min(formatting.decimals_for(largest, 5, error if error > 1e-12 * abs(largest) else 0.0), 12)
