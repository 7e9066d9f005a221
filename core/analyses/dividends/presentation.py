"""The cards, the sentence and the notes, and the order of the views."""

import math
from collections.abc import Iterator
from dataclasses import replace

from core.analyses.dividends import charts, history, tables, wording
from core.analyses.dividends.analysis import Dividends, Examined
from core.analyses.dividends.floor import Floor, three_digits
from core.analyses.dividends.recursion import BAND_ERROR, DIP_ERROR
from core.analyses.dividends.settings import KEY, Settings
from core.analyses.dividends.simulation import exact_interval
from core.analyses.dividends.strategies import JOINED, Candidate
from core.base import formatting
from core.base.i18n import N_, _
from core.editing.fields import time_text
from core.engines.solver import RiskProcess
from core.engines.year import rules_of
from core.narrative.between_checks import missed_ruin_findings
from core.narrative.ruin_wording import (
    capital_text,
    certain_ruin_sentence,
    error_bound,
    solver_accuracy,
    survival_text,
    yearly_terms_texts,
)
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.headline import rounded_money
from core.presentation.table import Table
from core.project.model import Project

_ADVICE = {
    "constant": N_("paying {setting} each period"),
    "constrained": N_("paying the dividend that is sustainable at a risk of {setting}"),
    "percent": N_("paying {setting} of capital each period"),
    "barrier": N_("paying out all capital above {setting}"),
}
_CARDS = {
    "constant": N_("Pay each period"),
    "constrained": N_("Sustainable dividend, at a risk of"),
    "percent": N_("Pay this share of capital"),
    "barrier": N_("Pay out capital above"),
}
_LEAST_TRADED = 1e-3
_PURPOSES = {
    "unlimited": N_("for {target} survival"),
    "ratio": N_("for the target ratio of {ratio}"),
    "one_year": N_("for one year at {level}"),
    "standard_formula": N_("for the Solvency II figure"),
    "fixed_margin": N_("for the fixed-ratio margin"),
}
_PERIODS = {"day": N_("one day"), "month": N_("one month"), "quarter": N_("one quarter"), "year": N_("one year")}


def present(project: Project, result: Dividends) -> Answer:
    settings = project.settings(Settings)
    error = max(each.ruin_error for each in result.outcomes)
    method = _(
        "Ruin and expected dividends follow the recurrent integral relations, solved on three meshes and "
        "extrapolated; the error of a probability is under {error}. The infinite horizon is their fixed point. "
        "{paths} simulated paths with seed {seed} check them. Dividends are not discounted."
    )
    if result.any_moment:
        method += " " + _(
            "Ruin counts at any moment, while dividends are paid and after they stop. With none it is that of "
            "the Survival page, and each dividend adds what it takes from survival there."
        )
        text = _("A dividend is paid at the start of each period of {period}, out of profit before tax.")
        method += " " + text.format(period=_(_PERIODS[settings.period]))
    if result.model.run_off_sd:
        method += " " + _("The reserves' whole run-off falls at the start, and no dividend is decided on knowing it.")
    return Answer(
        figures=figures(project, result),
        sentence=sentence(project, result),
        findings=findings(project, result),
        views=_views(project, result),
        method=method.format(error=error_bound(error), paths=formatting.count(settings.paths), seed=settings.seed),
        accuracy=solver_accuracy(error),
        offers=_offers(project, result),
    )


def _views(project: Project, result: Dividends) -> list[Chart | Table]:
    fit = result.model.fit
    by_rule: list[Chart | Table] = [charts.rules(project, result), tables.strategies(project, result)]
    # Where the capital to keep leaves next to no ruin, there is nothing to trade it against.
    trades = max(family.curve[-1].ruin for family in result.families) > _LEAST_TRADED
    plane = max(track.ruin[JOINED].max() for track in result.pictures.tracks) > _LEAST_TRADED
    by_capital = [charts.long_run(project, result), *charts.maps(project, result)]
    by_capital += [charts.plane(project, result)] if plane and (trades or not result.floor) else []
    checks: list[Chart | Table] = [tables.capitals(project, result), *(history.charts(project, fit) if fit else [])]
    return [
        *_tab(
            _("Strategies"),
            *([charts.trade_off(project, result)] if trades else []),
            *by_rule,
            charts.paths(project, result),
        ),
        *_tab(_("By capital"), *by_capital),
        *_tab(_("Model"), tables.model(project, result), *(replace(view, appendix=True) for view in checks)),
    ]


