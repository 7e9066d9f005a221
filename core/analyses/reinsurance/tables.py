import math

import numpy as np

from core.analyses.reinsurance.analysis import Review
from core.analyses.reinsurance.charts import point_change
from core.analyses.reinsurance.covers import Priced
from core.analyses.reinsurance.names import capitalised, cover_name, programme_name, share_name
from core.analyses.reinsurance.places import cedes, edits_for, name_at, treaties_of
from core.analyses.reinsurance.programmes import ProgrammeResult
from core.analyses.reinsurance.settings import Settings
from core.base import formatting
from core.base.i18n import _
from core.narrative import capital_wording as words
from core.narrative import ruin_wording
from core.narrative.solvency_wording import ratio_text
from core.presentation.change import Change
from core.presentation.styles import Style, titled
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project

Row = list[Cell | Quantity]


def _money(label: str, scale: float, digits: int = 4) -> Column:
    """The currency stands once, in the title, as these tables are wide."""
    return Column(label, Style.MONEY, decimals=words.decimals_of(scale, 0.0, digits))


def _worth_columns(result: Review) -> list[Column]:
    gross = result.gross
    scale = abs(gross.expected_profit) or gross.year.net_claims
    return [
        _money(_("Expected profit"), scale),
        _money(_("One-year capital"), gross.required_capital or scale, 3),
        _money(_("Profit after capital"), scale),
    ]


def frontier(project: Project, result: Review) -> Table:
    cost = project.settings(Settings).cost_of_capital
    changed = result.company_advice.treaties if result.company_advice else {}
    advised = list(changed.values()) if list(changed) == [project.settings(Settings).line_in(project)] else []
    points = [each for each in result.frontier if each.efficient or each.treaties in advised][::-1]
    rows: list[Row] = [
        [
            capitalised(programme_name(each.treaties)),
            each.expected_profit,
            each.required_capital,
            each.expected_profit - cost * each.required_capital,
        ]
        for each in points
    ]
    return Table(
        "frontier_table",
        _("Table"),
        titled(_("Programmes that no other beats on both profit and capital"), project.currency),
        [Column(_("Programme")), *_worth_columns(result)],
        rows,
        _("Profit after capital is the expected profit less the cost of the one-year capital."),
        changes=[point_change(project, each) for each in points],
        highlighted=next((place for place, each in enumerate(points) if each.treaties in advised), None),
        group=_("Frontier"),
        appendix=True,
    )


def prices(project: Project, result: Review) -> list[Table]:
    held = [("{cover}", each) for each in result.appraisals]
    listed = [*held, *((_("{cover} (advised)"), each) for each in result.advised_covers)]
    if not listed:
        return []
    rows: list[Row] = [
        [
            capitalised(pattern.format(cover=_start(project, each.line, each.peril) + cover_name(each.treaty))),
            each.quote,
            *map(_three_digits, (each.break_even, each.model_premium, each.lowest_premium, each.highest_premium)),
            each.claims_seen,
        ]
        for pattern, each in listed
    ]
    money = (_("Quote"), _("Break-even quote"), _("Model's price"), _("Low"), _("High"))
    columns = [
        Column(_("Cover")),
        *(Column(label, Style.MONEY) for label in money),
        Column(_("Claims seen"), Style.COUNT),
    ]
    note = _(
        "At the break-even quote a cover just pays for the capital that it saves, or the advised one is no better "
        "than the current programme. Low and high are the model's price at the 5 % and 95 % points of parameter "
        "uncertainty. Claims seen are those of the file that reach the layer."
    )
    title = titled(_("What each cover is worth"), project.currency)
    return [Table("prices", _("Prices"), title, columns, rows, note, group=_("Covers"))]


def _three_digits(amount: float) -> float | None:
    return float(f"{amount:.3g}") if math.isfinite(amount) else None


def _start(project: Project, line: str, peril: str | None = None) -> str:
    return f"{peril or line}: " if peril or project.has_several_lines else ""


