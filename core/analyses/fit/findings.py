"""What an actuary would point out about the data and the fits, with the edit that would mend it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from core.analyses.fit.analysis import Fit
from core.analyses.fit.history import SIGNIFICANCE
from core.analyses.fit.rows import unusual_rows
from core.analyses.fit.sample import likely_threshold
from core.analyses.fit.settings import LAW_NAMES, Settings
from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.building.premium_checks import fall_warnings
from core.editing.adjustments import leaving_out, stretch_text
from core.experience.loss_experience import lacks_mean
from core.experience.observation import observe
from core.experience.on_level import TREND_DAYS, on_level, rate_of
from core.experience.own_events import own_events
from core.experience.registers import Register
from core.experience.timeline import whole_span, yearly_exposure
from core.presentation.answer import Finding, Tone
from core.presentation.change import Change
from core.presentation.headline import rounded_money
from core.project.following import is_of_claims, planned_premium
from core.project.model import Project

_FEW_CLAIMS = 50
_TIE = 2.0
_CAPITALS_DISAGREE = 1.5
_HISTORY = "data.claims.history"
_COUNTED_TWICE = N_("Over a reporting threshold, inflation raises the count too: index, or follow the trend, not both.")
_GAPS_NAMED = 3
_YEARS_OF_INFLATION = 4
_LEAST_VARIATION = 0.005
_MATERIAL_VARIANCE = 1.1**2 - 1
"""It adds a tenth to the deviation of a year's claims."""


def warning(text: str, kind: str) -> Finding:
    return Finding(text, Tone.WARNING, kind=kind)


def about_rows(project: Project, result: Fit) -> Iterator[Finding]:
    if result.fitted_claims < _FEW_CLAIMS:
        text = _("The sample is small ({count}): it says little about large claims, and they decide the capital.")
        yield warning(text.format(count=formatting.count(result.fitted_claims)), "small_sample")
    claims, premiums = project.line.data.claims, project.line.data.premiums
    for pattern, register in (
        (_("In the claims file: {counts}."), claims),
        (_("In the premium file: {counts}."), premiums),
    ):
        if register and (listed := "; ".join(unusual_rows(register, claims=register is claims))):
            unread = {"bad_value", "bad_date", "no_date"} & set(register.origin.skipped_counts)
            yield Finding(pattern.format(counts=listed), Tone.WARNING if unread else Tone.PLAIN, kind="unusual_rows")
    yield from (warning(text, "premium_falls") for text in fall_warnings(project))
    if left_out := result.data.claims - result.fitted_claims:
        share = 1 - result.sample.fitted.array.sum() / result.sample.positive.array.sum()
        text = _(
            "Claims below the reporting threshold are left out of the fits: {count}, or {share} of the total paid. "
            "Using a fitted law lowers the claim rate to match; check that the premium leaves them out too."
        )
        yield warning(
            text.format(count=formatting.count(left_out), share=formatting.percent(share, 1)), "below_threshold"
        )


def about_laws(project: Project, result: Fit) -> Iterator[Finding]:
    by_name = {each.name: each for each in result.candidates}
    if result.sample.at_limit is not None:
        text = _("Claims at their policy limit: {count}. The fitted laws are those of the loss before any limit.")
        yield Finding(text.format(count=formatting.count(len(result.sample.at_limit))), kind="censored")
    if not result.sample.totals and lacks_mean(result.sample.fitted):
        text = _("A Pareto fit finds a tail too heavy to have a mean. Every capital here may be far too low.")
        yield warning(text, "infinite_mean")
    if result.best is None:
        return
    best, sample = by_name[result.best], result.sample.fitted
    # The 1 % point for a law given in advance; a fitted law that misses even this is surely wrong.
    if (best.fitted.kolmogorov_smirnov or 0) > max(1.63 / math.sqrt(len(sample)), 0.05):
        text = _("Even the best law is off by up to {gap} of the claims. Prefer the sample, with or without a tail.")
        yield Finding(text.format(gap=formatting.percent(best.fitted.kolmogorov_smirnov or 0, 0)), kind="poor_fit")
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
        yield warning(text.format(low=low, high=high, law=_(LAW_NAMES[second])), "laws_disagree")
    for each in result.candidates:
        if (
            each.in_use
            and result.sample.at_limit is None
            and not result.sample.totals
            and each.law
            and abs((ratio := each.law.mean / sample.array.mean()) - 1) > 0.05
        ):
            share = formatting.percent(ratio, 0)
            if each.name == "predictive":
                text = _("With the large claims that the file has yet to show, the mean claim is {share} of its own.")
                yield Finding(text.format(share=share), kind="predictive_mean")
            else:
                text = _("The mean claim of the law in use is {share} of the sample's.")
                yield warning(text.format(share=share), "mean_differs")


