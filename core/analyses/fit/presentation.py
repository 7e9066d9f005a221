import math
from collections.abc import Iterator

from core.analyses.fit import findings, peril_views, tables
from core.analyses.fit.analysis import Fit, PerilsAlone
from core.analyses.fit.findings import advice_of
from core.analyses.fit.sample import Facts
from core.analyses.fit.settings import LAW_NAMES, Settings
from core.analyses.fit.size_charts import size_charts, totals_chart
from core.analyses.fit.time_charts import time_charts
from core.analyses.fit.uncertainty import uncertainty_chart, uncertainty_sentence
from core.base import formatting
from core.base.i18n import _
from core.editing.edits import is_assumed
from core.editing.fields import per_time, time_text
from core.experience import totals
from core.experience.observation import observe
from core.experience.on_level import on_level, rate_of
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.project.model import Project


def present(project: Project, result: Fit | PerilsAlone) -> Answer:
    if isinstance(result, PerilsAlone):
        return peril_views.without_claims(project, result.perils)
    line, band, advice = result.chosen.alone, result.uncertainty, advice_of(result)
    return Answer(
        figures=[_with_perils(line, result, each) for each in _figures(line, result.data)],
        sentence=" ".join(_sentences(line, result)),
        findings=[
            *assumption_findings(project),
            *peril_views.findings(project, result.perils),
            *(each.finding for each in advice),
            *findings.about_rows(line, result),
            *findings.about_laws(line, result),
            *_remarks(line, result),
        ],
        views=[
            *([uncertainty_chart(project, band)] if band else []),
            *([totals_chart(line, result)] if result.sample.totals else size_charts(line, result)),
            tables.ranking_table(line, result),
            tables.parameter_table(result),
            *time_charts(line, result),
            *peril_views.views(project, result.perils),
            *([tables.lines_table(project, result)] if project.has_several_lines else []),
            *tables.file_tables(line),
        ],
        method=f"{_method(line, result)} {peril_views.method(result.perils)}".strip(),
        accuracy=_("± is one standard error"),
        offers=[each.change for each in advice if each.change],
    )


def _with_perils(project: Project, result: Fit, figure: Figure) -> Figure:
    """The premium pays for the line's perils too, and a loading over its other claims would flatter it."""
    if figure.label != _("Safety loading") or not (project.perils and project.is_complete):
        return figure
    events = sum(result.perils[peril.name].gross.annual_loss for peril in project.perils)
    own = project.expected_claims * project.periods_a_year
    loading = (1 + project.loading) * own / (own + events) - 1
    tone = figure.tone if loading > 0 else Tone.BAD
    return Figure(figure.label, formatting.percent(loading, 1), _("over claims and perils"), tone)


def _figures(project: Project, data: Facts) -> Iterator[Figure]:
    per, register = per_time(project.time_unit), project.line.data.claims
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
        text = _("± {error}, after expenses") if project.get("premium.expenses") else _("± {error}, from the files")
        detail = text.format(error=formatting.percent(data.loading_error, decimals))
        tone = Tone.PLAIN if data.loading > 0 else Tone.BAD
        yield Figure(_("Safety loading"), formatting.percent(data.loading, decimals), detail, tone)
    elif project.line.claims and project.line.premium:
        assumed = is_assumed(project, "premium.loading")
        tone = Tone.WARNING if assumed else Tone.PLAIN
        yield Figure(_("Premium income"), formatting.money(project.premium_rate), unit, tone)
        detail = _("an assumption") if assumed else _("entered, not from a file")
        yield Figure(
            _("Safety loading"),
            formatting.percent(project.loading, 1),
            detail,
            tone if project.loading > 0 else Tone.BAD,
        )


