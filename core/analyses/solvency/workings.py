"""Each charge down to its holdings or segments, with the formula, so that an auditor can follow it by hand.

A view's key is its part's, which is how a bar of a waterfall finds it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.analyses.solvency.analysis import BalanceSheetResult
from core.base import formatting
from core.base.i18n import _
from core.company.balance import UNRATED
from core.narrative.solvency_charts import charges_chart
from core.narrative.solvency_wording import money_column
from core.presentation.chart import Chart
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table
from core.project.balance_sheet import ASSET_KINDS, STEP_LETTERS
from core.project.business import SEGMENTS
from core.project.model import Project
from core.project.regulator import PARTS
from core.project.rule_sets import MARKET_RISKS, NON_LIFE_RISKS

_Rows = list[Sequence[Cell]]


def _share(label: str, decimals: int = 1) -> Column:
    return Column(label, Style.PERCENT, decimals=decimals)


@dataclass(frozen=True)
class Workings:
    project: Project
    result: BalanceSheetResult

    def views(self) -> Iterator[Chart | Table]:
        result = self.result
        if result.market.total:
            market = [self._interest(), self._equity(), self._property(), self._spread(), self._concentration()]
            parts = [*market, self._currency()]
            yield from self._module("market", _("market risk"), MARKET_RISKS, parts)
        yield from self._module("non_life", _("non-life risk"), NON_LIFE_RISKS, [self._segments(), self._catastrophe()])
        for table in (self._default(), self._operational(), self._minimum(), self._fixed_margin()):
            yield from [replace(table, group=_("Other"))] if table else []

    def _module(
        self, key: str, name: str, risks: Sequence[str] | dict[str, str], tables: list[Table | None]
    ) -> Iterator[Chart | Table]:
        module, group = getattr(self.result, key), _(PARTS[key])
        chart = charges_chart(self.project, key, name, {risk: getattr(module, risk) for risk in risks}, module.total)
        note = _("The total is √(Σ correlation × charge × charge), with the correlations under Rules.")
        if key == "market":
            note += " " + (
                _("Rates falling is the worse.") if module.workings.rates_fall else _("Rates rising is the worse.")
            )
        yield replace(chart, note=note, group=group)
        yield from (replace(table, group=group) for table in tables if table)

    def _money(self, label: str) -> Column:
        return money_column(label, self.project, self.result.scr)

    def _amount(self, value: float) -> str:
        return formatting.fixed(value, self._money("").decimals or 0)

    def _factor(self, name: str) -> str:
        return formatting.percent(self.result.position.factor(name))

    def _table(self, key: str, columns: list[Column], rows: _Rows, charge: float, note: str) -> Table | None:
        """The last row has the charge. None where there is nothing to show."""
        if not rows:
            return None
        is_given = key in self.result.overruled
        rows.append((_("Overruled") if is_given else _("Charge"), *[""] * (len(columns) - 2), charge))
        name = _(PARTS[key])
        return Table(key, name, name, columns, rows, note, highlighted=len(rows) - 1, appendix=True)

    @cached_property
    def _names(self) -> np.ndarray:
        kinds = {kind: _(name) for kind, name in ASSET_KINDS.items()}
        return np.array(
            [row.name or row.issuer or kinds[row.kind] for row in self.result.position.holdings.about.rows], object
        )

    @cached_property
    def _ratings(self) -> np.ndarray:
        return np.array([*STEP_LETTERS, _("unrated")], object)

    def _holdings(self, chosen: np.ndarray, *columns: np.ndarray) -> _Rows:
        """The name, the value and these columns of the chosen rows, the largest of the last column first."""
        places = np.flatnonzero(chosen)
        places = places[np.argsort(-np.abs(columns[-1][places]), kind="stable")]
        whole = (self._names, self.result.position.holdings.values, *columns)
        return list(zip(*(each[places].tolist() for each in whole), strict=True))

    def _holding_columns(self, *more: Column) -> list[Column]:
        return [Column(_("Holding")), self._money(_("Value")), *more]

    def _interest(self) -> Table | None:
        market, position = self.result.market, self.result.position
        about, (up, down) = position.holdings.about, market.workings[:2]
        rates = position.curve.rate(about.durations)
        rows = self._holdings(
            about.among("government_bond", "bond"), about.durations, rates, up.rates, down.rates, down.losses, up.losses
        )
        rows.append(
            (_("Claims provision"), -self.result.claims_provision, *[""] * 4, down.on_provision, up.on_provision)
        )
        rows.append((_("Total"), *[""] * 5, down.total, up.total))
        columns = self._holding_columns(
            Column(_("Duration"), Style.NUMBER, decimals=1),
            *(_share(label, 2) for label in (_("Rate"), _("Up"), _("Down"))),
            self._money(_("Loss, rates down")),
            self._money(_("Loss, rates up")),
        )
        note = _("Loss = value × (1 − ((1 + rate) / (1 + shocked rate)) ^ duration). The charge is the worse total.")
        return self._table("interest", columns, rows, market.interest, note)

    def _equity(self) -> Table | None:
        market, holdings = self.result.market, self.result.position.holdings
        falls = np.where(holdings.about.among("equity"), *market.workings.equity_falls)
        rows = self._holdings(holdings.about.among("equity", "other_equity"), falls, falls * holdings.values)
        listed, other = map(self._amount, market.workings.equity_charges)
        note = _(
            "The losses on listed shares, {listed}, and on other shares, {other}, are correlated by {correlation}."
        )
        note = note.format(listed=listed, other=other, correlation=self._factor("equity_correlation"))
        columns = self._holding_columns(_share(_("Fall")), self._money(_("Loss")))
        return self._table("equity", columns, rows, market.equity, note)

    def _property(self) -> Table | None:
        position = self.result.position
        losses = position.factor("property") * position.holdings.values
        rows = self._holdings(position.holdings.about.among("property"), losses)
        note = _("Loss = value × {fall}.").format(fall=self._factor("property"))
        columns = self._holding_columns(self._money(_("Loss")))
        return self._table("property", columns, rows, self.result.market.property, note)

    def _spread(self) -> Table | None:
        market, holdings = self.result.market, self.result.position.holdings
        shocks, about = market.workings.spread_shocks, holdings.about
        rows = self._holdings(shocks > 0, self._ratings[about.steps], about.durations, shocks, shocks * holdings.values)
        duration = Column(_("Duration"), Style.NUMBER, decimals=1)
        columns = self._holding_columns(Column(_("Rating")), duration, _share(_("Fall"), 2), self._money(_("Loss")))
        note = _(
            "The fall follows from the rating and the duration, at least one year. State bonds at home are exempt."
        )
        return self._table("spread", columns, rows, market.spread, note)

    def _concentration(self) -> Table | None:
        found, names = self.result.market.workings.concentrations, self.result.position.holdings.about.issuers[0]
        ratings = np.where(found.steps == UNRATED, _("a building"), self._ratings[found.steps])
        whole = (
            np.array(names, object)[found.issuers],
            found.exposures,
            ratings,
            found.thresholds * found.base,
            *found[-2:],
        )
        order = np.lexsort((-found.exposures, -found.charges))
        rows: _Rows = list(zip(*(each[order].tolist() for each in whole), strict=True))
        columns = [Column(_("Issuer")), self._money(_("Exposure")), Column(_("Rating")), self._money(_("Threshold"))]
        note = _(
            "Loss = factor × (exposure − threshold). A threshold is a share of all bonds, shares and real estate, "
            "{base}. The charge is the root of the sum of the squares."
        ).format(base=self._amount(found.base))
        columns += [_share(_("Factor"), 0), self._money(_("Loss"))]
        return self._table("concentration", columns, rows, self.result.market.concentration, note)

    def _currency(self) -> Table | None:
        market, position = self.result.market, self.result.position
        pairs = zip(position.holdings.about.currencies[0], market.workings.exposures.tolist(), strict=True)
        rows: _Rows = [(name, value, position.factor("currency") * value) for name, value in pairs if name]
        columns = [Column(_("Currency")), self._money(_("Value")), self._money(_("Loss"))]
        note = _("Loss = value × {fall}.").format(fall=self._factor("currency"))
        return self._table("currency", columns, rows, market.currency, note)

    def _segments(self) -> Table | None:
        non_life = self.result.non_life
        rows: _Rows = [
            (
                _(SEGMENTS[name]) + " *" * bool(each.overruled),
                each.premium_volume,
                each.premium_deviation,
                each.np_factor,
                each.reserve_volume,
                each.reserve_deviation,
                each.charge,
            )
            for name, each in non_life.segments.items()
        ]
        columns = [
            Column(_("Segment")),
            self._money(_("Premium volume")),
            _share(_("Premium σ")),
            _share(_("NP factor"), 0),
        ]
        columns += [self._money(_("Reserve volume")), _share(_("Reserve σ")), self._money(_("Alone"))]
        note = _(
            "Alone = 3√(p² + pr + r²), with p = volume × σ × NP factor for premium and r = volume × σ for reserves. "
            "The premium volume is the larger of next year's and last year's, net. The segments are then correlated."
        )
        if any(each.overruled for each in non_life.segments.values()):
            note += " " + _("* has values of your own in place of the standard ones.")
        return self._table("premium_and_reserve", columns, rows, non_life.premium_and_reserve, note)

    def _catastrophe(self) -> Table | None:
        non_life, man_made = self.result.non_life, self.project.regulator.man_made
        rows: _Rows = [(*event, event.net) for event in non_life.events]
        rows += [(_("Man-made catastrophe"), "", "", "", man_made)] if man_made else []
        labels = _("1-in-200 event"), _("Recovered"), _("Reinstatement premium"), _("Net cost")
        note = _(
            "The charge is the root of the sum of the squares. Each peril's own 1-in-200 event stands in for the "
            "regulation's formula by zones."
        )
        return self._table(
            "catastrophe", [Column(_("Peril")), *map(self._money, labels)], rows, non_life.catastrophe, note
        )

    def _default(self) -> Table | None:
        default, position = self.result.default, self.result.position
        found, cash = default.workings, position.holdings.about.among("cash")
        names = [*self._names[cash].tolist(), *(each.name for each in position.reinsurers)]
        rows: _Rows = list(zip(names, found.chances.tolist(), found.losses.tolist(), strict=True))
        rows += [
            (_(PARTS[part]) + ": " + _("charge"), "", charge)
            for part in ("type_1", "type_2")
            if (charge := getattr(default, part))
        ]
        columns = [
            Column(_("Counterparty")),
            _share(_("Probability of default"), 3),
            self._money(_("Loss given default")),
        ]
        note = _(
            "A reinsurer's loss is its share of {share} × (recoverables of {recoverables} + half the relief of "
            "{relief} that the treaties give). Banks and reinsurers are charged 3 or 5 times the loss's "
            "deviation of {deviation}, or all of it; receivables {current}, or {overdue} if overdue. The two are "
            "correlated by {correlation}."
        ).format(
            share=self._factor("reinsurer_loss"),
            recoverables=self._amount(self.result.recoverables),
            relief=self._amount(found.relief),
            deviation=self._amount(found.deviation),
            current=self._factor("receivable"),
            overdue=self._factor("overdue_receivable"),
            correlation=self._factor("default_correlation"),
        )
        return self._table("default", columns, rows, default.total, note)

    def _operational(self) -> Table | None:
        result, cap = self.result, self.result.position.factor("operational_cap") * self.result.basic_scr
        labels = (
            _("{share} of last year's gross premium and of its growth above {growth}").format(
                share=self._factor("operational_premium"), growth=self._factor("operational_growth")
            ),
            _("{share} of the gross provisions").format(share=self._factor("operational_provisions")),
            _("At most {share} of the basic SCR").format(share=self._factor("operational_cap")),
        )
        rows: _Rows = list(zip(labels, (*result.workings.operational, cap), strict=True))
        note = _("The charge is the larger of the first two, up to the third.")
        return self._table(
            "operational", [Column(_("Basis")), self._money(_("Amount"))], rows, result.operational, note
        )

    def _minimum(self) -> Table:
        result, minimum, factors = self.result, self.result.workings.minimum, self.result.position.factors["segments"]
        rows: _Rows = [
            (_(SEGMENTS[name]), provisions, factors[name][4], premium, factors[name][5], amount)
            for name, (provisions, premium, amount) in minimum.segments.items()
        ]
        rows += [(_("Linear MCR"), *[""] * 4, minimum.linear), (_("MCR"), *[""] * 4, result.mcr)]
        columns = [Column(_("Segment")), self._money(_("Provisions")), _share(_("Factor"))]
        columns += [self._money(_("Last year's net premium")), _share(_("Factor")), self._money(_("Amount"))]
        note = _(
            "The linear MCR is held between {least} and {most} of the SCR, and then raised to the floor of {floor}."
        )
        floor = self._amount(self.project.regulator.absolute_floor)
        note = note.format(least=self._factor("mcr_least"), most=self._factor("mcr_most"), floor=floor)
        return Table(
            "mcr",
            _("MCR"),
            _("Minimum capital requirement"),
            columns,
            rows,
            note,
            highlighted=len(rows) - 1,
            appendix=True,
        )

    def _fixed_margin(self) -> Table:
        margin, rules = self.result.fixed_margin, self.project.regulator
        rows: _Rows = [
            (_("{share} of gross premium").format(share=formatting.percent(rules.premium_share)), margin.on_premium),
            (_("{share} of gross claims").format(share=formatting.percent(rules.claims_share)), margin.on_claims),
            (
                _("The larger, times {share} for reinsurance").format(share=formatting.percent(margin.kept, 1)),
                margin.required,
            ),
        ]
        columns, note = (
            [Column(_("Basis")), self._money(_("Amount"))],
            _("A margin of the Solvency I kind, for comparison."),
        )
        return Table(
            "fixed_margin",
            _("Fixed margin"),
            _("Fixed-ratio margin"),
            columns,
            rows,
            note,
            highlighted=2,
            appendix=True,
        )
