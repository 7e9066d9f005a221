import math

from core.analyses.reinsurance import charts, tables
from core.analyses.reinsurance.analysis import Review
from core.analyses.reinsurance.findings import dearer_loadings, findings, two_digits
from core.analyses.reinsurance.names import programme_name
from core.analyses.reinsurance.places import cedes, edits_for, name_at, treaties_of
from core.analyses.reinsurance.programmes import ProgrammeResult, ratio_floor
from core.analyses.reinsurance.settings import Settings
from core.base import formatting
from core.base.i18n import _
from core.narrative import capital_wording as words
from core.narrative.solvency_wording import ratio_name, ratio_text, ratio_tone
from core.presentation.answer import Answer, Figure, Tone
from core.presentation.change import Change
from core.project.model import Project


def present(project: Project, result: Review) -> Answer:
    advice, offers = result.company_advice, []
    if loadings := dearer_loadings(project, result):
        values = {project.line_key(at, "reinsurance.loading"): round(each, 2) for at, each in loadings.items()}
        offers.append(Change(_("Price at the quotes' loading"), values))
    if advice and advice.treaties:
        offers.append(Change(_("Use the advised programme"), edits_for(project, advice.treaties)))
    return Answer(
        figures=[*_figures(project, result), *_ratio_figure(project, result)],
        sentence="; ".join(filter(None, (_verdict(project, result), _advice(project, result)))) + ".",
        findings=findings(project, result),
        views=[
            charts.frontier(project, result),
            tables.frontier(project, result),
            *tables.prices(project, result),
            *tables.covers(project, result),
            *charts.past_years(project, result),
            *tables.past_years(project, result),
            tables.programmes(project, result),
            *tables.advice(project, result),
            charts.results(project, result),
        ],
        method=_method(project, result),
        offers=offers,
    )


def _money(amount: float, project: Project) -> str:
    return words.amount_text(amount, 0.0, project.currency)


def _price_text(price: float) -> str:
    return formatting.percent(price, 1 if abs(price) < 0.1 else 0) if math.isfinite(price) else formatting.NO_VALUE


def _figures(project: Project, result: Review) -> list[Figure]:
    gross, net, cost = result.gross, result.net, project.settings(Settings).cost_of_capital
    if not cedes(project):
        level = _("for one year, at {level}").format(level=formatting.percent(gross.year.level))
        figures = [
            Figure(_("Required capital"), words.capital_text(gross.year, project.currency), level),
            Figure(_("Expected profit"), _money(gross.expected_profit, project), _("a year")),
        ]
        if (advice := result.company_advice) and advice.treaties:
            detail = _("expected profit {profit}").format(profit=words.amount_text(advice.expected_profit, 0.0))
            figures.append(Figure(_("Capital as advised"), words.capital_text(advice.year, project.currency), detail))
        return figures
    saved, error = result.capital_saved, max(net.required_capital_error, gross.required_capital_error)
    capitals = [words.amount_text(each.required_capital, each.required_capital_error) for each in (gross, net)]
    profits = [words.amount_text(each.expected_profit, 0.0) for each in (gross, net)]
    # A price below zero is no price: the quotes and the model disagree.
    price = result.price_of_capital if result.profit_given_up >= 0 else math.nan
    return [
        Figure(
            _("Capital relief") if saved >= 0 else _("Capital added"),
            words.amount_text(abs(saved), error, project.currency),
            _("{gross} gross, {net} net").format(gross=capitals[0], net=capitals[1]),
        ),
        Figure(
            _("Net cost of reinsurance"),
            _money(result.profit_given_up, project),
            _("profit {gross} gross, {net} net").format(gross=profits[0], net=profits[1]),
        ),
        Figure(
            _("Cost of the relief"),
            _price_text(price),
            _("a year; capital costs {cost}").format(cost=formatting.percent(cost)),
            Tone.PLAIN if math.isnan(price) else Tone.GOOD if price <= cost else Tone.WARNING,
        ),
    ]


def _ratio_figure(project: Project, result: Review) -> list[Figure]:
    if project.ratio_target is None:
        return []
    advice, ratio = result.company_advice, result.net.ratio
    details = [_("{ratio} as advised").format(ratio=ratio_text(advice.ratio))] if advice and advice.treaties else []
    details.append(_("target {target}").format(target=formatting.percent(project.ratio_target)))
    return [Figure(ratio_name(project), ratio_text(ratio), ", ".join(details), ratio_tone(ratio, project.ratio_target))]


