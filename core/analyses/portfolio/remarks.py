"""What the page says about where its random quantities come from, and how far they can be trusted."""

import numpy as np

from core.analyses.portfolio import prices
from core.analyses.portfolio.analysis import Portfolio, clearly_more
from core.analyses.portfolio.flows import FEWEST_PERIODS, Sources
from core.analyses.portfolio.settings import Settings
from core.base import formatting
from core.base.i18n import N_, _
from core.narrative import ruin_wording
from core.presentation.answer import Finding, Tone
from core.project.model import Project

_FEW_RETURNS = 30
_LONG_GAP_DAYS = 20

_PREMIUMS = {
    "data": N_("Premiums are drawn from your file."),
    "model": N_("Premiums come at the model's constant rate."),
    "no_dates": N_("Premiums come at the model's constant rate: the file's dates do not give {count} whole periods."),
}
_COUNTS = {
    "data": N_("Claim counts are drawn from your file."),
    "model": N_("Claim counts follow the model's Poisson law."),
    "no_dates": N_("Claim counts follow the model's Poisson law: the file's dates do not give {count} whole periods."),
    "rate_changed": N_("Claim counts follow the model's Poisson law, since its claim rate is not the file's."),
}
_SIZES = {"data": N_("Claim sizes are drawn from your file."), "model": N_("Claim sizes follow the model's law.")}


def about_flows(sources: Sources) -> list[Finding]:
    if {sources.premiums, sources.counts, sources.sizes} == {"model"}:
        return []
    sentences = [
        _(sentence).format(count=FEWEST_PERIODS)
        for sentence in (_PREMIUMS[sources.premiums], _COUNTS[sources.counts], _SIZES[sources.sizes])
    ]
    for text, scale in (
        (_("The file's premiums are multiplied by {factor} to match the company's."), sources.premium_scale),
        (_("The file's claims are multiplied by {factor} to match the mean of the company's law."), sources.size_scale),
    ):
        if abs(scale - 1) > 0.005:
            sentences.append(text.format(factor=formatting.number(scale, 3)))
    return [Finding(" ".join(sentences), kind="flow_sources")]


def about_uneven_flows(result: Portfolio) -> list[Finding]:
    """Why the page can show far more ruin than the company model does."""
    ruin, sources = 1 - float(result.survival[-1]), result.sources
    if "data" not in (sources.counts, sources.premiums) or ruin < 1.5 * (result.ruin_at_any_moment or 1.0) + 0.01:
        return []
    text = _(
        "With evenly arriving claims and premiums the company's ruin is only {ruin}. Here they vary from period to "
        "period as in the files, where a trend or late reporting also counts as chance."
    )
    return [
        Finding(
            text.format(ruin=formatting.probability(result.ruin_at_any_moment or 0.0, 1e-3)),
            Tone.WARNING,
            kind="uneven_flows",
        )
    ]


def about_the_target(project: Project, result: Portfolio) -> list[Finding]:
    if result.over_target >= -result.survival_error[-1] or "capital" in project.placeholders:
        return []
    text = _("Survival is below the target of {target}. The Survival page gives the capital that reaches it.")
    return [Finding(text.format(target=formatting.percent(project.target)), Tone.WARNING, kind="below_target")]


def unsafe_for_ever(result: Portfolio) -> bool:
    """The first stage's mix, if never changed, is clearly worse than the riskless asset."""
    held = result.for_ever
    return held is not None and clearly_more(held.ruin, held.riskless_ruin)


def about_holding_for_ever(project: Project, result: Portfolio) -> list[Finding]:
    """What the Survival page would say, where that would change the choice."""
    held = result.for_ever
    if held is None or not project.settings(Settings).any_moment or not unsafe_for_ever(result):
        return []
    text = _(
        "The first stage's mix suits this horizon only: held for ever, it gives a survival of {survival} on the "
        "Survival page, against {riskless} for the riskless asset."
    )
    survival, riskless = (ruin_wording.survival_text(ruin, 1e-3) for ruin in (held.ruin, held.riskless_ruin))
    return [Finding(text.format(survival=survival, riskless=riskless), Tone.WARNING, kind="unsafe_for_ever")]


def about_returns(project: Project, result: Portfolio) -> list[Finding]:
    returns = result.returns
    if returns.source == "company":
        if project.balance_sheet:
            return []
        text = _(
            "No prices are loaded, so the company's risky asset is used: return {mu} and volatility {sigma} a year."
        )
        asset = returns.assets[0]
        mu, sigma = formatting.percent(asset.expected_return, 1), formatting.percent(asset.volatility, 1)
        return [Finding(text.format(mu=mu, sigma=sigma), kind="no_prices")]
    warnings = []
    if result.suspected_splits:
        names = dict.fromkeys(result.names[1 + each.asset] for each in result.suspected_splits)
        text = _("A jump that looks like a split counts as a real return in: {names}. See the table of splits.")
        warnings.append(text.format(names=", ".join(names)))
    if returns.count < _FEW_RETURNS:
        text = _(
            "There are too few returns to trust the weights (only {count}). Load more prices or shorten the period."
        )
        warnings.append(text.format(count=returns.count))
    warnings += _about_odd_rows(project.settings(Settings))
    return [Finding(text, Tone.WARNING, kind="doubtful_returns") for text in warnings]


def _about_odd_rows(settings: Settings) -> list[str]:
    texts = []
    for asset in settings.assets:
        values, dates = asset.prices.values.array, asset.prices.dates
        repeats = 0 if dates is None else len(dates) - len(np.unique(dates.array))
        for text, count in (
            (_("“{name}” has zero or negative prices ({count}), which are left out."), int((values <= 0).sum())),
            (_("“{name}” has repeated dates ({count}); the last price of each is used."), repeats),
        ):
            if count:
                texts.append(text.format(name=asset.name, count=formatting.count(count)))
    return texts


def source_of_returns(settings: Settings, result: Portfolio) -> str:
    """For the method, where prices or returns are given."""
    returns, count = result.returns, formatting.count(result.returns.count)
    if returns.source == "returns":
        return _("Returns are drawn from those given in the project ({count} per asset).").format(count=count)
    if returns.first_date and returns.last_date:
        text = _("Returns ({count} per asset) come from the prices that all assets share, {first} to {last}.")
        sentences = [
            text.format(count=count, first=formatting.date(returns.first_date), last=formatting.date(returns.last_date))
        ]
        history = prices.aligned(settings.assets, settings.rows_per_year)
        if history.gaps.max() > max(_LONG_GAP_DAYS, 3 * np.median(history.gaps)):
            longest = int(history.gaps.argmax())
            first, last = (formatting.date(day) for day in history.dates[longest : longest + 2].tolist())
            sentences.append(_("There are none between {first} and {last}.").format(first=first, last=last))
    else:
        text = _("Returns ({count} per asset) come from undated prices, taken as {rows} a year and oldest first.")
        sentences = [text.format(count=count, rows=formatting.number(settings.rows_per_year))]
    if returns.rescaled:
        sentences.append(_("The prices are rarer than the periods, so their returns are scaled down to one period."))
    sentences += [
        _("“{name}” is adjusted for a split of {ratio} for 1.").format(
            name=asset.name, ratio=formatting.number(split.ratio)
        )
        for asset in settings.assets
        for split in asset.splits
    ]
    return " ".join(sentences)