def covers(project: Project, result: Review) -> list[Table]:
    rows: list[Row] = []
    for line in project.lines:
        start = _start(project, line.name)
        for share in (each for each in result.quota_shares if each.line == line.title):
            name = start + share_name(share.ceded_share)
            rows.append([capitalised(name), share.premium, share.expected_recovery, share.margin, *[None] * 3])
        own = (each for each in (*result.layers, *result.stop_losses) if each.line == line.title)
        rows += [_cover_row(_start(project, line.name, each.peril), each) for each in own]
    if not rows:
        return []
    amounts = [each.expected_recovery for each in (*result.layers, *result.stop_losses)]
    amounts += [each.expected_recovery for each in result.quota_shares]
    decimals = min(
        words.decimals_of(min(filter(None, amounts), default=1.0), 0.0, 3), words.decimals_of(max(amounts), 0.0, 6)
    )
    money = [Column(label, Style.MONEY, decimals=decimals) for label in (_("Premium"), _("Recovery"), _("Margin"))]
    shares = [Column(label, Style.PERCENT) for label in (_("Rate on line"), _("Hit"), _("Used up"))]
    note = _(
        "Amounts are a year's expected ones, with reinstatement premiums and net of commission. Hit is the chance of "
        "any recovery in a year. Used up is the chance that the year's cover runs out or, with unlimited "
        "reinstatements, that a claim takes the whole limit."
    )
    for each in (each for each in result.stop_losses if each.expected_recovery_error):
        text = _("The recovery of {cover} is simulated, {error}.")
        note += " " + text.format(
            cover=cover_name(each.treaty), error=formatting.plus_minus_money(each.expected_recovery_error)
        )
    title = titled(_("What each cover costs and pays"), project.currency)
    return [
        Table("covers", _("Recoveries"), title, [Column(_("Cover")), *money, *shares], rows, note, group=_("Covers"))
    ]


def _cover_row(start: str, cover: Priced) -> Row:
    shares = [
        Quantity(each, Style.PERCENT, min(max(formatting.decimals_for(100 * each, 2), 1), 4) if each > 1e-6 else 0)
        for each in (cover.rate_on_line, cover.attach_probability, cover.exhaust_probability)
    ]
    name = capitalised(start + cover_name(cover.treaty))
    return [name, cover.expected_premium, cover.expected_recovery, cover.margin, *shares]


def programmes(project: Project, result: Review) -> Table:
    cost, buys = project.settings(Settings).cost_of_capital, cedes(project)
    named = [(_("No reinsurance"), result.gross), *([(_("Current"), result.net)] if buys else [])]
    named += [(_("Advised"), result.company_advice)] if result.company_advice and result.company_advice.treaties else []
    named += result.programmes.items()
    # Beside the ratio and the default charge, the cost of the relief would not fit a small window.
    known, has_room = "capital" not in project.placeholders, project.balance_sheet is None
    rows: list[Row] = [
        [
            name,
            each.expected_profit,
            each.required_capital,
            each.worth(cost),
            *([price if (price := each.price_of_capital(result.gross)) >= 0 else None] if has_room else []),
            _survival(each) if known else _survival_capital(each),
            *([ratio_text(each.ratio)] if project.ratio_target is not None else []),
            *([_three_digits(each.default_charge)] if project.balance_sheet else []),
        ]
        for name, each in named
    ]
    survival = Column(_("Survival"), Style.PROBABILITY) if known else Column(_("Survival's capital"), Style.MONEY)
    columns = [*_worth_columns(result), *[Column(_("Cost of the relief"), Style.PERCENT)] * has_room, survival]
    columns += [Column(_("Ratio"), Style.PERCENT)] if project.ratio_target is not None else []
    columns += [Column(_("Default charge"), Style.MONEY)] if project.balance_sheet else []
    note = _(
        "The cost of the relief is the net cost of reinsurance over the capital that it saves. Survival is the "
        "Survival page's, for an unlimited horizon and without parameter uncertainty."
    )
    if project.balance_sheet:
        note = _(
            "Survival is the Survival page's. The ratio is own funds over the SCR, and the default charge is what the "
            "SCR holds for the reinsurers, before diversification."
        )
    return Table(
        "programmes",
        _("Table"),
        titled(_("Programmes side by side"), project.currency),
        [Column(_("Programme")), *columns],
        rows,
        note,
        changes=[
            Change(_("Use {programme}").format(programme=name), edits)
            if (edits := edits_for(project, each.treaties))
            else None
            for name, each in named
        ],
        highlighted=int(buys),
        group=_("Programmes"),
    )


