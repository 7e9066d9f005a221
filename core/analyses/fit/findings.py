"""What an actuary would point out about the data and the fits."""

import math
from collections.abc import Iterator

from core.analyses.fit.analysis import Fit
from core.analyses.fit.rows import unusual_rows
from core.analyses.fit.settings import LAW_NAMES
from core.base import formatting
from core.base.i18n import _
from core.building.premium_checks import fall_warnings
from core.experience.fitting.likelihood import INFINITE_MEAN
from core.presentation.answer import Finding, Tone
from core.presentation.headline import rounded_money
from core.project.model import Project

_FEW_CLAIMS = 50
_TIE = 2.0
_CAPITALS_DISAGREE = 1.5


def warning(text: str) -> Finding:
    return Finding(text, Tone.WARNING)


def about_rows(project: Project, result: Fit) -> Iterator[Finding]:
    if result.fitted_claims < _FEW_CLAIMS:
        text = _("The sample is small ({count}): it says little about large claims, and they decide the capital.")
        yield warning(text.format(count=formatting.count(result.fitted_claims)))
    claims, premiums = project.line.data.claims, project.line.data.premiums
    for pattern, register in (
        (_("In the claims file: {counts}."), claims),
        (_("In the premium file: {counts}."), premiums),
    ):
        if register and (listed := "; ".join(unusual_rows(register, claims=register is claims))):
            unread = {"bad_value", "bad_date", "no_date"} & set(register.origin.skipped_counts)
            yield Finding(pattern.format(counts=listed), Tone.WARNING if unread else Tone.PLAIN)
    yield from map(warning, fall_warnings(project))
    if left_out := result.data.claims - result.fitted_claims:
        share = 1 - result.sample.fitted.array.sum() / result.sample.positive.array.sum()
        text = _(
            "Claims below the reporting threshold are left out of the fits: {count}, or {share} of the total paid. "
            "Using a fitted law lowers the claim rate to match; check that the premium leaves them out too."
        )
        yield warning(text.format(count=formatting.count(left_out), share=formatting.percent(share, 1)))


def about_laws(project: Project, result: Fit) -> Iterator[Finding]:
    by_name = {each.name: each for each in result.candidates}
    if result.sample.at_limit is not None:
        text = _("Claims at their policy limit: {count}. The fitted laws are those of the loss before any limit.")
        yield Finding(text.format(count=formatting.count(len(result.sample.at_limit))))
    # Many tiny claims also draw a Pareto law over the whole sample there, so a fit to the tail alone overrules it.
    if not ("pareto_tail" in by_name and by_name["pareto_tail"].fitted.size) and any(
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
    tied = (best.fitted.aic or 0.0) + _TIE if result.sample.totals else -math.inf
    rivals = [
        each
        for each in result.candidates
        if each is best
        or each.in_use
        or each.name in ("empirical", "pareto_tail")
        or (each.fitted.aic or math.inf) < tied
    ]
    capitals = sorted((each.capital, each.name) for each in rivals if each.capital is not None)
    if capitals and capitals[-1][0] > _CAPITALS_DISAGREE * capitals[0][0]:
        (least, first), (most, second) = capitals[0], capitals[-1]
        text = _("Plausible laws put the required capital anywhere from {low} to {high}.")
        if math.isinf(most):
            text = _("The required capital is {low}, but under another plausible law ({law}) it is out of reach.")
        low, high = (
            f"{rounded_money(capital, (least, most), project.currency)} ({_(LAW_NAMES[name])})"
            for capital, name in ((least, first), (most if most < math.inf else 0.0, second))
        )
        yield warning(text.format(low=low, high=high, law=_(LAW_NAMES[second])))
    for each in result.candidates:
        if (
            each.in_use
            and result.sample.at_limit is None
            and not result.sample.totals
            and each.fitted.size
            and abs((ratio := each.fitted.size.distribution.mean / sample.array.mean()) - 1) > 0.05
        ):
            text = _("The mean claim of the law in use is {share} of the sample's.")
            yield warning(text.format(share=formatting.percent(ratio, 0)))
