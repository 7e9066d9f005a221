"""What the analyst should know before she relies on the answer."""

import math
from collections.abc import Iterator

from core.analyses.dividends import residuals, wording
from core.analyses.dividends.analysis import Dividends, Examined
from core.analyses.dividends.recursion import DIP_ERROR
from core.analyses.dividends.settings import Settings
from core.analyses.dividends.simulation import exact_interval
from core.base import formatting
from core.base.i18n import N_, _
from core.narrative.between_checks import missed_ruin_findings
from core.narrative.ruin_wording import capital_text, survival_text, yearly_terms_texts
from core.presentation.answer import Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.project.model import Project

_PERIODS = {"day": N_("one day"), "month": N_("one month"), "quarter": N_("one quarter"), "year": N_("one year")}


def findings(project: Project, result: Dividends) -> list[Finding]:
    fit = result.model.fit
    found = [
        *_accuracy(project, result),
        *_after_paying(project, result),
        *_examined(project, result),
        *_origin(project, result),
        *_skewness(project, result),
        *(residuals.findings(project, fit) if fit else []),
        *assumption_findings(project),
        *_long_run(project, result),
    ]
    return sorted(found, key=lambda finding: finding.tone is Tone.PLAIN)


def normal_misleads(project: Project, result: Dividends) -> bool:
    """Under the company's own claims, ruin passes the tolerance by more than a tenth of it."""
    skewed = result.under_other_law if result.model.law == "normal" else None
    return bool(result.best and skewed and skewed.outcome.ruin > 1.1 * project.settings(Settings).risk)


def _after_paying(project: Project, result: Dividends) -> Iterator[Finding]:
    if result.payable_now and result.survival_after is not None:
        text = _("Once {dividend} is paid, the Survival page gives {survival}.")
        dividend = formatting.money(result.payable_now, project.currency)
        yield Finding(text.format(dividend=dividend, survival=survival_text(1 - result.survival_after, 1e-4)))


def _accuracy(project: Project, result: Dividends) -> Iterator[Finding]:
    settings, rows = project.settings(Settings), [result.examined, *result.by_capital]
    dips = DIP_ERROR if result.any_moment else 0.0
    rough = [each for each in result.outcomes if each.ruin_error > (0.02 + dips * each.ruin) * each.ruin]
    error = max((each.ruin_error for each in rough), default=0.0)
    if error > 0.002:
        text = _(
            "The noise is small beside the capital, or has few values, so a probability of ruin may be off by "
            "{error}. The search counts that error against each strategy."
        )
        yield Finding(text.format(error=formatting.percent(error, 1)), Tone.WARNING)
    if any(_disagrees(row, settings.paths) for row in rows):
        text = _(
            "The simulation differs from the recursion by more than chance explains. Do not rely on these figures."
        )
        yield Finding(text, Tone.BAD)


def _disagrees(row: Examined, paths: int) -> bool:
    low, high = exact_interval(round(row.simulation.ruin * paths), paths, 1e-6)
    return not low - row.outcome.ruin_error <= row.outcome.ruin <= high + row.outcome.ruin_error


def _skewness(project: Project, result: Dividends) -> Iterator[Finding]:
    model, other = result.model, result.under_other_law
    if model.law == "claims" and not result.any_moment and math.isinf(model.sd.value):
        yield Finding(_("The claims have no finite variance, so the noise follows their own law and is not normal."))
    if not other or model.skewness is None:
        return
    own, risk = result.best.outcome if result.best else result.without_dividends, project.settings(Settings).risk
    pairs = ((other.largest_dividend, result.largest_dividend), (other.least_capital, result.least_capital))
    trusted = math.isclose(other.outcome.ruin, own.ruin, rel_tol=0.1, abs_tol=0.1 * risk) and all(
        math.isclose(*pair, rel_tol=0.1, abs_tol=0.05 * model.dynamics.grain) for pair in pairs
    )
    trusted = trusted and not normal_misleads(project, result)
    if model.law == "claims":
        verdict = _("The noise follows your claims' own law, with a skewness of profit of {skewness}.") + " "
        verdict += _("A normal noise would serve as well.") if trusted else _("A normal noise would mislead.")
        figures = _(
            "It puts ruin at {other} instead of {own}, the largest constant dividend at {dividend} and the least "
            "capital at {capital}."
        )
    else:
        verdict = (
            _("A normal noise serves at this tolerance, less well for rarer ruin: profit has skewness {skewness}.")
            if trusted
            else _("A normal noise cannot be trusted here: a period's profit has skewness {skewness}.")
        )
        figures = _(
            "Under the claims' own law ruin is {other} instead of {own}, the largest constant dividend is "
            "{dividend} and the least capital {capital}."
        )
    text = f"{verdict} {figures}".format(
        skewness=formatting.number(model.skewness, 2),
        other=wording.ruin_of(other.outcome),
        own=wording.ruin_of(own),
        dividend=formatting.money(other.largest_dividend, digits=3, error=0.005 * other.largest_dividend),
        capital=capital_text(other.least_capital, 0.005 * other.least_capital, ""),
    )
    yield Finding(text, Tone.PLAIN if trusted or model.law == "claims" else Tone.WARNING)


