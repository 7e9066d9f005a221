import math
from collections.abc import Iterator

from core.analyses.reinsurance import charts, tables
from core.analyses.reinsurance.analysis import Review
from core.analyses.reinsurance.names import capitalised, programme_name
from core.analyses.reinsurance.programmes import ProgrammeResult, edits_for
from core.analyses.reinsurance.settings import Settings
from core.base import formatting
from core.base.i18n import _
from core.narrative import capital_wording as words
from core.narrative import ruin_wording
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.change import Change
from core.project.model import Project


def present(project: Project, result: Review) -> Answer:
    cedes = any(line.reinsurance.cedes for line in project.lines)
    advice = result.advice if result.advice and result.advice.treaties else None
    verdict = _verdict(project, result) if cedes else _("The company buys no reinsurance.")
    return Answer(
        figures=_figures(project, result, result.net if cedes else advice),
        sentence=f"{verdict} {_advice_sentence(project, result)}".strip(),
        findings=[
            *(Finding(text, Tone.WARNING) for text in _warnings(project, result, advice)),
            *assumption_findings(project, reinsured=True),
            *map(Finding, _remarks(project, result)),
        ],
        views=[
            charts.frontier(project, result),
            tables.frontier(project, result),
            *tables.covers(project, result),
            charts.results(project, result),
            tables.programmes(project, result),
            *charts.past_years(project, result),
            *tables.past_years(project, result),
        ],
        method=_method(result),
        offers=[Change(_("Use the advised programme"), edits_for(project, advice.treaties))] if advice else [],
    )


def _money(amount: float, project: Project) -> str:
    return words.amount_text(amount, 0.0, project.currency)


def _price_text(price: float) -> str:
    return formatting.percent(price, 1 if abs(price) < 0.1 else 0) if math.isfinite(price) else formatting.NO_VALUE


def _figures(project: Project, result: Review, shown: ProgrammeResult | None) -> list[Figure]:
    """Of the current programme; for a company that has none, of the advised one."""
    gross, cost = result.gross, project.settings(Settings).cost_of_capital
    if shown is None:
        level = _("for one year, at {level}").format(level=formatting.percent(gross.year.level))
        return [
            Figure(_("Required capital"), words.capital_text(gross.year, project.currency), level),
            Figure(_("Expected profit"), _money(gross.expected_profit, project), _("a year")),
            _advice_figure(project, result),
        ]
    price, error = shown.price_of_capital(gross), max(shown.required_capital_error, gross.required_capital_error)
    saved, change = shown.capital_saved(gross), _("from {gross} to {net}")
    figures = [
        Figure(
            _("Price of the capital saved"),
            _price_text(price),
            _("a year; capital costs {cost}").format(cost=formatting.percent(cost)),
            Tone.GOOD if shown.worth(cost) >= gross.worth(cost) else Tone.WARNING,
        ),
        Figure(
            _("Capital saved") if saved >= 0 else _("Capital added"),
            words.amount_text(abs(saved), error, project.currency),
            change.format(
                gross=words.amount_text(gross.required_capital, gross.required_capital_error),
                net=words.amount_text(shown.required_capital, shown.required_capital_error),
            ),
        ),
        Figure(
            _("Profit given up"),
            _money(gross.expected_profit - shown.expected_profit, project),
            change.format(
                gross=words.amount_text(gross.expected_profit, 0.0), net=words.amount_text(shown.expected_profit, 0.0)
            ),
        ),
    ]
    advice = _advice_figure(project, result)
    return [*figures, advice] if shown is result.net else [advice, *figures]


def _advice_figure(project: Project, result: Review) -> Figure:
    label = _("Advice for {line}").format(line=result.line) if project.has_several_lines else _("Advice")
    if result.searching:
        return Figure(label, "…", _("searching"))
    if result.advice is None:
        return Figure(label, _("More capital"), _("no programme tried is enough"), Tone.WARNING)
    if not result.advice.treaties:
        return Figure(label, _("No change"), _("nothing tried is measurably better"))
    (treaties,) = result.advice.treaties.values()
    cedes = project.lines[project.settings(Settings).line_in(project)].reinsurance.cedes
    action = _("Buy cover") if not cedes else _("Change cover") if treaties.cedes else _("Drop the cover")
    return Figure(label, action, capitalised(programme_name(treaties)) if treaties.cedes else "")


