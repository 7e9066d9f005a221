import math
from collections.abc import Iterator

from core.analyses.fit import findings, tables
from core.analyses.fit.analysis import Fit
from core.analyses.fit.facts import Facts
from core.analyses.fit.sample import likely_threshold
from core.analyses.fit.settings import LAW_NAMES, Settings
from core.analyses.fit.size_charts import size_charts
from core.analyses.fit.time_charts import time_charts
from core.analyses.fit.uncertainty_view import uncertainty_chart, uncertainty_sentence
from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.change import Change
from core.project.edits import is_assumed
from core.project.fields import per_time, time_text
from core.project.model import Project
from core.project.observation import observe


def present(project: Project, result: Fit) -> Answer:
    charts, band = size_charts(project, result), result.uncertainty
    hints, offers = _threshold_hint(project, result)
    return Answer(
        figures=list(_figures(project, result.data)),
        sentence=" ".join(_sentences(project, result)),
        findings=[
            *assumption_findings(project),
            *hints,
            *findings.about_rows(project, result),
            *findings.about_laws(project, result),
            *findings.about_counts(result),
            *_remarks(project, result),
        ],
        views=[
            *([uncertainty_chart(project, band)] if band else []),
            *charts[:1],
            tables.ranking_table(project, result),
            *charts[1:],
            *time_charts(project, result),
            tables.parameter_table(result),
            *tables.file_tables(project),
        ],
        method=_method(project, result),
        accuracy=_("± is one standard error"),
        offers=offers,
    )


def _figures(project: Project, data: Facts) -> Iterator[Figure]:
    per, register = per_time(project.time_unit), project.data.claims
    mean = formatting.money(data.mean, error=data.mean_error)
    if data.mean_error > 0:
        mean += f" ±{formatting.NBSP}{formatting.money(data.mean_error, digits=1, error=data.mean_error)}"
    yield Figure(_("Number of claims"), formatting.count(data.claims), _("mean {amount}").format(amount=mean))
    if register and data.claim_rate and data.claim_rate_error:
        decimals = formatting.decimals_for(data.claim_rate_error, 2)
        detail = f"±{formatting.NBSP}{formatting.fixed(data.claim_rate_error, decimals)} {per}"
        tone = Tone.WARNING if is_assumed(project, "data.claims.years") else Tone.PLAIN
        yield Figure(_("Claim rate"), formatting.fixed(data.claim_rate, max(decimals, 0)), detail, tone)
    unit = f"{project.currency} {per}".strip()
    if data.premium_rate is not None and data.loading is not None and data.loading_error is not None:
        yield Figure(_("Premium income"), formatting.money(data.premium_rate), unit)
        decimals = max(formatting.decimals_for(100 * data.loading, 4, 100 * data.loading_error), 0)
        detail = _("± {error}, from the files").format(error=formatting.percent(data.loading_error, decimals))
        tone = Tone.PLAIN if data.loading > 0 else Tone.BAD
        yield Figure(_("Safety loading"), formatting.percent(data.loading, decimals), detail, tone)
    elif project.claims and project.premium:
        assumed = is_assumed(project, "premium.loading")
        tone = Tone.WARNING if assumed else Tone.PLAIN
        yield Figure(_("Premium income"), formatting.money(project.premium_rate), unit, tone)
        detail = _("an assumption") if assumed else _("entered, not from a file")
        yield Figure(_("Safety loading"), formatting.percent(project.loading, 1), detail, tone)


def _sentences(project: Project, result: Fit) -> Iterator[str]:
    data, register = result.data, project.data.claims
    if register is None:
        yield _("The claims are the sample of the model's law; no file is loaded.")
    elif data.start and data.end:
        length = observe(register).length("year" if observe(register).days >= 365 else "day")
        yield _("The claims cover {length}, from {start} to {end}.").format(
            length=time_text(length, "year" if observe(register).days >= 365 else "day"),
            start=formatting.date(data.start),
            end=formatting.date(data.end),
        )
    else:
        yield _("The claims have no dates; their period is set to {length}.").format(
            length=time_text(register.years, "year")
        )
    if result.uncertainty:
        yield uncertainty_sentence(project, result.uncertainty)
    elif result.best:
        text = (
            _("The best fit by AIC is “{best}”; the model uses “{used}”.")
            if project.claims
            else _("The best fit by AIC is “{best}”.")
        )
        text = _("The model uses the best fit by AIC, “{best}”.") if result.candidates[0].in_use else text
        yield text.format(best=_(LAW_NAMES[result.best]), used=_(LAW_NAMES.get(project.get("claims.size.law"), "")))


def _remarks(project: Project, result: Fit) -> Iterator[Finding]:
    data, claims = result.data, project.claims
    if data.loading is not None and data.loading <= 0:
        yield Finding(
            _("The premiums do not cover the claims. Check that both files are for the same business and unit."),
            Tone.BAD,
        )
    if project.settings(Settings).bootstrap and result.uncertainty is None:
        yield findings.warning(_("There is no uncertainty band: the model could not be solved for the resamples."))
    amounts = result.sample.fitted.ascending
    if result.uncertainty and ((amounts / amounts[-1]) ** 2).sum() < 10:
        yield findings.warning(_("A few large claims decide the capital, so the true range is wider than the band."))
    if claims and project.premium and data.loading is not None and abs(project.loading - data.loading) > 0.005:
        text = _("The model's loading is {loading}, not the files': it follows from the model's own law and rates.")
        yield Finding(text.format(loading=formatting.percent(project.loading, 1)))
    if claims and not any(each.in_use for each in result.candidates):
        yield Finding(_("The model's law is not one of these fits. The Laws tab can replace it."))
    if claims and data.claim_rate and not math.isclose(claims.rate, data.claim_rate, rel_tol=1e-3):
        text = _("The model uses a claim rate of {rate} {per}, not the file's.")
        yield Finding(text.format(rate=formatting.number(claims.rate), per=per_time(project.time_unit)))
    if (
        claims
        and project.premium
        and data.premium_rate
        and not math.isclose(project.premium_rate, data.premium_rate, rel_tol=1e-3)
    ):
        text = _("The model uses a premium income of {amount} {per}, not the file's.")
        yield Finding(
            text.format(
                amount=formatting.money(project.premium_rate, project.currency), per=per_time(project.time_unit)
            )
        )


def _threshold_hint(project: Project, result: Fit) -> tuple[list[Finding], list[Change]]:
    threshold = likely_threshold(result.sample.positive) if project.settings(Settings).threshold is None else None
    if threshold is None:
        return [], []
    amount = formatting.money(threshold, project.currency)
    text = _("The claims start abruptly at {amount}, which looks like a reporting threshold.").format(amount=amount)
    label = _("Set the reporting threshold to {amount}").format(amount=amount)
    return [findings.warning(text)], [Change(label, {"analyses.fit.threshold": threshold})]


def _method(project: Project, result: Fit) -> str:
    parts = [
        _(
            "Rates are totals over the observation period. Laws are fitted by maximum likelihood and ranked by AIC; "
            "the three built on the sample have no AIC. Counts are tested for trend and overdispersion at the "
            "1 % level."
        )
    ]
    if result.threshold:
        text = _("The likelihood is conditional on a claim being at least {amount}.")
        parts.append(text.format(amount=formatting.money(result.threshold, project.currency)))
    if result.uncertainty:
        text = _("The band is a Poisson bootstrap with the law fitted again; resamples: {count}, seed: {seed}.")
        parts.append(
            text.format(count=formatting.count(result.uncertainty.resamples), seed=project.settings(Settings).seed)
        )
    return " ".join(parts)
