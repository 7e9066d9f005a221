"""The balance sheet and the SCR as statements. Each figure is ours, and carries the formula that gives it again.

A document prints the two statements. The workbook also has the tables that their formulas name.
"""

from collections.abc import Iterator, Mapping, Sequence

from core.base import formatting
from core.base.i18n import _
from core.engines.standard_formula import Solvency
from core.narrative.solvency_wording import money_column
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.balance_sheet import ASSET_KINDS
from core.project.business import SEGMENTS
from core.project.model import Project
from core.project.regulator import PARTS
from core.project.rule_sets import LAYOUTS, MARKET_RISKS, NON_LIFE_RISKS
from core.report.document import GroupedTable, Live

_Row = Sequence[Cell | Quantity]
_INDENT = 4 * formatting.NBSP


def _share(value: float, name: str = "", decimals: int = 1) -> Live:
    return Live(float(value), Style.PERCENT, decimals, name=name)


def _factor(value: float, name: str, formula: str = "", decimals: int = 4) -> Live:
    return Live(float(value), Style.NUMBER, decimals, name=name, formula=formula)


def _span(name: str, count: int) -> str:
    return f"{{{name}.0:{name}.{count - 1}}}"


class Statements:
    """With `every_row`, items that are zero stay, so that a workbook's formulas can name them."""

    def __init__(self, project: Project, solvency: Solvency, *, every_row: bool = False) -> None:
        self._project, self._found, self._position, self._every_row = project, solvency, solvency.position, every_row

    def _column(self, label: str) -> Column:
        return money_column(label, self._project, self._found.scr)

    def _money(self, value: float, name: str = "", formula: str = "") -> Live:
        return Live(float(value), Style.MONEY, self._column("").decimals, name=name, formula=formula)

    def _is_given(self, part: str) -> bool:
        return getattr(self._project.regulator.given, part, None) is not None

    def _statement(
        self, key: str, title: str, rows: Sequence[tuple[str, Live | None]], totals: set[str], note: str
    ) -> Table:
        """A row without a figure is a heading."""
        kept = [
            (label, cell) for label, cell in rows if self._every_row or not cell or cell.value or cell.name in totals
        ]
        columns, cells = [Column(_("Item")), self._column(_("Amount"))], list[_Row]()
        for label, cell in kept:
            if self._every_row and cell:
                ours = Live(cell.value, cell.style, cell.decimals, name=f"{cell.name}.ours")
                gap = Live(0.0, cell.style, cell.decimals, formula=f"ROUND({{{cell.name}}}-{{{ours.name}}},4)")
                cells.append([label, cell, *((ours, gap) if cell.formula else (None, None))])
            else:
                cells.append([label, cell] if cell else [label, *[""] * (3 if self._every_row else 1)])
        columns += [self._column(_("As reported")), self._column(_("Difference"))] if self._every_row else []
        if not self._every_row and any(label.startswith(_INDENT) for label, _cell in kept):
            # A column of their own keeps the parts out of the sum that a reader makes.
            columns.insert(1, self._column(_("Of which")))
            cells = [[label, *((cell, "") if str(label).startswith(_INDENT) else ("", cell))] for label, cell in cells]
        bold = [place for place, (_label, cell) in enumerate(kept) if cell and cell.name in totals]
        return GroupedTable(key, title, title, columns, cells, note, totals=bold)

    def balance_sheet(self) -> Table:
        found, money, sheet = self._found, self._money, self._project.balance_sheet
        holdings, count = self._position.holdings, len(sheet.assets) if sheet else 0
        paid_in = float(holdings.values[count:].sum())
        rows: list[tuple[str, Live | None]] = [(_("Assets"), None)]
        for kind, name in ASSET_KINDS.items():
            summed = f'SUMIF({{kinds.first:kinds.last}},"{kind}",{{values.first:values.last}})' if count else ""
            rows.append((_(name), money(holdings.total(kind) - paid_in * (kind == "cash"), f"held.{kind}", summed)))
        rows += [(_("Cash paid in or out"), money(paid_in, "paid_in"))] if paid_in else []
        gross = found.claims_provision + found.recoverables
        owed = gross + found.premium_provision + found.risk_margin + found.other_liabilities
        rows += [
            (_("Recoverables"), money(found.recoverables, "recoverables", "{ceded.total}")),
            (_("Total assets"), money(found.assets + found.recoverables, "assets", "SUM({held.cash:recoverables})")),
            (_("Liabilities"), None),
            (_("Claims provision, gross"), money(gross, "gross", "{net.total}+{ceded.total}")),
            (_("Premium provision"), money(found.premium_provision, "premium_provision", "{unearned.total}")),
            (_("Risk margin"), money(found.risk_margin, "risk_margin", "{cost.total}")),
            (_("Other liabilities"), money(found.other_liabilities, "other")),
            (_("Total liabilities"), money(owed, "liabilities", "SUM({gross:other})")),
            (_("Own funds"), money(found.own_funds, "own_funds", "{assets}-{liabilities}")),
        ]
        note = _("The capital has been set, so cash is paid in or out until own funds match it.") if paid_in else ""
        return self._statement("sheet", _("The balance sheet"), rows, {"assets", "liabilities", "own_funds"}, note)

    def balance_workings(self) -> list[Table]:
        return [self._provisions(), self._payments(), *self._risk_margin()]

    def _provisions(self) -> Table:
        position, found, money = self._position, self._found, self._money
        years, count, rows = len(position.payment_dates), len(position.lines), list[_Row]()
        for at, (line, worth) in enumerate(zip(position.lines, position.discounts, strict=True)):
            discounted = f"SUMPRODUCT({_span(f'paid.{at}', years)},{_span('discount', years)})"
            rows.append(
                [
                    line.name,
                    money(line.reserve, f"reserve.{at}"),
                    money(line.ceded_reserve, f"ceded_reserve.{at}"),
                    _factor(worth, f"worth.{at}", discounted),
                    money(line.reserve * worth, f"net.{at}", f"{{reserve.{at}}}*{{worth.{at}}}"),
                    money(line.ceded_reserve * worth, f"ceded.{at}", f"{{ceded_reserve.{at}}}*{{worth.{at}}}"),
                    money(line.premium_provision, f"unearned.{at}"),
                ]
            )
        sums = {"net": found.claims_provision, "ceded": found.recoverables, "unearned": found.premium_provision}
        totals = (money(value, f"{name}.total", f"SUM({_span(name, count)})") for name, value in sums.items())
        rows.append([_("Total"), None, None, None, *totals])
        columns = [Column(_("Line")), self._column(_("Net reserve")), self._column(_("Ceded reserve"))]
        columns.append(Column(_("Discount factor"), Style.NUMBER))
        columns += map(self._column, (_("Claims provision"), _("Recoverables"), _("Premium provision")))
        return Table("provisions", "", _("Provisions"), columns, rows, highlighted=count)

    def _payments(self) -> Table:
        position, rows = self._position, list[_Row]()
        dates, curve = position.payment_dates, position.curve
        for at, (date, rate, discount) in enumerate(zip(dates, curve.rate(dates), curve.discount(dates), strict=True)):
            rows.append(
                [
                    _("Year {number}").format(number=at + 1),
                    _factor(date, f"term.{at}", decimals=1),
                    _share(rate, f"rate.{at}", 3),
                    _factor(discount, f"discount.{at}", f"1/(1+{{rate.{at}}})^{{term.{at}}}"),
                    *(_share(shares[at], f"paid.{line}.{at}") for line, shares in enumerate(position.payments)),
                ]
            )
        labels = (_("Term"), _("Rate"), _("Discount factor"), *(line.name for line in position.lines))
        note = _("Each reserve is paid by its pattern, at mid-year, and discounted on the risk-free curve.")
        columns = [Column(_("Year")), *(Column(label, Style.NUMBER) for label in labels)]
        return Table("payments", "", _("Payment pattern"), columns, rows, note)

    def _risk_margin(self) -> Iterator[Table]:
        margin, money = self._found.workings.risk_margin, self._money
        rows: list[_Row] = [
            [_("Risk margin: cost of capital"), _share(self._position.factor("cost_of_capital"), "coc", 2)],
            [_("SCR without market risk and the default of banks and debtors"), money(margin.scr, "unhedged")],
        ]
        yield self._list("margin_basis", _("Basis of the risk margin"), rows)
        rows = [
            [
                _("Year {number}").format(number=at + 1),
                _share(share, f"unpaid.{at}"),
                _share(weight, f"weight.{at}"),
                _factor(discount, f"end.{at}"),
                money(cost, f"cost.{at}", f"{{coc}}*{{unhedged}}*{{unpaid.{at}}}*{{weight.{at}}}*{{end.{at}}}"),
            ]
            for at, (share, weight, discount, cost) in enumerate(zip(*margin[1:], strict=True))
        ]
        total = money(self._found.risk_margin, "cost.total", f"SUM({_span('cost', len(rows))})")
        columns = [Column(_("Year")), *(Column(each, Style.NUMBER) for each in (_("Still unpaid"), _("Weight")))]
        columns += [Column(_("Discount factor"), Style.NUMBER), self._column(_("Cost of capital"))]
        yield Table(
            "risk_margin",
            "",
            _("Risk margin"),
            columns,
            [*rows, [_("Total"), None, None, None, total]],
            highlighted=len(rows),
        )

    def _list(self, key: str, title: str, rows: list[_Row]) -> Table:
        return Table(key, "", title, [Column(_("Item")), Column(_("Value"), Style.NUMBER)], rows)

    def _charge(self, part: str, value: float, formula: str = "", *, within: bool = False) -> tuple[str, Live]:
        given = self._is_given(part)
        label = _("{part} (your own charge)").format(part=_(PARTS[part])) if given else _(PARTS[part])
        return _INDENT * within + label, self._money(value, part, "" if given else formula)

    def requirement(self) -> Table:
        found, money, charge = self._found, self._money, self._charge
        market, default, non_life = found.market, found.default, found.non_life
        joined = {"premium_and_reserve": "{segments.joined}", "catastrophe": "{events.joined}" * self._has_events}
        modules = "+".join(f"{{{name}}}" for name in found.modules)
        bounded = "MAX(MIN(MAX({linear},{mcr_least}*{scr}),{mcr_most}*{scr}),{floor})"
        rows: list[tuple[str, Live | None]] = [
            charge("non_life", non_life.total, "{non_life.joined}"),
            *(charge(name, getattr(non_life, name), joined.get(name, ""), within=True) for name in NON_LIFE_RISKS),
            charge("market", market.total, "{market.joined}"),
            *(charge(name, getattr(market, name), within=True) for name in MARKET_RISKS),
            charge("default", default.total, "SQRT({type_1}^2+2*{default_correlation}*{type_1}*{type_2}+{type_2}^2)"),
            *(charge(name, getattr(default, name), within=True) for name in ("type_1", "type_2")),
            charge("health", found.health),
            charge("life", found.life),
            (
                _("Diversification"),
                money(
                    _unless_noise(found.basic_scr - sum(found.modules.values()), found.scr),
                    "spreading",
                    f"{{basic}}-({modules})",
                ),
            ),
            (_("Basic SCR"), money(found.basic_scr, "basic", "{basic.joined}")),
            charge(
                "operational", found.operational, "MIN(MAX({on_premium},{on_provisions}),{operational_cap}*{basic})"
            ),
            (_("Tax relief"), money(-found.tax_relief, "relief", "-{relief_share}*({basic}+{operational})")),
            (
                _("SCR") if self._project.balance_sheet else _("SCR without the assets"),
                money(found.scr, "scr", "{basic}+{operational}+{relief}"),
            ),
            (_("MCR"), money(found.mcr, "mcr", bounded)),
        ]
        if self._every_row and self._project.balance_sheet and found.scr:
            rows.append((_("Own funds"), money(found.own_funds, "funds", "{own_funds}")))
            rows.append(
                (_("Solvency ratio"), Live(found.ratio, Style.PERCENT, 1, name="ratio", formula="{funds}/{scr}"))
            )
        note = _("The indented parts are joined by correlations, so a module is less than their sum.")
        return self._statement("scr_parts", _("The SCR, part by part"), rows, {"basic", "scr", "ratio"}, note)

    @property
    def _has_events(self) -> bool:
        return bool(self._found.non_life.events or self._project.regulator.man_made)

    def correlations(self) -> list[Table]:
        """How the modules, their parts and the segments are joined."""
        found, non_life = self._found, self._found.non_life
        direction = "market_down" if found.market.workings.rates_fall else "market_up"
        segments = {name: each.charge for name, each in non_life.segments.items()}
        joins = [
            ("basic", "basic", found.modules, ""),
            ("non_life", "non_life", {name: getattr(non_life, name) for name in NON_LIFE_RISKS}, ""),
            ("market", direction, {name: getattr(found.market, name) for name in MARKET_RISKS}, ""),
            ("segments", "segment_correlations", segments, "alone."),
        ]
        return [self._joined(*join) for join in joins if self._every_row or any(join[2].values())]

    def requirement_workings(self) -> list[Table]:
        events = [self._events()] if self._has_events else []
        return [*self.correlations(), self._segments(), *events, self._further_values()]

    def _joined(self, key: str, table: str, charges: Mapping[str, float], prefix: str) -> Table:
        """√(Σ correlation × charge × charge), a row at a time."""
        layout, matrix, money = LAYOUTS[table], self._position.factors[table], self._money
        names = [name for name in matrix if name in charges and (self._every_row or charges[name])]
        count, places = len(names), [list(matrix).index(name) for name in names]
        across = (money(charges[name], f"{key}.across.{at}", f"{{{prefix}{name}}}") for at, name in enumerate(names))
        rows: list[_Row] = [[_("Charge"), *across, ""]]
        products = []
        for at, name in enumerate(names):
            links = [matrix[name][place] for place in places]
            products.append(
                charges[name] * sum(link * charges[other] for link, other in zip(links, names, strict=True))
            )
            formula = f"{{{prefix}{name}}}*SUMPRODUCT({_span(f'{key}.{at}', count)},{_span(f'{key}.across', count)})"
            cells = (_factor(link, f"{key}.{at}.{place}", decimals=2) for place, link in enumerate(links))
            product = Live(products[-1], Style.SCIENTIFIC, 4, name=f"{key}.product.{at}", formula=formula)
            rows.append([_(layout.rows[name]), *cells, product])
        root = money(sum(products) ** 0.5, f"{key}.joined", f"SQRT(SUM({_span(f'{key}.product', count)}))")
        rows.append([_("Root of the sum"), *[""] * count, root])
        labels = [*(_(layout.rows[name]) for name in names), _("Charge × Σ correlation × charge")]
        columns = [Column(_("Correlation")), *(Column(label, Style.NUMBER) for label in labels)]
        return Table(key, "", _(layout.title), columns, rows, highlighted=len(rows) - 1)

    def _segments(self) -> Table:
        rows: list[_Row] = []
        for name, each in self._found.non_life.segments.items():
            premium, reserve = f"({{pv.{name}}}*{{ps.{name}}}*{{np.{name}}})", f"({{rv.{name}}}*{{rs.{name}}})"
            alone = (
                f"{{deviations}}*SQRT({premium}^2+2*{{premium_reserve_correlation}}*{premium}*{reserve}+{reserve}^2)"
            )
            rows.append(
                [
                    _(SEGMENTS[name]),
                    self._money(each.premium_volume, f"pv.{name}"),
                    _share(each.premium_deviation, f"ps.{name}"),
                    _share(each.np_factor, f"np.{name}", 0),
                    self._money(each.reserve_volume, f"rv.{name}"),
                    _share(each.reserve_deviation, f"rs.{name}"),
                    self._money(each.charge, f"alone.{name}", alone),
                ]
            )
        labels = _("Premium volume"), _("Premium σ"), _("NP factor"), _("Reserve volume"), _("Reserve σ"), _("Alone")
        columns = [Column(_("Segment")), *(Column(label, Style.NUMBER) for label in labels)]
        return Table("segments", "", _(PARTS["premium_and_reserve"]), columns, rows)

    def _events(self) -> Table:
        money, man_made, rows = self._money, self._project.regulator.man_made, list[_Row]()
        costs = [event.net for event in self._found.non_life.events]
        for at, event in enumerate(self._found.non_life.events):
            legs = (money(value, f"leg.{at}.{place}") for place, value in enumerate(event[1:]))
            net = money(event.net, f"event.{at}", f"{{leg.{at}.0}}-{{leg.{at}.1}}+{{leg.{at}.2}}")
            rows.append([event.peril, *legs, net])
        if man_made:
            rows.append([_("Man-made catastrophe"), None, None, None, money(man_made, f"event.{len(costs)}")])
            costs.append(man_made)
        root = money(
            sum(cost**2 for cost in costs) ** 0.5, "events.joined", f"SQRT(SUMSQ({_span('event', len(costs))}))"
        )
        rows.append([_("Root of the sum of the squares"), None, None, None, root])
        labels = _("1-in-200 event"), _("Recovered"), _("Reinstatement premium"), _("Net cost")
        columns = [Column(_("Peril")), *map(self._column, labels)]
        return Table("events", "", _(PARTS["catastrophe"]), columns, rows, highlighted=len(costs))

    def _further_values(self) -> Table:
        workings, regulator, labels = self._found.workings, self._project.regulator, LAYOUTS["single"].rows
        shares = ("premium_reserve_correlation", "default_correlation", "operational_cap", "mcr_least", "mcr_most")
        rows: list[_Row] = [
            [_(labels["deviations"]), _factor(self._position.factor("deviations"), "deviations", decimals=2)],
            *((_(labels[name]), _share(self._position.factor(name), name)) for name in shares),
            [_(labels["operational_premium"]), self._money(workings.operational.on_premium, "on_premium")],
            [_(labels["operational_provisions"]), self._money(workings.operational.on_provisions, "on_provisions")],
            [_("Tax relief"), _share(regulator.tax_relief, "relief_share")],
            [_("Linear MCR"), self._money(workings.minimum.linear, "linear")],
            [_("Absolute floor of the MCR"), self._money(regulator.absolute_floor, "floor")],
        ]
        return self._list("further", _("Further values that the formulas use"), rows)


def _unless_noise(amount: float, scale: float) -> float:
    return amount if abs(amount) > 1e-12 * scale else 0.0