def _sentences(project: Project, result: Fit) -> Iterator[str]:
    data, register = result.data, project.line.data.claims
    if result.chosen.whole.has_several_lines:
        yield f"{result.line}."
    if register is None:
        yield _("The claims are the sample of the model's law; no file is loaded.")
    elif data.start and data.end:
        length = observe(register).length("year" if observe(register).days >= 365 else "day")
        yield _("The claims cover {length}, from {start} to {end}.").format(
            length=time_text(round(length, 1), "year" if observe(register).days >= 365 else "day"),
            start=formatting.date(data.start),
            end=formatting.date(data.end),
        )
    elif register.simulated:
        yield _("The table holds simulated years: {count}.").format(count=formatting.count(register.years))
    else:
        yield _("The claims have no dates; their period is set to {length}.").format(
            length=time_text(register.years, "year")
        )
    if register and (
        on_level(register).prices != 1 or not math.isclose(rate_of(register).planned, rate_of(register).average)
    ):
        yield _("The figures are at next year's level.")
    if register and totals.spread_is_assumed(register):
        text = _(
            "The rows give the number and the mean of the claims, but not their spread: it is assumed to be {spread}."
        )
        yield text.format(spread=formatting.percent(totals.ASSUMED_SPREAD))
    if result.uncertainty:
        yield uncertainty_sentence(project, result.uncertainty)
    elif result.best:
        text = (
            _("The best fit by AIC is “{best}”; the model uses “{used}”.")
            if project.line.claims
            else _("The best fit by AIC is “{best}”.")
        )
        if result.candidates[0].in_use:
            text = _("The model uses the best fit by AIC, “{best}”.")
        elif project.get("claims.size.law") == result.best:
            text = _("The best fit by AIC is “{best}”; the model has that law with other parameters.")
        yield text.format(best=_(LAW_NAMES[result.best]), used=_(LAW_NAMES.get(project.get("claims.size.law"), "")))


def _remarks(project: Project, result: Fit) -> Iterator[Finding]:
    data, claims = result.data, project.line.claims
    if data.loading is not None and data.loading <= 0:
        text = _("The premiums do not cover the claims. Check that both files are for the same business and unit.")
        expenses = project.get("premium.expenses") or 0.0
        covered = (1 + data.loading) / (1 - expenses) > 1
        yield Finding(
            _("The premiums do not cover the claims and the expenses.") if covered else text,
            Tone.BAD,
            kind="no_loading",
        )
    if project.perils and project.is_complete:
        text = _("Over the line's own claims alone, as the other pages take it, the loading is {loading}.")
        yield Finding(text.format(loading=formatting.percent(project.loading, 1)), kind="loading_without_perils")
    if project.settings(Settings).bootstrap and result.uncertainty is None:
        yield findings.warning(
            _("There is no uncertainty band: the model could not be solved for the resamples."), "no_band"
        )
    amounts, band = result.sample.fitted.ascending, result.uncertainty
    without_tail = band and band.law in ("exponential", "gamma", "lognormal", "weibull") and not result.sample.totals
    if without_tail and ((amounts / amounts[-1]) ** 2).sum() < 10:
        yield findings.warning(
            _("A few large claims decide the capital, so the true range is wider than the band."), "band_too_narrow"
        )
    if claims and project.line.premium and data.loading is not None and abs(project.loading - data.loading) > 0.005:
        text = _("The model's loading is {loading}, not the files': it follows from the model's own law and rates.")
        yield Finding(text.format(loading=formatting.percent(project.loading, 1)), kind="other_loading")
    if claims and claims.size.law != result.best and not any(each.in_use for each in result.candidates):
        yield Finding(_("The model's law is not one of these fits. The Laws tab can replace it."), kind="other_law")
    if claims and data.claim_rate and not math.isclose(claims.rate, data.claim_rate, rel_tol=1e-3):
        text = _("The model uses a claim rate of {rate} {per}, not the file's.")
        yield Finding(
            text.format(rate=formatting.number(claims.rate), per=per_time(project.time_unit)), kind="other_rate"
        )
    if (
        claims
        and project.line.premium
        and data.premium_rate
        and not math.isclose(project.premium_rate, data.premium_rate, rel_tol=1e-3)
    ):
        text = _("The model uses a premium income of {amount} {per}, not the file's.")
        yield Finding(
            text.format(
                amount=formatting.money(project.premium_rate, project.currency), per=per_time(project.time_unit)
            ),
            kind="other_premium",
        )


def _method(project: Project, result: Fit) -> str:
    parts = [
        _(
            "Rates are totals over the observation period. Laws are fitted by maximum likelihood and ranked by AIC; "
            "those built on the sample have no AIC. Counts are tested for trend and overdispersion at the "
            "1 % level."
        )
    ]
    if result.sample.totals:
        parts.append(_("The likelihood is that of the rows' sums or size bands."))
    if result.threshold:
        text = _("The likelihood is conditional on a claim being at least {amount}.")
        parts.append(text.format(amount=formatting.money(result.threshold, project.currency)))
    if result.uncertainty:
        text = _(
            "The band is a Poisson bootstrap with the law, or a Pareto tail over the sample's top tenth, fitted again; "
            "resamples: {count}, seed: {seed}."
        )
        if result.uncertainty.law == "predictive":
            text = _("The band is of tails drawn from the predictive law's posterior; draws: {count}, seed: {seed}.")
        parts.append(
            text.format(count=formatting.count(result.uncertainty.resamples), seed=project.settings(Settings).seed)
        )
    return " ".join(parts)
