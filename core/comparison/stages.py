"""Turns the earlier project into the present one, a kind of change at a time.

Premiums are held in money throughout, so that worse claims show as worse claims and not as a lower loading. Own funds
that were set by hand count as cash paid in or out, so that the other changes still move them.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from core.base.i18n import N_
from core.company.balance import Holdings, SpotCurve
from core.editing import lines
from core.engines.standard_formula import solvency_of
from core.engines.year import held_premium
from core.parameters import keys
from core.project.balance_sheet import Asset, BalanceSheet
from core.project.business import Line
from core.project.model import Project
from core.project.perils import Peril

STEPS = {
    "lines": N_("Lines added or dropped"),
    "volume": N_("Volume of business"),
    "claim_rate": N_("Claim rate"),
    "claim_size": N_("Claim size"),
    "premium": N_("Premium"),
    "expenses": N_("Expenses"),
    "variation": N_("Varying years"),
    "reinsurance": N_("Reinsurance"),
    "perils": N_("Perils"),
    "reserves": N_("Reserves"),
    "balance_sheet": N_("Balance sheet added or removed"),
    "curve": N_("Risk-free curve"),
    "market_values": N_("Market values and cash"),
    "holdings": N_("Make-up of the holdings"),
    "other_liabilities": N_("Other liabilities"),
    "capital": N_("Cash paid in or out"),
    "rules": N_("Rules of the formula"),
    "investment": N_("Investment"),
    "target": N_("Target and settings"),
}
_ROUNDING = 1e-12
_Changes = dict[str, Any]


class _Stage(NamedTuple):
    company: Project
    paid_in: float

    @classmethod
    def of(cls, project: Project) -> "_Stage":
        """With its premiums in money, each peril tied to its line by name, and own funds as the sheet gives them."""
        book = [line.model_copy(update={"premium": held_premium(line)}) for line in project.lines]
        owners = {peril.name: line.name for line in project.lines for peril in project.perils_of(line)}
        perils = tuple(peril.model_copy(update={"line": owners[peril.name]}) for peril in project.perils)
        company = _with_book(project.model_copy(update={"perils": perils, "scenarios": ()}), book)
        if not project.balance_sheet or project.balance_sheet.own_funds is None:
            return cls(company, 0.0)
        company = _brought_to(company, None)
        return cls(company, project.balance_sheet.own_funds - solvency_of(company).own_funds)

    @property
    def project(self) -> Project:
        if not (self.paid_in and self.company.balance_sheet):
            return self.company
        return _brought_to(self.company, solvency_of(self.company).own_funds + self.paid_in)


def _brought_to(company: Project, own_funds: float | None) -> Project:
    sheet = company.balance_sheet and company.balance_sheet.model_copy(update={"own_funds": own_funds})
    return company.model_copy(update={"balance_sheet": sheet})


def _with_book(project: Project, book: list[Line]) -> Project:
    """A peril goes with its line."""
    perils = tuple(peril for peril in project.perils if peril.line in {line.name for line in book})
    return lines.with_lines(project.model_copy(update={"perils": perils}), [(line, ()) for line in book])


def stages(earlier: Project, project: Project) -> Iterator[tuple[str, Project]]:
    """The key in `STEPS` of each kind of change that changes something, and the company after it."""
    (company, paid_in), (goal, paid_now) = _Stage.of(earlier), _Stage.of(project)
    held = {line.name: line for line in company.lines}
    if list(held) != [line.name for line in goal.lines]:
        company = _with_book(company, [held.get(line.name, line) for line in goal.lines])
        if set(held) != {line.name for line in goal.lines}:
            yield "lines", _Stage(company, paid_in).project
    for name in list(STEPS)[1:]:
        changes = {key: new for key, new in _changes(name, company, goal).items() if _differs(company.get(key), new)}
        pays = (name == "capital" and _differs(paid_in, paid_now)) or "balance_sheet" in changes
        if changes or pays:
            company, paid_in = company.edited(changes), paid_now if pays else paid_in
            yield name, _Stage(company, paid_in).project


def _changes(name: str, company: Project, goal: Project) -> _Changes:
    changes = {key: goal.get(key) for key in _COMPANY_KEYS.get(name, ())}
    sheet, wanted = company.balance_sheet, goal.balance_sheet
    if name in _PERIL_CHANGES:
        changes["perils"] = _PERIL_CHANGES[name](company.perils, goal.perils)
    if sheet and wanted and name in _SHEET_CHANGES:
        changes |= {f"balance_sheet.{key}": value for key, value in _SHEET_CHANGES[name](sheet, wanted).items()}
    adds_or_removes = name == "balance_sheet" and bool(sheet) != bool(wanted)
    if adds_or_removes:
        changes["balance_sheet"] = wanted
    # The rules and the segments move no figure of a company without a balance sheet.
    takes_rules = adds_or_removes or (name == "rules" and sheet)
    if takes_rules:
        changes["regulator"] = goal.regulator
    for index, (line, aim) in enumerate(zip(company.lines, goal.lines, strict=True)):
        own = _LINE_CHANGES[name](line, aim) if name in _LINE_CHANGES else {}
        own |= {"segment": aim.segment} if takes_rules else {}
        own |= _taking(_SHEET_DETAILS[name])(line, aim) if (sheet or wanted) and name in _SHEET_DETAILS else {}
        changes |= {company.line_key(index, key): value for key, value in own.items()}
    return changes


def _differs(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return not math.isclose(one, other, rel_tol=_ROUNDING)
    return bool(one != other)


def _volume(line: Line, goal: Line) -> _Changes:
    """As far as the claim rate and the premium moved together."""
    rate = line.required_claims().rate
    ratios = goal.required_claims().rate / rate, goal.premium_rate / line.premium_rate if line.premium_rate else 1.0
    factor = sorted((*ratios, 1.0))[1]
    return {"claims.rate": factor * rate, "premium.rate": factor * line.premium_rate}


def _reserves(line: Line, goal: Line) -> _Changes:
    return {} if line.held_reserve == goal.held_reserve else {"reserve": goal.reserve}


def _covered(perils: tuple[Peril, ...], goal: tuple[Peril, ...]) -> tuple[Peril, ...]:
    layers = {peril.name: peril.layers for peril in goal}
    return tuple(peril.model_copy(update={"layers": layers.get(peril.name, peril.layers)}) for peril in perils)


def _on_new_curve(sheet: BalanceSheet, goal: BalanceSheet) -> _Changes:
    """Bonds move with the curve, but for those whose value stands as it was."""
    holdings, same = Holdings.of(sheet.assets), {(_identity(row), row.value) for row in goal.assets}
    before, after = (SpotCurve.of(each.curve).rate(holdings.about.durations) for each in (sheet, goal))
    assets = tuple(
        row if (_identity(row), row.value) in same else _valued(row, value)
        for row, value in zip(sheet.assets, holdings.revalued(before, after).values.tolist(), strict=True)
    )
    return {"curve": goal.curve, "assets": assets}


def _at_new_values(sheet: BalanceSheet, goal: BalanceSheet) -> _Changes:
    """Rows that both have take their new values, and the rest make up the new total, so a trade is no gain or loss."""
    old, new = _totals(sheet.assets), _totals(goal.assets)
    kept = {key for key, value in old.items() if value and key in new}
    sold, bought = (math.fsum(value for key, value in each.items() if key not in kept) for each in (old, new))
    factors = {key: new[key] / old[key] if key in kept else bought / (sold or 1.0) for key in old}
    assets = [_valued(row, row.value * factors[_identity(row)]) for row in sheet.assets]
    return {"assets": (*assets, Asset(kind="cash", value=bought)) if bought and not sold else tuple(assets)}


def _made_up_anew(sheet: BalanceSheet, goal: BalanceSheet) -> _Changes:
    """Another order of the rows, or what rounding left of their values, is no change."""

    def listed(assets: tuple[Asset, ...]) -> list[str]:
        return sorted(repr(vars(row) | {"value": f"{row.value:.10g}"}) for row in assets if row.value)

    return {} if listed(sheet.assets) == listed(goal.assets) else {"assets": goal.assets}


def _identity(row: Asset) -> tuple[str, ...]:
    return row.kind, row.name, row.issuer, row.currency


def _totals(assets: tuple[Asset, ...]) -> dict[tuple[str, ...], float]:
    found: dict[tuple[str, ...], float] = {}
    for row in assets:
        found[_identity(row)] = found.get(_identity(row), 0.0) + row.value
    return found


def _valued(row: Asset, value: float) -> Asset:
    return row.model_copy(update={"value": value}) if _differs(row.value, value) else row


def _taking(*names: str) -> Callable[[Any, Any], _Changes]:
    return lambda _now, goal: {name: keys.lookup(goal, name) for name in names}


_LINE_CHANGES = {
    "volume": _volume,
    "claim_rate": _taking("claims.rate"),
    "claim_size": _taking("claims.size", "claims.largest", "data"),
    "premium": _taking("premium.rate"),
    "expenses": _taking("premium.expenses"),
    "variation": _taking("claims.variation"),
    "reinsurance": _taking("reinsurance"),
    "reserves": _reserves,
}
_SHEET_DETAILS = {"volume": "premium.last_year", "reserves": "premium.provision"}
_PERIL_CHANGES = {
    "reinsurance": _covered,
    "perils": lambda perils, goal: perils if len(perils) == len(goal) and all(map(goal.__contains__, perils)) else goal,
}
_SHEET_CHANGES = {
    "reinsurance": _taking("reinsurers"),
    "curve": _on_new_curve,
    "market_values": _at_new_values,
    "holdings": _made_up_anew,
    "other_liabilities": _taking("other_liabilities"),
}
_COMPANY_KEYS = {
    "variation": ("common_variation",),
    "reserves": ("ruin_counts_reserves",),
    "investment": ("market", "investment"),
    "target": ("target", "analyses.one_year"),
}