def _tab(name: str, *views: Chart | Table) -> list[Chart | Table]:
    return [replace(view, group=name) for view in views]


def _offers(project: Project, result: Dividends) -> list[Change]:
    settings, offers = project.settings(Settings), []
    if result.payable_now and "capital" not in project.placeholders:
        offers.append(
            Change(_("Pay the dividend out of the capital"), {"capital": project.capital - result.payable_now})
        )
    if settings.noise_from_company and settings.rules == "paper":
        offers.append(Change(_("Use the company's rules"), {f"{KEY}.rules": "company"}))
    if result.model.law == "normal" and result.under_other_law and result.model.mean.source == "company":
        offers.append(Change(_("Use the claims' own law"), {f"{KEY}.noise": {"law": "automatic"}}))
    if settings.history is not None:
        latest = float(settings.history.values.array[-1])
        if latest >= 0 and latest != project.capital:
            offers.append(Change(_("Start from the history's last capital"), {"capital": latest}))
    return offers


def figures(project: Project, result: Dividends) -> list[Figure]:
    best, currency = result.best, project.currency
    if best:
        tone = Tone.WARNING if normal_misleads(project, result) else Tone.PLAIN
        ruin = _("ruin ever: {ruin}") if result.any_moment else _("ruin: {ruin}")
        paid = _amount(best.outcome.dividends, best.outcome.dividends_error, result)
        cards = [Figure(_("Expected dividends"), paid, ruin.format(ruin=wording.ruin_of(best.outcome)), tone)]
        if not _pays_down_to_floor(result):
            cards.insert(
                0, Figure(_(_CARDS[best.kind]), _setting(best, result, ""), _("the strategy that pays most"), tone)
            )
    else:
        cards = [Figure(_("Ruin with no dividends"), wording.ruin_of(result.without_dividends), tone=Tone.BAD)]
    if result.payable_now is not None:
        return [_now_figure(project, result, result.payable_now), *cards, _capital_figure(project, result)]
    largest = formatting.money(result.largest_dividend, error=result.largest_dividend_error)
    unit = _("{currency} a period").format(currency=currency).strip()
    return [*cards, Figure(_("Largest constant dividend"), largest, unit), _capital_figure(project, result)]


def _pays_down_to_floor(result: Dividends) -> bool:
    best, floor = result.best, result.floor
    return bool(
        best and floor and best.kind == "barrier" and _setting(best, result, "") == _needed(floor.capital, 0.0, result)
    )


def _now_figure(project: Project, result: Dividends, payable: float) -> Figure:
    if payable:
        detail, capital = _("leaves {capital}"), project.capital - payable
    else:
        detail, capital = _("until capital passes {capital}"), result.best.rule.starts_at if result.best else 0.0
    detail = detail.format(capital=_amount(capital, 0.0, result, project.currency)) if capital else project.currency
    return Figure(_("Can be paid now"), formatting.money(payable), detail)


def _capital_figure(project: Project, result: Dividends) -> Figure:
    settings, floor = project.settings(Settings), result.floor
    least = _needed(result.least_capital, result.least_capital_error, result)
    if settings.wanted_dividend:
        label = _("Capital to pay {dividend}").format(dividend=formatting.money(settings.wanted_dividend))
        return Figure(label, least, project.currency)
    if floor:
        return Figure(_("Capital to keep"), _needed(floor.capital, floor.error, result), _purpose(project, floor))
    return Figure(
        _("Least capital"), least, _("{currency} with no dividends").format(currency=project.currency).strip()
    )


def _amount(value: float, error: float, result: Dividends, currency: str = "") -> str:
    """A company's data supports no more than three digits."""
    if result.floor and math.isfinite(value):
        return rounded_money(value, (value - error, value + error) if error > 0.005 * value else None, currency)
    return capital_text(value, error, currency)


def _needed(capital: float, error: float, result: Dividends, currency: str = "") -> str:
    if result.floor and math.isfinite(capital):
        return formatting.money(three_digits(capital, up=True), currency)
    return capital_text(capital, error, currency)


def _setting(best: Candidate, result: Dividends, currency: str) -> str:
    return wording.setting_text(best.kind, wording.shown_setting(best.kind, best.setting, result), currency)


def _purpose(project: Project, floor: Floor) -> str:
    levels = {"target": formatting.percent(project.target), "level": formatting.percent(rules_of(project).level)}
    return _(_PURPOSES[floor.measure]).format(ratio=formatting.percent(project.ratio_target or 0), **levels)