def _examined(project: Project, result: Dividends) -> Iterator[Finding]:
    settings, examined = project.settings(Settings), result.examined
    if settings.strategy.kind == "best":
        return
    outcome = examined.outcome
    text = _("The examined strategy ({strategy}) pays {dividends} with a realised ruin of {ruin}.").format(
        strategy=wording.strategy_text(examined.kind, examined.setting, project.currency),
        dividends=wording.dividends_of(outcome, project.currency),
        ruin=wording.ruin_of(outcome),
    )
    least = outcome.ruin - outcome.ruin_error
    if least > settings.risk:
        text += " " + _("That is more than is tolerated.")
    if examined.kind == "constrained" and least > examined.setting:
        text += " " + _("It exceeds the rule's own ε, which limits each look-ahead and not the whole horizon.")
    yield Finding(text, Tone.WARNING if least > settings.risk else Tone.PLAIN)


def _origin(project: Project, result: Dividends) -> Iterator[Finding]:
    settings, model = project.settings(Settings), result.model
    sources = {each.source for each in (model.coefficient, model.mean, model.sd)}
    if result.any_moment:
        text = _("A dividend is paid at the start of each period of {period}, out of profit before tax.")
        yield Finding(text.format(period=_(_PERIODS[settings.period])))
    elif "company" in sources:
        text = _("Parameters left empty are derived from the company model, with a period of {period}.")
        yield Finding(text.format(period=_(_PERIODS[settings.period])))
    if "history" in sources and model.fit:
        text = _(
            "The parameters are fitted to {count} changes of capital, and a period is one step of that history. "
            "Their standard errors are under Model; the errors of ruin and dividends do not include them."
        )
        count = len(model.fit.residuals)
        yield Finding(text.format(count=formatting.count(count)), Tone.WARNING if count < 30 else Tone.PLAIN)
    if model.law == "sample":
        count = len(model.fit.residuals) if model.fit and model.sd.source == "history" else 0
        if 1 / (count or len(dict(settings.noise)["values"])) > settings.risk / settings.periods:
            text = _(
                "An empirical noise never loses more than its worst value, so this short sample may understate ruin."
            )
            yield Finding(text, Tone.WARNING)
    if model.form == "multiplicative" and model.sd.value > 1:
        text = _("In the multiplicative form the noise is a return: its deviation here means {deviation} a period.")
        yield Finding(text.format(deviation=formatting.percent(model.sd.value, 0)), Tone.WARNING)
    if result.floor and not result.any_moment:
        text = _(
            "With a typed growth or a normal noise the model is no longer the company, so ruin is checked only at "
            "the end of each period and is understated."
        )
        yield Finding(text, Tone.WARNING)
    if model.mean.source == "company":
        yield from map(Finding, yearly_terms_texts(project))
    yield from missed_ruin_findings(result.ruin_at_any_moment, result.without_dividends.ruin)


def _long_run(project: Project, result: Dividends) -> Iterator[Finding]:
    examined = result.examined
    if result.any_moment and not examined.outcome.dividends:
        return
    if examined.certain_ruin:
        text = _("With no horizon, ruin under the examined strategy is certain, though it may be far off.")
        if result.any_moment:
            text = _("If the examined strategy went on paying for ever, ruin would be certain, though perhaps far off.")
        elif math.isfinite(examined.dividends_ever):
            paid = formatting.money(examined.dividends_ever, project.currency, error=examined.dividends_ever_error)
            text += " " + _("It is expected to pay {dividends} before then.").format(dividends=paid)
    else:
        ruin = wording.probability_text(examined.ruin_ever, examined.ruin_ever_error)
        text = _("With no horizon, ruin under the examined strategy is {ruin}.").format(ruin=ruin)
    yield Finding(text)
    if result.any_moment:
        return
    if result.lundberg_bound is None:
        text = _(
            "There is no Lundberg-type bound: it needs growth that is neither negative nor random, and an added "
            "noise with a positive mean and a light tail."
        )
    else:
        text = _("With no dividends, the Lundberg-type bound on ruin over any horizon is {bound}.")
        text = text.format(bound=formatting.probability(max(result.lundberg_bound, 1e-300)))
    yield Finding(text)
