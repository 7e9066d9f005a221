"""The regulator's figures beside ours."""

from core.analyses.one_year.analysis import OneYear
from core.base import formatting
from core.base.i18n import _
from core.narrative import capital_wording as words
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table
from core.project.business import SEGMENTS
from core.project.model import Project


def views(project: Project, result: OneYear) -> list[Table]:
    if not result.standard_formula.segments:
        return [_beside_ours(project, result, "")]
    return [_beside_ours(project, result, _("Regulator")), _by_segment(project, result)]


def _beside_ours(project: Project, result: OneYear, group: str) -> Table:
    margin, rules, formula = result.fixed_margin, result.year.rules.regulator, result.standard_formula
    held = None if "capital" in project.placeholders else project.capital

    def requirement(name: str, amount: float | None) -> list[Cell]:
        ratio = held / amount if held and amount and amount > 0 else None
        return [name, _("needs a segment") if amount is None else amount, ratio]

    rows: list[list[Cell]] = [
        requirement(_("Our required capital"), result.required_capital),
        requirement(_("Solvency II premium and reserve risk"), formula.premium_and_reserve),
        [_("To compare with it: our unexpected loss"), result.unexpected_loss, None],
        requirement(_("Fixed-ratio margin"), margin.required),
    ]
    note = _(
        "Premium and reserve risk is one part of the SCR, not the SCR: it has no catastrophe, market, default or "
        "operational risk, and credits no profit. The fixed-ratio margin is of the Solvency I kind and follows no "
        "regulation in force: the larger of {premium_share} of gross premium ({on_premium}) and {claims_share} of "
        "gross claims ({on_claims}), times {kept} for reinsurance."
    ).format(
        premium_share=formatting.percent(rules.premium_share),
        on_premium=formatting.money(margin.on_premium, digits=3),
        claims_share=formatting.percent(rules.claims_share),
        on_claims=formatting.money(margin.on_claims, digits=3),
        kept=formatting.percent(margin.kept, 0),
    )
    decimals = words.decimals_of(abs(result.unexpected_loss) or margin.required, 0.0, 3)
    columns = [
        Column(_("Requirement")),
        Column(_("Amount"), Style.MONEY, project.currency, decimals),
        Column(_("Capital held over it"), Style.PERCENT, decimals=0),
    ]
    tab = _("Beside ours") if group else _("Regulator")
    return Table("regulator", tab, _("The regulator's figures beside ours"), columns, rows, note, group=group)


def _by_segment(project: Project, result: OneYear) -> Table:
    formula = result.standard_formula
    rows: list[list[Cell]] = [
        [
            _(SEGMENTS[name]) + (" *" if each.overruled else ""),
            each.premium_volume,
            each.premium_deviation,
            each.np_factor,
            each.reserve_volume,
            each.reserve_deviation,
            each.charge,
        ]
        for name, each in formula.segments.items()
    ]
    summed, blank = sum(each.charge for each in formula.segments.values()), [None] * 5
    if formula.premium_and_reserve is not None and len(rows) > 1:
        rows.append([_("Diversification"), *blank, formula.premium_and_reserve - summed])
        rows.append([_("Total"), *blank, formula.premium_and_reserve])
    decimals = words.decimals_of(summed, 0.0, 5)
    columns = [
        Column(_("Segment")),
        Column(_("Premium volume"), Style.MONEY, project.currency, decimals),
        Column(_("Premium σ"), Style.PERCENT),
        Column(_("NP factor"), Style.PERCENT, decimals=0),
        Column(_("Reserve volume"), Style.MONEY, project.currency, decimals),
        Column(_("Reserve σ"), Style.PERCENT),
        Column(_("Charge"), Style.MONEY, project.currency, decimals),
    ]
    notes = [
        _(
            "Regulation 2015/35, articles 115 to 117. The NP factor of 80 % is given only with a layer or a retention, "
            "as reported for 30 January 2027 on; until then the three segments that have it need no cover."
        )
    ]
    if any(each.overruled for each in formula.segments.values()):
        notes.append(_("* has values of your own in place of the standard ones."))
    if formula.lines_without_segment:
        notes.append(_("There is no total until every line has a segment."))
    title = _("Solvency II premium and reserve risk, by segment")
    return Table("segments", _("By segment"), title, columns, rows, " ".join(notes), group=_("Regulator"))
