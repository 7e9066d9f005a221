"""Strategies and results in words."""

import math

from core.analyses.dividends.analysis import Dividends, Examined
from core.analyses.dividends.floor import three_digits
from core.analyses.dividends.recursion import RuinAndDividends
from core.analyses.dividends.settings import KEY, NAMES, SETTING_KEYS, Settings
from core.analyses.dividends.strategies import Candidate, Track
from core.base import formatting
from core.base.i18n import _, ngettext
from core.narrative.ruin_wording import ruin_text
from core.presentation.change import Change
from core.project.model import Project


def setting_text(kind: str, setting: float, currency: str = "") -> str:
    return formatting.money(setting, currency) if kind in ("constant", "barrier") else share_text(setting)


def share_text(share: float) -> str:
    return formatting.percent(float(f"{share:.4g}"))


def shown_setting(kind: str, setting: float, result: Dividends) -> float:
    """A company's data supports three digits, which are rounded to the cautious side."""
    return three_digits(setting, up=kind == "barrier") if result.floor else setting


def strategy_text(strategy: Candidate | Examined | Track, result: Dividends, currency: str = "") -> str:
    """A short name for a legend or a title."""
    kind = strategy.kind
    if kind == "constant" and strategy.setting == 0:
        return _("No dividends")
    setting = setting_text(kind, shown_setting(kind, strategy.setting, result), currency)
    if SETTING_KEYS[kind] == "risk":
        setting = _("risk {risk}").format(risk=setting)
    return f"{_(NAMES[kind])}, {setting}"


def periods_text(periods: int) -> str:
    return ngettext("over {count} period", "over {count} periods", periods).format(count=formatting.count(periods))


def probability_text(probability: float, error: float) -> str:
    """Where the error swamps a small value, only its upper limit is known."""
    if error > probability / 2 and probability + error < 0.5:
        limit = max(probability + error, 1e-15)
        unit = 10.0 ** (math.floor(math.log10(limit)) - (limit > 0.001))
        rounded_up = math.ceil(limit / unit - 1e-9) * unit
        return f"<{formatting.NBSP}{formatting.scientific(rounded_up) if limit < 1e-5 else share_text(rounded_up)}"
    return ruin_text(probability, error)


def ruin_of(outcome: RuinAndDividends) -> str:
    return probability_text(outcome.ruin, outcome.ruin_error)


def dividends_of(outcome: RuinAndDividends, currency: str = "") -> str:
    return formatting.money(outcome.dividends, currency, error=outcome.dividends_error)


def examining(project: Project, kind: str, setting: float) -> Change:
    strategy = {"kind": kind, SETTING_KEYS[kind]: setting}
    settings = project.settings(Settings)
    if kind == "constrained" and settings.lookahead != settings.periods:
        strategy["lookahead"] = settings.lookahead
    return Change(_("Examine this strategy"), {f"{KEY}.strategy": strategy})