class Advice(NamedTuple):
    finding: Finding
    change: Change | None = None


def advice_of(result: Fit) -> list[Advice]:
    register = result.chosen.alone.line.data.claims
    if register is None:
        return [*_threshold(result), *_variation(result)]
    events = list(_events(result, register))
    if any(each.change for each in events) and not register.history.events_out:
        # Storms pass for a trend and for variation, so they are dealt with first.
        return [*_threshold(result), *events]
    holes = [*_gaps(result, register), *_incomplete(result, register)]
    # A hole in the period passes for a trend, so it is dealt with first.
    trends = [] if holes else _count_trend(result, register)
    rest = [*_size_trend(result, register), *trends, *_premium(result, register), *_variation(result)]
    return [*_threshold(result), *events, *holes, *rest]


def _offer(result: Fit, kind: str, text: str, label: str, changes: dict[str, Any]) -> Advice:
    return Advice(warning(text, kind), result.chosen.change(label, changes))


def _rough(share: float) -> str:
    return formatting.percent(float(f"{abs(share):.2g}"))


def _threshold(result: Fit) -> Iterator[Advice]:
    line = result.chosen.alone
    if result.sample.totals or line.settings(Settings).threshold is not None:
        return
    if (threshold := likely_threshold(result.sample.positive)) is not None:
        amount = formatting.money(threshold, line.currency)
        text = _("The claims start abruptly at {amount}, which looks like a reporting threshold.").format(amount=amount)
        key = (
            "data.claims.threshold"
            if result.chosen.whole.has_several_lines and line.line.data.claims
            else "analyses.fit.threshold"
        )
        yield _offer(
            result,
            "likely_threshold",
            text,
            _("Set the reporting threshold to {amount}").format(amount=amount),
            {key: threshold},
        )


def _events(result: Fit, register: Register) -> Iterator[Advice]:
    line, found = result.chosen.alone, own_events(register)
    if found is None:
        return
    modelled = [peril.name for peril in line.perils if not is_of_claims(peril)]
    if not (register.history.events_out or modelled) and found.added_variance < _MATERIAL_VARIANCE:
        text = _(
            "Clusters of claims within a few days: {count}. Beside the large claims they add little to a bad year."
        )
        yield Advice(Finding(text.format(count=formatting.count(len(found.days))), kind="small_events"))
    elif not register.history.events_out:
        worst = int(found.losses.argmax())
        text = _(
            "Many claims fall within a few days. Such events: {count}, with {share} of the claims' amount; the largest "
            "began on {date}. They count as independent claims, so a bad year looks too mild."
        )
        if modelled:
            text = _(
                "Many claims fall within a few days. Such events: {count}, with {share} of the claims' amount; the "
                "largest began on {date}. If “{peril}” stands for them, they count twice."
            )
        facts = {"count": formatting.count(len(found.days)), "share": _rough(found.share), "peril": ", ".join(modelled)}
        text = text.format(date=formatting.date(found.days[worst, 0].item()), **facts)
        label = _("Take the events out") if modelled else _("Take the events out as a peril")
        yield _offer(result, "events", text, label, {f"{_HISTORY}.events_out": True})
    elif modelled and len(modelled) < len(line.perils):
        text = _("The file's events are a peril beside “{peril}”. If that stands for them, they count twice.")
        others = [each for each in result.chosen.whole.perils if not (is_of_claims(each) and each in line.perils)]
        text, label = text.format(peril=", ".join(modelled)), _("Remove the file's peril")
        yield _offer(result, "events_twice", text, label, {"perils": others})