def sentence(project: Project, result: Dividends) -> str:
    floor = result.floor
    if not floor:
        return _advice(project, result)
    if math.isinf(floor.capital):
        why = certain_ruin_sentence(RiskProcess.of(project), project) or _("The capital needed is out of reach.")
        return _("No dividend can be advised.") + " " + why
    kept = _needed(floor.capital, floor.error, result, project.currency)
    text = _("Dividends must leave {capital}, the capital needed {purpose}.")
    return f"{text.format(capital=kept, purpose=_purpose(project, floor))} {_advice(project, result)}"


def _advice(project: Project, result: Dividends) -> str:
    settings, best, currency = project.settings(Settings), result.best, project.currency
    words = {
        "capital": formatting.money(project.capital, currency),
        "risk": formatting.percent(settings.risk),
        "periods": wording.periods_text(settings.periods),
    }
    if result.floor and settings.period != "quarter":
        words["periods"] = _("over {horizon}").format(horizon=time_text(settings.periods, settings.period))
    if best:
        text = _("With capital of {capital} and ruin within {risk}, {strategy} gives the most: {dividends} {periods}.")
        if _pays_down_to_floor(result):
            text = _("Paying out all above that gives {dividends} {periods}, and keeps ruin within {risk}.")
        advice = _(_ADVICE[best.kind]).format(setting=_setting(best, result, currency))
        paid = _amount(best.outcome.dividends, best.outcome.dividends_error, result, currency)
        text = text.format(strategy=advice, dividends=paid, **words)
        if result.under_other_law and normal_misleads(project, result):
            caveat = _("That is with a normal noise; under your skewed claims its ruin is {ruin}.")
            text += " " + caveat.format(ruin=wording.ruin_of(result.under_other_law.outcome))
        return text
    if result.any_moment:
        text = _("With capital of {capital}, no strategy pays anything {periods} and keeps ruin within {risk}.")
    else:
        text = _("With capital of {capital}, no strategy pays anything and keeps ruin {periods} within {risk}.")
    text = text.format(**words)
    if project.capital < result.capital_to_start < math.inf:
        least = _needed(result.capital_to_start, result.capital_to_start_error, result, currency)
        text += " " + _("Dividends can start from a capital of {capital}.").format(capital=least)
    return text