def _verdict(project: Project, result: Review) -> str:
    """The first half of the sentence."""
    cost, gross, net = project.settings(Settings).cost_of_capital, result.gross, result.net
    if not cedes(project):
        return _("The company buys no reinsurance")
    if result.profit_given_up < 0:
        return _("The premiums are below the recoveries that the model expects, so check both")
    if result.profit_given_up == 0 <= result.capital_saved:
        return _("At these prices the programme costs nothing")
    if not gross.required_capital:
        return _("Expected profit covers a bad year even without reinsurance")
    if math.isnan(result.price_of_capital):
        return _("The programme gives no capital relief")
    if result.price_of_capital <= cost:
        return _("The programme is cheaper than capital")
    if net.is_safe(project, ratio_floor(project)) and not gross.is_safe(project, ratio_floor(project)):
        return _("The programme is dearer than capital, but some cover is needed")
    return _("The programme is dearer than capital")


def _advice(project: Project, result: Review) -> str:
    """The second half."""
    advice, net, cost = result.company_advice, result.net, project.settings(Settings).cost_of_capital
    if result.searching:
        return ""
    target = ratio_floor(project)
    if advice is None and "capital" in project.placeholders:
        return _("no cover tried meets the survival target at any capital")
    if advice is None and target is not None:
        return _("no cover tried makes the capital held enough and keeps the ratio")
    if advice is None:
        return _("no cover tried makes the capital held enough")
    restores = advice.is_safe(project, target)
    if not advice.treaties:
        return _("no alternative tried does better") if restores else _("no cover tried restores the target ratio")
    cover = result.advised_covers[0] if len(advice.treaties) == len(result.advised_covers) == 1 else None
    if not net.is_safe(project, None):
        text = _("the capital held is not enough, and the cheapest remedy tried is {programme}")
    elif not restores:
        text = _("no cover tried restores the target ratio, but {programme} would gain {gain} a year and not lower it")
    elif not net.is_safe(project, target):
        text = _("the cheapest way tried to keep the target ratio is {programme}")
    elif cover and math.isfinite(cover.break_even):
        text = _("{programme} would gain {gain} a year after the cost of capital, and pays at a quote up to {most}")
    else:
        text = _("{programme} would gain {gain} a year after the cost of capital")
    gain, most = (
        two_digits(each, project) for each in (advice.worth(cost) - net.worth(cost), cover.break_even if cover else 0)
    )
    return text.format(programme=_changes_text(project, advice), gain=gain, most=most)


def _changes_text(project: Project, advice: ProgrammeResult) -> str:
    """More than two would not be read in a sentence, and the Advice table has them."""
    names = {place: name_at(project, place) for place in advice.treaties}
    if len(names) > 2:
        return _("changing the covers of {names}").format(
            names=", ".join(each or _("claims") for each in names.values())
        )
    parts = []
    for place, treaties in advice.treaties.items():
        name = programme_name(treaties) if treaties.cedes else _("dropping the cover")
        parts.append(_("{programme} for {name}").format(programme=name, name=names[place]) if names[place] else name)
    return _("{first} together with {second}").format(first=parts[0], second=parts[1]) if parts[1:] else parts[0]


def _method(project: Project, result: Review) -> str:
    texts = [
        _(
            "Capital is the One year page's, at its settings, and profit is a year's expected profit without "
            "investment income. A cover's recoveries are exact, by Fourier transform. The advice is the programme "
            "with the most profit after the cost of capital, among those with which the capital held meets both One "
            "year and the survival target. Programmes tried: {count}."
        ).format(count=formatting.count(len(result.frontier)))
    ]
    if len(treaties_of(project)) > 1:
        texts.append(_("The advice then searches all lines and perils together, on a coarser grid."))
    if ratio_floor(project) is not None:
        texts.append(_("It keeps the target ratio today and a year on, with the reinsurers' default charge."))
    if result.net.year.rules.estimation_error and any(each.claims_seen is not None for each in result.appraisals):
        texts.append(_("Prices and capital come from one law, which includes parameter uncertainty."))
    if any(each.year.is_simulated for each in (result.net, *result.programmes.values())):
        text = _(
            "Programmes with yearly terms are simulated on the same {years} years, with seed {seed}. Survival spreads "
            "such terms over the claims, and takes no protection from a stop loss with a limit."
        )
        rules = result.net.year.rules
        texts.append(text.format(years=formatting.count(rules.simulated_years), seed=rules.seed))
    return " ".join(texts)