def _gaps(result: Fit, register: Register) -> Iterator[Advice]:
    kept = observe(register).kept
    gaps = [gap for gap in register.gaps if any(gap.start <= each.end and each.start <= gap.end for each in kept)]
    if gaps:
        named = "; ".join(stretch_text(gap, register.precision) for gap in gaps[:_GAPS_NAMED])
        text = _("The file has no claims for {dates}. If they are missing from it, the claim rate is too low.")
        text = text.format(dates=named + ("; …" if len(gaps) > _GAPS_NAMED else ""))
        yield _offer(result, "gaps", text, _("Leave the gaps out"), leaving_out(register, gaps))


def _incomplete(result: Fit, register: Register) -> Iterator[Advice]:
    if result.incomplete and result.incomplete != register.history.reported:
        history = register.history.model_copy(update={"reported": result.incomplete})
        try:
            gain = rate_of(register.model_copy(update={"history": history})).planned / rate_of(register).planned - 1
        except UserError:
            gain = 0.0
        if abs(gain) >= 0.01:
            text = _(
                "The triangle shows that the claims since {date} are incomplete: the claim rate is off by {share}."
            )
            text = text.format(date=formatting.date(result.incomplete[0].start), share=_rough(gain))
            yield _offer(
                result, "incomplete", text, _("Correct the claim rate"), {f"{_HISTORY}.reported": result.incomplete}
            )
            return
    if thin := result.thin_end:
        text = _("The claims for {dates} are only {share} of the usual number. The rest may not be reported yet.")
        text = text.format(dates=stretch_text(thin.stretch, register.precision), share=_rough(thin.share))
        yield _offer(result, "thin_end", text, _("Leave the thin end out"), leaving_out(register, [thin.stretch]))


def _size_trend(result: Fit, register: Register) -> Iterator[Advice]:
    sizes, inflation = result.sizes, register.history.inflation
    indexed = bool(inflation or register.index)
    if sizes and _has_threshold(result, register):
        yield from _under_threshold(result, register, indexed)
        return
    if sizes is None or not sizes.trending:
        return
    share = _rough(sizes.trend)
    if indexed:
        up = _("After indexing, claims still grow by about {share} a year.")
        down = _("After indexing, claims shrink by about {share} a year.")
        yield Advice(Finding((up if sizes.trend > 0 else down).format(share=share), kind="size_trend"))
    elif sizes.trend < 0:
        text = _("Claims shrink by about {share} a year. Check that the latest are at their final amounts.")
        yield Advice(warning(text.format(share=share), "size_trend"))
    else:
        text = _("Claims grow by about {share} a year, so the old ones understate next year's.").format(share=share)
        rate = min(float(f"{sizes.trend:.2g}"), 10.0)
        yield _offer(
            result,
            "size_trend",
            text,
            _("Index by {share} a year").format(share=share),
            {f"{_HISTORY}.inflation": rate},
        )


def _has_threshold(result: Fit, register: Register) -> bool:
    return not result.sample.totals and bool(result.threshold or likely_threshold(observe(register).positive))


def _under_threshold(result: Fit, register: Register, indexed: bool) -> Iterator[Advice]:
    """Inflation lifts small claims over a threshold, so it shows in the number of claims and hardly in their size."""
    if indexed and register.history.basis == "trend":
        yield Advice(warning(_(_COUNTED_TWICE), "inflation_counted_twice"))
    elif not indexed and register.history.basis != "trend" and observe(register).length("year") >= _YEARS_OF_INFLATION:
        text = _(
            "A threshold hides inflation. Unless the amounts are already indexed, enter a rate or add a price index."
        )
        yield Advice(
            Finding(
                text, Tone.WARNING if result.sizes and result.sizes.trending else Tone.PLAIN, kind="hidden_inflation"
            )
        )