def findings(project: Project, result: Dividends) -> list[Finding]:
    fit = result.model.fit
    found = [
        *_accuracy(project, result),
        *_about_the_ratio(project, result),
        *([] if project.ratio_target else _after_paying(project, result)),
        *_examined(project, result),
        *_origin(project, result),
        *_skewness(project, result),
        *(history.findings(project, fit) if fit else []),
        *assumption_findings(project),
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
        yield Finding(
            text.format(dividend=dividend, survival=survival_text(1 - result.survival_after, 1e-4)),
            kind="survival_after",
        )


def _about_the_ratio(project: Project, result: Dividends) -> Iterator[Finding]:
    floor = result.floor
    if project.ratio_target and not floor and project.settings(Settings).noise_from_company:
        text = _("The paper's rules take no account of the target ratio, so these dividends may break it.")
        yield Finding(text, Tone.WARNING, kind="ratio_ignored")
    if not (floor and result.best) or floor.plan_spare is None or floor.plan_share is None:
        return
    if floor.plan_spare > 0 and floor.plan_share >= 0:
        text = _(
            "Stress tests looks at the ratio alone: it allows {spare} today, or else {share} of each year's profit "
            "after tax. This page also limits ruin and rounds down; its later dividends know no tax or growth."
        )
        spare = rounded_money(floor.plan_spare, None, project.currency)
        text = text.format(spare=spare, share=formatting.percent(math.floor(100 * floor.plan_share + 1e-6) / 100, 0))
    else:
        text = _(
            "Stress tests finds no capital to spare under the plan. Later dividends here are before tax and without "
            "growth, so take their size from that page."
        )
    yield Finding(text, kind="against_stress_tests")


def _accuracy(project: Project, result: Dividends) -> Iterator[Finding]:
    settings, rows = project.settings(Settings), [result.examined, *result.by_capital]
    dips, bands = DIP_ERROR * result.any_moment, BAND_ERROR * bool(result.model.run_off_sd)
    rough = [each for each in result.outcomes if each.ruin_error > (0.02 + bands + dips * each.ruin) * each.ruin]
    error = max((each.ruin_error for each in rough), default=0.0)
    if error > 0.002:
        text = _(
            "The noise is small beside the capital, or has few values, so a probability of ruin may be off by "
            "{error}. The search counts that error against each strategy."
        )
        yield Finding(text.format(error=formatting.percent(error, 1)), Tone.WARNING, kind="rough_mesh")
    if any(_disagrees(row, settings.paths) for row in rows):
        text = _(
            "The simulation differs from the recursion by more than chance explains. Do not rely on these figures."
        )
        yield Finding(text, Tone.BAD, kind="simulation_disagrees")


def _disagrees(row: Examined, paths: int) -> bool:
    low, high = exact_interval(round(row.simulation.ruin * paths), paths, 1e-6)
    return not low - row.outcome.ruin_error <= row.outcome.ruin <= high + row.outcome.ruin_error


def _skewness(project: Project, result: Dividends) -> Iterator[Finding]:
    """Only where a normal noise is in use and the claims' own law gives another answer."""
    model, other = result.model, result.under_other_law
    if model.law != "normal" or not other or model.skewness is None:
        return
    own, risk = result.best.outcome if result.best else result.without_dividends, project.settings(Settings).risk
    pairs = ((other.largest_dividend, result.largest_dividend), (other.least_capital, result.least_capital))
    alike = math.isclose(other.outcome.ruin, own.ruin, rel_tol=0.1, abs_tol=0.1 * risk) and all(
        math.isclose(*pair, rel_tol=0.1, abs_tol=0.05 * model.dynamics.grain) for pair in pairs
    )
    if alike and not normal_misleads(project, result):
        return
    verdict = _("A normal noise cannot be trusted here: a period's profit has skewness {skewness}.")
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
    yield Finding(text, Tone.WARNING, kind="normal_misleads")


def _examined(project: Project, result: Dividends) -> Iterator[Finding]:
    settings, examined = project.settings(Settings), result.examined
    if settings.strategy.kind == "best":
        return
    outcome = examined.outcome
    text = _("The examined strategy ({strategy}) pays {dividends}, with a probability of ruin of {ruin}.").format(
        strategy=wording.strategy_text(examined, result, project.currency),
        dividends=wording.dividends_of(outcome, project.currency),
        ruin=wording.ruin_of(outcome),
    )
    least = outcome.ruin - outcome.ruin_error
    if least > settings.risk:
        text += " " + _("That is more than is tolerated.")
    if examined.kind == "constrained" and least > examined.setting:
        text += " " + _("It exceeds the rule's own risk, which limits each look-ahead and not the whole horizon.")
    yield Finding(text, Tone.WARNING if least > settings.risk else Tone.PLAIN, kind="examined")


def _origin(project: Project, result: Dividends) -> Iterator[Finding]:
    settings, model = project.settings(Settings), result.model
    sources = {each.source for each in (model.coefficient, model.mean, model.sd)}
    if "company" in sources and not result.any_moment:
        text = _("Parameters left empty are derived from the company model, with a period of {period}.")
        yield Finding(text.format(period=_(_PERIODS[settings.period])), kind="from_company")
    if "history" in sources and model.fit:
        text = _(
            "The parameters are fitted to {count} changes of capital, and a period is one step of that history. "
            "Their standard errors are under Model; the errors of ruin and dividends do not include them."
        )
        count = len(model.fit.residuals)
        yield Finding(
            text.format(count=formatting.count(count)), Tone.WARNING if count < 30 else Tone.PLAIN, kind="from_history"
        )
    if model.law == "sample":
        count = len(model.fit.residuals) if model.fit and model.sd.source == "history" else 0
        if 1 / (count or len(dict(settings.noise)["values"])) > settings.risk / settings.periods:
            text = _(
                "An empirical noise never loses more than its worst value, so this short sample may understate ruin."
            )
            yield Finding(text, Tone.WARNING, kind="short_sample")
    if model.form == "multiplicative" and model.sd.value > 1:
        text = _("In the multiplicative form the noise is a return: its deviation here means {deviation} a period.")
        yield Finding(
            text.format(deviation=formatting.percent(model.sd.value, 0)), Tone.WARNING, kind="noise_is_a_return"
        )
    if result.floor and not result.any_moment:
        text = _(
            "With a typed growth or a normal noise the model is no longer the company, so ruin is checked only at "
            "the end of each period and is understated."
        )
        yield Finding(text, Tone.WARNING, kind="not_the_company")
    if result.any_moment or (model.mean.source == "company" and settings.period != "year"):
        yield from (Finding(text, kind="yearly_terms") for text in yearly_terms_texts(project))
    yield from missed_ruin_findings(result.ruin_at_any_moment, result.without_dividends.ruin)
