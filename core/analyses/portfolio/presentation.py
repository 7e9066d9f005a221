import numpy as np
from babel.lists import format_list

from core.analyses.portfolio import edits, remarks
from core.analyses.portfolio.analysis import Portfolio, Rival
from core.analyses.portfolio.gradient_search import search_path_count
from core.analyses.portfolio.settings import Settings
from core.analyses.portfolio.views import survival_decimals, views
from core.base import formatting
from core.base.i18n import _, language
from core.editing.fields import time_text
from core.engines.outlook import ASSETS
from core.narrative import ruin_wording
from core.narrative.between_checks import missed_ruin_findings
from core.narrative.investment_wording import aim_findings
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.change import Change
from core.project.model import Project

# With fewer ruined paths than this, a stage's weights follow those few paths.
_FEW_RUINS = 30


def present(project: Project, result: Portfolio) -> Answer:
    settings, error = project.settings(Settings), float(result.survival_error[-1])
    horizon = time_text(len(result.weights) * settings.stage_length, settings.period_unit(project.time_unit))
    survival = ruin_wording.survival_text(
        1 - float(result.survival[-1]), 1.5 * 10.0 ** -(2 + survival_decimals(result))
    )
    leading = Figure(
        _("Survival over {horizon}").format(horizon=horizon),
        survival,
        ruin_wording.sampling_text(float(result.survival[-1]), error),
    )
    return Answer(
        figures=_figures(result, leading),
        sentence=f"{_sentence(settings, result)} {_about_holdings(project, result)}".strip(),
        findings=[
            *missed_ruin_findings(result.ruin_at_any_moment, 1 - float(result.survival[-1])),
            *remarks.about_the_target(project, result),
            *remarks.about_uneven_flows(result),
            *remarks.about_holding_for_ever(project, result),
            *assumption_findings(project, invested=True),
            *aim_findings(project, "portfolio", result.largest_risky_share),
            *_about_weights(settings, result),
            *remarks.about_returns(project, result),
            *([] if settings.any_moment else remarks.about_flows(result.sources)),
        ],
        views=views(project, result),
        method=_method(settings, result),
        accuracy=_("sampling error {error}").format(error=formatting.plus_minus_percent(error)),
        offers=_offers(project, result),
    )


def _figures(result: Portfolio, survival: Figure) -> list[Figure]:
    labels = {
        "equal": _("Gain over equal weights"),
        "riskless": _("Gain over all riskless"),
        "fixed": _("Gain over best fixed mix"),
    }
    gains = [_gain(labels[key], rival) for key, rival in result.rivals.items()]
    if result.nothing_better and np.allclose(result.weights[:, 0], 1):
        advice = Figure(_("Safest mix"), _("All riskless"), _("no mix is measurably better"))
        return [advice, survival, *(each for each in gains[:1] if each.tone is not Tone.PLAIN)]
    return [survival, *gains]


def _offers(project: Project, result: Portfolio) -> list[Change]:
    settings, offers = project.settings(Settings), []
    if settings.weights is None and len(result.weights) == settings.stages and not result.nothing_better:
        offers.append(edits.change(_("Keep these weights"), weights=result.weights.tolist()))
    if _verdict(result.rivals["fixed"]) is Tone.BAD:
        offers.append(edits.change(_("Use the best fixed mix"), weights=[result.rivals["fixed"].weights.tolist()]))
    held = result.for_ever
    if held and held.keeps_targets and not remarks.unsafe_for_ever(result):
        if project.balance_sheet:
            # Where hardly any path is ruined every mix ties, which is no reason to trade.
            wanted = held.is_safer or not result.nothing_better
            if wanted and held.edits[ASSETS] != project.balance_sheet.assets:
                offers.append(Change(_("Move the holdings to this mix"), held.edits))
        elif project.edited(held.edits) != project:
            offers.append(Change(_("Use as the company's investment"), held.edits))
    return offers


def _verdict(rival: Rival) -> Tone:
    return Tone.GOOD if rival.gain > rival.gain_error else Tone.BAD if rival.gain < -rival.gain_error else Tone.PLAIN


def _gain(label: str, rival: Rival) -> Figure:
    decimals = max(formatting.decimals_for(100 * rival.gain_error, 1), 0)
    sign = "+" if round(100 * rival.gain, decimals) > 0 else ""
    detail = formatting.plus_minus_percent(rival.gain_error)
    if _verdict(rival) is Tone.PLAIN:
        detail = _("{error}, within the error").format(error=detail)
    return Figure(label, sign + formatting.percent(rival.gain, decimals), detail, _verdict(rival))