def _count_trend(result: Fit, register: Register) -> list[Advice]:
    counts, basis = result.counts, register.history.basis
    if counts is None or counts.trend is None or not counts.trending or basis == "trend":
        return []
    share, days = _rough(counts.trend), observe(register).days
    if days < 360 or counts.trend > 10:
        text = _("The number of claims changes through the period, so the average rate may not be today's.")
    elif counts.trend > 0:
        text = _("The number of claims rises by about {share} a year, so the average rate understates today's.")
    else:
        text = _("The number of claims falls by about {share} a year. Check that the latest claims are all reported.")
    counted_twice = on_level(register).prices != 1 and _has_threshold(result, register)
    if counted_twice and counts.trend > 0:
        return [Advice(Finding(_(_COUNTED_TWICE), kind="inflation_counted_twice"))]
    if days < TREND_DAYS or basis == "exposure" or not -0.5 < counts.trend < 1:
        return [Advice(warning(text.format(share=share), "count_trend"))]
    return [
        _offer(result, "count_trend", text.format(share=share), _("Follow the trend"), {f"{_HISTORY}.basis": "trend"})
    ]


def _premium(result: Fit, register: Register) -> Iterator[Advice]:
    line = result.chosen.alone
    premiums, from_file = line.line.data.premiums, planned_premium(line.line, line.time_unit)
    moved = on_level(register).prices != 1 or register.history.basis == "trend"
    if not (
        moved and premiums and from_file and line.line.premium and math.isclose(line.line.premium.rate or 0, from_file)
    ):
        return
    text = _("The claims are at next year's level, but the premium is the file's average. Enter next year's premium.")
    if premiums.dates is not None and observe(premiums).days >= TREND_DAYS and rate_of(register).exposure is None:
        as_amounts = premiums.model_copy(update={"exposure": premiums.values})
        latest = yearly_exposure(as_amounts, whole_span(premiums)[1]) * rate_of(register).volume / line.periods_a_year
        if latest > 0 and abs(latest / from_file - 1) > 0.005:
            yield _offer(
                result, "premium_not_on_level", text, _("Use the latest year's premium"), {"premium.rate": latest}
            )
            return
    yield Advice(warning(text, "premium_not_on_level"))


def _variation(result: Fit) -> Iterator[Advice]:
    line, counts, found = result.chosen.alone, result.counts, result.variation
    in_model = float(np.hypot(line.common_variation, line.line.claims.variation if line.line.claims else 0.0))
    overdispersed = counts is not None and counts.overdispersed
    if found and (
        overdispersed or special.chdtrc(found.periods - 2, found.dispersion * (found.periods - 2)) < SIGNIFICANCE
    ):
        text = _("Beyond chance, the number of claims varies by {found} from year to year; the model allows {model}.")
        text = text.format(found=formatting.percent(found.total, 1), model=formatting.percent(in_model, 1))
        own = found.own(line.common_variation)
        if line.line.claims and own > line.line.claims.variation and found.total > in_model + _LEAST_VARIATION:
            label = _("Set the own variation to {share}").format(share=formatting.percent(own))
            yield _offer(result, "variation", text, label, {"claims.variation": own})
        else:
            yield Advice(Finding(text, kind="variation"))
    elif counts and counts.dispersion is not None and overdispersed:
        text = _(
            "Claim counts vary more than Poisson counts (variance ×{ratio}), in too few periods to measure a year's."
        )
        tone = Tone.PLAIN if in_model else Tone.WARNING
        yield Advice(Finding(text.format(ratio=formatting.number(counts.dispersion, 2)), tone, kind="overdispersed"))
    elif found is None and (counts is None or counts.dispersion is None):
        yield Advice(
            Finding(
                _("There are too few dated claims or periods to check that claims arrive as a Poisson process."),
                kind="counts_untested",
            )
        )
    elif not (counts and counts.trending):
        yield Advice(
            Finding(
                _("Claim counts show no significant trend and vary no more than chance explains."), kind="counts_steady"
            )
        )
