"""What could make the verdict or the advice wrong: an open-ended claim, a thin price, quotes unlike the model's."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from core.analyses.reinsurance.analysis import Review
from core.analyses.reinsurance.names import capitalised, cover_name
from core.analyses.reinsurance.places import line_at, name_at
from core.analyses.reinsurance.programmes import ratio_floor
from core.analyses.reinsurance.quotes import Appraisal, quoted_loading
from core.analyses.reinsurance.settings import Settings
from core.base import formatting
from core.base.i18n import _, ngettext
from core.engines.year import uncertainty_of
from core.narrative import capital_wording as words
from core.narrative import ruin_wording
from core.narrative.perils import short_histories
from core.narrative.solvency_wording import ratio_text
from core.presentation.answer import Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.headline import money_range
from core.project.model import Project

_HANDFUL = 10
_REMOTE_YEARS = 1000
_LOADINGS_APART = 0.1


def findings(project: Project, result: Review) -> list[Finding]:
    index, advice = project.settings(Settings).line_in(project), result.company_advice
    changed = advice.treaties if advice else {}
    about_claims = (each for at in changed if at < len(project.lines) for each in _about_one_claim(project, result, at))
    found = [
        *islice(about_claims, 1),
        *_about_events(project, result),
        *short_histories(project),
        *_about_prices(project, result, index),
    ]
    for at, loading in dearer_loadings(project, result).items():
        text = _("Your quotes carry a loading of {quoted}, but the advice is priced at {assumed}.")
        quoted, assumed = (formatting.percent(each, 0) for each in (loading, project.lines[at].reinsurer_loading))
        text = _about(project, at, text.format(quoted=quoted, assumed=assumed))
        found.append(Finding(text, Tone.WARNING, kind="dearer_quotes"))
    buying = [project.lines[at] for at in {index, *(line_at(project, at) for at in changed if changed[at].cedes)}]
    if any(line.reinsurer_loading <= line.loading and not line.reinsurance.deviation_loading for line in buying):
        found.append(Finding(ruin_wording.cheap_reinsurance_text(), Tone.WARNING, kind="cheap_reinsurance"))
    if (target := ratio_floor(project)) is not None and result.net.advised_ratio < target <= result.net.ratio:
        text = _(
            "Advice is judged at a ratio of {ratio}: the lower of today's and next year's, with no credit for a token "
            "layer or an overpaid quote."
        )
        found.append(Finding(text.format(ratio=ratio_text(result.net.advised_ratio)), kind="judged_lower"))
    if advice and advice.treaties and "capital" in project.placeholders and math.isfinite(advice.survival_capital):
        text = _("With the advised programme, the survival target needs a capital of {capital}.")
        capital = words.amount_text(advice.survival_capital, 0.0, project.currency)
        found.append(Finding(text.format(capital=capital), kind="survival_capital"))
    return [*found, *assumption_findings(project, reinsured=True)]


def dearer_loadings(project: Project, result: Review) -> dict[int, float]:
    """By line: that of its quotes, where the advised cover gains by being priced at a lower one."""
    advised = result.company_advice.treaties if result.company_advice else {}
    return {
        at: loading
        for at, line in enumerate(project.lines)
        if at in advised and advised[at].cedes and (loading := quoted_loading(project, result.net.year, at)) is not None
        if line.reinsurer_loading + _LOADINGS_APART < loading < 1e6
    }


def _about(project: Project, place: int, text: str) -> str:
    return f"{name}. {text}" if (name := name_at(project, place)) else text


def _about_events(project: Project, result: Review) -> Iterator[Finding]:
    for cover in result.layers:
        if cover.peril and not cover.expected_recovery:
            text = _("{cover}: no modelled event reaches it, so the model gives it neither a price nor a use.")
            name = f"{cover.peril}, {cover_name(cover.treaty)}"
            yield Finding(text.format(cover=name), Tone.WARNING, kind="beyond_events")


def two_digits(amount: float, project: Project) -> str:
    return formatting.money(float(f"{amount:.2g}"), project.currency)


def _about_one_claim(project: Project, result: Review, index: int) -> Iterator[Finding]:
    """The capital looks no further than its level, so it never misses the cover of a rarer claim."""
    line, uncertainty = project.lines[index], uncertainty_of(project)[index]
    key = project.line_key(index, "claims.largest")
    if not (result.company_advice and result.company_advice.treaties and line.reinsurance.cedes):
        return
    before, after = (each.year.book.lines[index] for each in (result.net, result.company_advice))
    is_known = line.required_claims().largest and key not in project.placeholders
    if is_known or any(layer.limit == math.inf for layer in after.layers):
        return
    remote = float(before.gross.isf(np.array([min(1 / _REMOTE_YEARS / before.rate, 0.01)]))[0])
    claim = max(remote, uncertainty.largest if uncertainty else 0.0)
    now, then = (float(each.retained.of(np.array([claim]))[0]) for each in (before, after))
    if then > now or before.stop_loss or not after.layers:
        text = _(
            "No largest possible claim is entered. As advised, one claim of {claim} would cost the company {net}, "
            "against a capital of {capital}, and a larger one more."
        ).format(
            claim=two_digits(claim, project),
            net=two_digits(then, project),
            capital=words.amount_text(project.capital, 0.0, project.currency),
        )
        yield Finding(_about(project, index, text), Tone.WARNING, kind="open_claim", keys=(key,))


def _about_prices(project: Project, result: Review, index: int) -> Iterator[Finding]:
    """Of one advised layer, and of one cover held: the chosen line's before the others', and then the dearest."""
    if thin := [each for each in result.advised_covers if _is_thin(each)]:
        dearest = max(thin, key=lambda each: each.model_premium)
        yield Finding(_price_text(project, dearest), Tone.WARNING, kind="few_claims_for_advice")
    notable = [each for each in result.appraisals if _is_thin(each) or each.quote is not None]
    if notable:
        cover = max(notable, key=lambda each: (each.place == index, _is_thin(each), each.model_premium))
        parts = [_price_text(project, cover)]
        if cover.quote is not None and math.isfinite(cover.break_even):
            text = _("It is quoted at {quote} and breaks even at {most}.")
            quote = words.amount_text(cover.quote, 0.0, project.currency)
            parts.append(text.format(quote=quote, most=two_digits(cover.break_even, project)))
        tone, kind = (Tone.WARNING, "few_claims") if _is_thin(cover) else (Tone.PLAIN, "quote")
        yield Finding(" ".join(parts), tone, kind=kind)


def _is_thin(cover: Appraisal) -> bool:
    return cover.claims_seen is not None and cover.claims_seen < _HANDFUL


def _price_text(project: Project, cover: Appraisal) -> str:
    if not _is_thin(cover):
        text = _("{cover}: the model's price is {price}.")
    elif not cover.claims_seen:
        text = _("{cover}: no claim in the file reaches it, so the model's price of {price} is an extrapolation.")
    else:
        text = ngettext(
            "{cover}: the model's price of {price} rests on {count} claim.",
            "{cover}: the model's price of {price} rests on {count} claims.",
            cover.claims_seen,
        )
    price, ends = two_digits(cover.model_premium, project), (cover.lowest_premium, cover.highest_premium)
    name, owner = cover_name(cover.treaty), name_at(project, cover.place)
    return text.format(
        cover=f"{owner}, {name}" if owner else capitalised(name),
        price=f"{price} ({money_range(ends)})" if ends[1] > ends[0] else price,
        count=cover.claims_seen,
    )