def _verdict(project: Project, result: Review) -> str:
    cost, gross, net = project.settings(Settings).cost_of_capital, result.gross, result.net
    if result.profit_given_up <= 0 <= result.capital_saved:
        text = _("At these prices the programme costs no profit.")
    elif not gross.required_capital:
        text = _("Expected profit covers the bad year even without reinsurance, so the programme saves no capital.")
    elif math.isnan(result.price_of_capital):
        text = _("The programme pays no more in the bad year than it costs, so it saves no capital.")
    elif result.price_of_capital <= cost:
        text = _("The programme is worth its price: it saves capital at {price} a year, against a cost of {cost}.")
    elif net.is_safe(project) and not gross.is_safe(project):
        text = _("The programme saves capital at {price} a year, above its cost of {cost}, but some cover is needed.")
    else:
        text = _("The programme is dearer than capital: it saves it at {price} a year, against a cost of {cost}.")
    return text.format(price=_price_text(result.price_of_capital), cost=formatting.percent(cost))


def _advice_sentence(project: Project, result: Review) -> str:
    advice, net, cost = result.advice, result.net, project.settings(Settings).cost_of_capital
    if result.searching:
        return ""
    if advice is None and "capital" in project.placeholders:
        return _("With none of the programmes tried does any capital meet the survival target.")
    if advice is None:
        return _("With the capital held, none of the programmes tried meets both One year and the survival target.")
    if not advice.treaties:
        return _("No programme tried leaves measurably more profit after the cost of capital, and is also safe.")
    (treaties,) = advice.treaties.values()
    name = programme_name(treaties)
    if net.is_safe(project):
        text = _(
            "With {programme}, {gain} more is left each year after the cost of capital, on a capital of {capital}."
        )
    else:
        text = _("The best way tried to meet both One year and the survival target is {programme}, leaving {profit}.")
    return text.format(
        programme=_("{programme} for {line}").format(programme=name, line=result.line)
        if project.has_several_lines
        else name,
        profit=_("an expected profit of {profit}").format(profit=_money(advice.expected_profit, project)),
        gain=formatting.money(_rounded(advice.worth(cost) - net.worth(cost)), project.currency),
        capital=words.amount_text(advice.required_capital, advice.required_capital_error, project.currency),
    )


def _rounded(amount: float) -> float:
    return round(amount, formatting.decimals_for(amount, 2))


def _warnings(project: Project, result: Review, advice: ProgrammeResult | None) -> Iterator[str]:
    line = project.lines[project.settings(Settings).line_in(project)]
    if line.reinsurer_loading <= line.loading and not line.reinsurance.deviation_loading:
        yield ruin_wording.cheap_reinsurance_text()


def _remarks(project: Project, result: Review) -> Iterator[str]:
    advice = result.advice
    if project.has_several_lines:
        yield _("The advice is for one line, with the others' treaties as they are. Choose each line in turn.")
    if advice and advice.treaties and "capital" in project.placeholders and math.isfinite(advice.survival_capital):
        text = _("With the advised programme, the survival target needs a capital of {capital}.")
        yield text.format(capital=_money(advice.survival_capital, project))
    line = project.lines[project.settings(Settings).line_in(project)]
    if any(each and each.premium is not None for each in (*line.reinsurance.layers, line.reinsurance.stop_loss)):
        yield _("The programmes tried have the model's prices, while yours has quotes. Set the loadings to match them.")
    if line.data.claims and line.reinsurance.cedes and not result.past_years[line.title]:
        yield _("Past years need a file of single claims with their dates.")


def _method(result: Review) -> str:
    texts = [
        _(
            "Capital is the One year page's, at its settings, and profit is a year's expected profit without "
            "investment income. A cover's recoveries are exact, by Fourier transform. The advice is the programme "
            "with the most profit after the cost of capital, among those with which the capital held meets both One "
            "year and the survival target. Programmes tried: {count}."
        ).format(count=formatting.count(len(result.frontier)))
    ]
    if any(each.year.is_simulated for each in (result.net, *result.programmes.values())):
        text = _(
            "Programmes with yearly terms are simulated on the same {years} years, with seed {seed}. Survival spreads "
            "such terms over the claims, and takes no protection from a stop loss with a limit."
        )
        rules = result.net.year.rules
        texts.append(text.format(years=formatting.count(rules.simulated_years), seed=rules.seed))
    return " ".join(texts)
