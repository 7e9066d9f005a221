"""The tables of the plan itself: expected cash flows, and the lines as they were entered."""

import numpy as np

from core.analyses.dfa.line_settings import COLUMNS, FREQUENCY_LAWS, BusinessLine
from core.analyses.dfa.result import RANDOM_FLOWS, Result
from core.analyses.dfa.settings import Settings
from core.analyses.dfa.wording import shown_decimals
from core.base import formatting
from core.base.i18n import N_, _
from core.parameters.declaration import Unit, declared
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table

_FLOWS = {
    "premium": N_("Premium"),
    "reinsurance": N_("Reinsurance"),
    "claims": N_("Claims"),
    "expenses": N_("Expenses"),
    "investment_income": N_("Investment income"),
    "tax": N_("Tax"),
    "change": N_("Profit"),
    "old_claims_paid": N_("Paid from reserves"),
}
_IF_ANY = ("reinsurance", "investment_income", "old_claims_paid")


def cash_flow_table(result: Result, currency: str) -> Table:
    flows = result.cash_flows
    shown = [name for name in _FLOWS if name not in _IF_ANY or getattr(flows, name).any()]
    monthly = np.array([getattr(flows, name) for name in shown])
    net_assets = result.opening_net_assets + np.cumsum(flows.change)
    random = dict(zip(RANDOM_FLOWS, flows.errors[:, :-1].max(axis=1), strict=True))
    errors = [*(random.get(name, 0.0) for name in shown), flows.errors[-1, -1]]
    labels = [*(_(_FLOWS[name]) for name in shown), _("Net assets")]
    largest = float(np.abs(monthly).max())
    # A column of amounts in thousands or millions is narrower, and shows no zeros that only pad it.
    size, pattern = formatting.multiple_for(largest) if largest >= 1e6 else (1.0, "")
    unit = f"{pattern.format(number='')} {currency}".strip()
    columns = [
        Column(label, Style.MONEY, unit, shown_decimals(largest / size, error / size))
        for label, error in zip(labels, errors, strict=True)
    ]
    rows: list[list[Cell]] = [
        [month, *amounts] for month, amounts in enumerate((np.vstack([monthly, net_assets]).T / size).tolist(), start=1)
    ]
    rows.append([_("Total"), *(monthly.sum(axis=1) / size).tolist(), None])
    note = _("Means over the scenarios. Profit is after tax, and its total is known to {error}.")
    if flows.reinsurance.any():
        note += " " + _("Claims are net of reinsurance.")
    if flows.old_claims_paid.any():
        note += " " + _("Old claims are paid out of their reserves, so on average they leave the profit as it is.")
    return Table(
        "cash_flows",
        _("Cash flows"),
        _("Expected cash flows"),
        [Column(_("Month"), Style.COUNT), *columns],
        rows,
        note.format(error=formatting.plus_minus_money(result.net_assets_change.error, currency)),
        highlighted=len(rows) - 1,
    )


def lines_table(settings: Settings, currency: str) -> Table:
    columns = []
    for name in COLUMNS:
        parameter = declared(BusinessLine)[name]
        style = Style.PERCENT if parameter.unit.in_percent else Style.NUMBER
        unit = currency if parameter.unit is Unit.MONEY else ""
        columns.append(Column(_(parameter.label), Style.TEXT if name in ("name", "frequency_law") else style, unit))
    rows = [
        [_(FREQUENCY_LAWS[line.frequency_law]) if name == "frequency_law" else getattr(line, name) for name in COLUMNS]
        for line in settings.lines
    ]
    return Table("lines", _("Lines of business"), _("Lines of business as entered"), columns, rows, in_report=False)