def advice(project: Project, result: Review) -> list[Table]:
    present, advised = treaties_of(project), result.company_advice.treaties if result.company_advice else {}
    if len(present) < 2 or not advised:
        return []
    rows: list[Row] = [
        [
            name_at(project, place) or _("Claims"),
            capitalised(programme_name(treaties)),
            capitalised(programme_name(advised[place])) if place in advised else _("As it is"),
        ]
        for place, treaties in enumerate(present)
    ]
    columns = [Column(_("Line or peril")), Column(_("Current")), Column(_("Advised"))]
    note = _("A peril's layer is per event, on the terms of its present cover and at no less than its quotes' loading.")
    title = titled(_("The advised programme"), project.currency)
    return [Table("advice", _("Advice"), title, columns, rows, note if project.perils else "", group=_("Programmes"))]


def _survival(outcome: ProgrammeResult) -> Cell:
    if outcome.solution is None:
        return None
    ruin = outcome.solution.ruin_at(max(outcome.own_funds, 0.0))
    return ruin_wording.survival_text(ruin, max(outcome.solution.ruin_error(ruin), 1e-4), exact=outcome.solution.exact)


def _survival_capital(outcome: ProgrammeResult) -> Cell:
    capital = outcome.survival_capital
    return _("Out of reach") if capital == math.inf else round(capital, formatting.decimals_for(capital, 3))


def past_years(project: Project, result: Review) -> list[Table]:
    index, years = project.settings(Settings).line_in(project), result.past_years[result.line]
    treaties, prices = project.lines[index].reinsurance, result.net.year.prices[index]
    if not (years and treaties.cedes):
        return []
    risk = result.net.year.book.lines[index]
    # The file holds no event of a peril, so what the model expects is without them too.
    gross = risk.rate * risk.gross.mean
    left = risk.retained_share * gross - sum(each.expected_recovery for each in prices.layers)
    stopped = (math.nan if risk.perils else prices.stop_loss.expected_recovery) if prices.stop_loss else 0.0
    # Each column with its amounts by year and its expected one.
    columns: list[tuple[str, list[float], float]] = [(_("Gross claims"), [each.gross for each in years], gross)]
    if treaties.ceded_share:
        columns.append((_("Quota share"), [each.quota_share for each in years], treaties.ceded_share * gross))
    for place, (layer, price) in enumerate(zip(treaties.tower, prices.layers, strict=True)):
        columns.append(
            (capitalised(cover_name(layer)), [each.layers[place] for each in years], price.expected_recovery)
        )
    if prices.stop_loss:
        columns.append((_("Stop loss"), [each.stop_loss for each in years], stopped))
    columns.append((_("Net claims"), [each.net for each in years], max(left - stopped, 0.0)))
    if any(layer.reinstatement_rate for layer in treaties.layers):
        due = [each.reinstatement_premiums for each in years]
        usual = sum(each.expected_premium - each.premium for each in prices.layers)
        columns.append((_("Reinstatement premiums"), due, usual))
    labels, amounts, expected = zip(*columns, strict=True)
    names = [str(each.year or _("The file")) + ("*" if each.observed < 1 else "") for each in years]
    rows: list[Row] = [[name, *row] for name, row in zip(names, np.transpose(amounts).tolist(), strict=True)]
    average = np.sum(amounts, axis=1) / sum(each.observed for each in years)
    rows += [[_("Average year"), *average.tolist()], [_("The model expects"), *expected]]
    decimals = words.decimals_of(prices.gross_claims, 0.0, 5)
    note = _(
        "Claims are as the Data page adjusts them to next year's prices. Each year keeps its own number of claims."
    )
    if risk.perils:
        note += " " + _("The perils' events and their covers are not in this table.")
    title = (
        _("What the programme of {line} would have paid")
        if project.has_several_lines
        else _("What the programme would have paid")
    )
    return [
        Table(
            "past_year_table",
            _("Past years in figures") if len(years) > 1 else _("Past years"),
            titled(title.format(line=result.line), project.currency),
            [Column(_("Year")), *(Column(label, Style.MONEY, decimals=decimals) for label in labels)],
            rows,
            " ".join([note, _("* is only part of a year.")]) if any(each.observed < 1 for each in years) else note,
            highlighted=len(years),
            group=_("Covers"),
        )
    ]