def _sentence(settings: Settings, result: Portfolio) -> str:
    if result.nothing_better:
        if not settings.limits or np.allclose(result.weights[:, 0], 1):
            return _("No portfolio survives measurably more often than the riskless asset alone.")
        return _("No portfolio survives measurably more often than the most cautious one that your limits allow.")
    names = {"equal": _("the equal mix"), "riskless": _("the riskless asset"), "fixed": _("the best fixed mix")}
    patterns = {
        Tone.GOOD: _("It survives more often than {portfolios}."),
        Tone.BAD: _("It survives less often than {portfolios}."),
        Tone.PLAIN: _("Its difference from {portfolios} is within the sampling error."),
    }
    first, largest = result.weights[0], int(result.weights[0].argmax())
    opening = (
        _("The portfolio found starts with {share} in “{name}”.")
        if settings.weights is None
        else _("Your portfolio starts with {share} in “{name}”.")
    )
    sentences = [opening.format(share=formatting.percent(first[largest], 0), name=result.names[largest])]
    for tone, pattern in patterns.items():
        if listed := [names[key] for key, rival in result.rivals.items() if _verdict(rival) is tone]:
            sentences.append(pattern.format(portfolios=format_list(listed, locale=language())))
    return " ".join(sentences)


def _about_holdings(project: Project, result: Portfolio) -> str:
    held = result.for_ever
    if project.balance_sheet and result.nothing_better and held and not held.is_safer:
        return _("Your holdings are about as safe, so safety gives no reason to change them.")
    return ""


def _about_weights(settings: Settings, result: Portfolio) -> list[Finding]:
    if settings.weights is not None:
        return _about_typed_weights(settings, result)
    findings = []
    ruins = -np.diff(result.survival, prepend=1.0) * settings.paths
    if result.survival[0] * result.paths < _FEW_RUINS:
        findings.append(
            Finding(
                _("Nearly every path is ruined in the first stage, whatever the weights."),
                Tone.BAD,
                kind="certain_ruin",
            )
        )
    elif settings.by_best_trial and result.paths == settings.paths and (ruins < _FEW_RUINS).any():
        text = _(
            "Hardly any path is ruined in these stages, so their weights are uncertain and matter little: {stages}."
        )
        findings.append(Finding(text.format(stages=_ranges(1 + np.flatnonzero(ruins < _FEW_RUINS))), kind="few_ruins"))
    if _verdict(result.rivals["fixed"]) is Tone.BAD and not settings.by_best_trial:
        text = _("Each stage is chosen for its own end alone, so one mix chosen for the whole horizon can do better.")
        findings.append(Finding(text, kind="short_sighted_stages"))
    return findings


def _ranges(numbers: np.ndarray) -> str:
    runs = np.split(numbers, 1 + np.flatnonzero(np.diff(numbers) > 1))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _about_typed_weights(settings: Settings, result: Portfolio) -> list[Finding]:
    findings, rows = [], len(settings.weights or ())
    if 1 < rows < settings.stages:
        findings.append(
            Finding(
                _("The weights of stage {stage} hold for all later stages.").format(stage=rows),
                kind="last_weights_hold",
            )
        )
    least, most = np.array(settings.limits or [edits.NO_LIMIT]).T
    if ((result.weights < least - 1e-3) | (result.weights > most + 1e-3)).any():
        findings.append(
            Finding(_("Your weights break the limits that you set on the assets."), Tone.WARNING, kind="outside_limits")
        )
    return findings


def _method(settings: Settings, result: Portfolio) -> str:
    sentences = [] if result.returns.source == "company" else [remarks.source_of_returns(settings, result)]
    if settings.by_best_trial:
        sentences.append(
            _("Weights are chosen stage by stage by Yarkova's best-trial search, with new paths for each trial.")
        )
    elif settings.weights is None:
        text = _(
            "Weights are chosen stage by stage by a gradient search on {paths} common paths, carried between stages. "
            "They change only for a gain beyond the sampling error."
        )
        sentences.append(text.format(paths=formatting.count(search_path_count(settings))))
    text = _(
        "Survival is measured on {paths} fresh paths, seed {seed}. The market's rates are compounded continuously. "
        "Errors are 95 % sampling errors; they leave out the error of taking past returns for future ones."
    )
    sentences.append(text.format(paths=formatting.count(result.paths), seed=settings.seed))
    sentences.append(
        _("Ruin counts at any moment.") if settings.any_moment else _("Ruin is checked at the end of each period.")
    )
    if result.sources.small_claims_summed:
        sentences.append(_("Large claims are drawn singly, and the small ones together."))
    return " ".join(sentences)
