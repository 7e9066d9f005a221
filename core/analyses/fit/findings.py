"""What an actuary would point out about the data and the fits."""

import math
from collections.abc import Iterator

from core.analyses.fit.analysis import Fit
from core.analyses.fit.rows import unusual_rows
from core.analyses.fit.settings import LAW_NAMES
from core.analyses.shared.wording import capital_text
from core.base import formatting
from core.base.i18n import _
from core.engines.estimation.likelihood import INFINITE_MEAN
from core.presentation.answer import Finding, Tone
from core.project.model import Project

_FEW_CLAIMS = 50
_CAPITALS_DISAGREE = 1.5


def warning(text: str) -> Finding:
    return Finding(text, Tone.WARNING)


def about_rows(project: Project, result: Fit) -> Iterator[Finding]:
    if result.fitted_claims < _FEW_CLAIMS:
        text = _("The sample is small ({count}): it says little about large claims, and they decide the capital.")
        yield warning(text.format(count=formatting.count(result.fitted_claims)))
    claims, premiums = project.data.claims, project.data.premiums
    for pattern, register in (
        (_("In the claims file: {counts}."), claims),
        (_("In the premium file: {counts}."), premiums),
    ):
        if register and (listed := "; ".join(unusual_rows(register, claims=register is claims))):
            unread = {"bad_value", "bad_date", "no_date"} & set(register.origin.skipped_counts)
            yield Finding(pattern.format(counts=listed), Tone.WARNING if unread else Tone.PLAIN)
    if left_out := result.data.claims - result.fitted_claims:
        share = 1 - result.sample.fitted.array.sum() / result.sample.positive.array.sum()
        text = _(
            "Claims below the reporting threshold are left out of the fits: {count}, or {share} of the total paid. "
            "Using a fitted law lowers the claim rate to match; check that the premium leaves them out too."
        )
        yield warning(text.format(count=formatting.count(left_out), share=formatting.percent(share, 1)))


def about_counts(result: Fit) -> Iterator[Finding]:
    counts = result.counts
    if counts is None or counts.dispersion is None or counts.trend is None:
        yield Finding(_("There are too few dated claims or periods to check that claims arrive as a Poisson process."))
        return
    if counts.trending:
        rises = _("The number of claims rises by about {share} a year, so the average rate understates today's.")
        falls = _("The number of claims falls by about {share} a year. Check that the latest claims are all reported.")
        short = _("The number of claims changes through the period, so the average rate may not be today's.")
        text = (
            short
            if counts.edges[-1] - counts.edges[0] < 360 or counts.trend > 10
            else rises
            if counts.trend > 0
            else falls
        )
        yield warning(text.format(share=formatting.percent(float(f"{abs(counts.trend):.2g}"))))
    if counts.overdispersed:
        text = _("Claim counts vary more than Poisson counts (variance ×{ratio}), so the model understates the risk.")
        yield warning(text.format(ratio=formatting.number(counts.dispersion, 2)))
    if not (counts.trending or counts.overdispersed):
        yield Finding(_("Claim counts show no significant trend and vary no more than chance explains."))


def about_laws(project: Project, result: Fit) -> Iterator[Finding]:
    by_name = {each.name: each for each in result.candidates}
    # Many tiny claims also draw a Pareto law over the whole sample there, so a fit to the tail alone overrules it.
    if not by_name["pareto_tail"].fitted.size and any(
        each.fitted.failure == INFINITE_MEAN for each in result.candidates
    ):
        yield warning(_("A Pareto fit finds a tail too heavy to have a mean. Every capital here may be far too low."))
    if result.best is None:
        return
    best, sample = by_name[result.best], result.sample.fitted
    # The 1 % point for a law given in advance; a fitted law that misses even this is surely wrong.
    if (best.fitted.kolmogorov_smirnov or 0) > max(1.63 / math.sqrt(len(sample)), 0.05):
        text = _("Even the best law is off by up to {gap} of the claims. Prefer the sample, with or without a tail.")
        yield Finding(text.format(gap=formatting.percent(best.fitted.kolmogorov_smirnov or 0, 0)))
    rivals = [
        each for each in result.candidates if each is best or each.in_use or each.name in ("empirical", "pareto_tail")
    ]
    capitals = sorted((each.capital, each.name) for each in rivals if each.capital is not None)
    if capitals and capitals[-1][0] > _CAPITALS_DISAGREE * capitals[0][0]:
        low, high = (
            f"{capital_text(capital, 0.0, project.currency)} ({_(LAW_NAMES[name])})"
            for capital, name in (capitals[0], capitals[-1])
        )
        yield warning(
            _("Plausible laws put the required capital anywhere from {low} to {high}.").format(low=low, high=high)
        )
    for each in result.candidates:
        if (
            each.in_use
            and each.fitted.size
            and abs((ratio := each.fitted.size.distribution.mean / sample.array.mean()) - 1) > 0.05
        ):
            text = _("The mean claim of the law in use is {share} of the sample's.")
            yield warning(text.format(share=formatting.percent(ratio, 0)))
