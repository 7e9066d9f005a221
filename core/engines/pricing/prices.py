"""What reinsurance costs and pays, and what that leaves of the premium. All amounts are for a year.

Without a quote, a cover's premium is the one at which, with the reinstatement premiums, the reinsurer expects

    (1 + loading)·E[Z] + deviation_loading·sd(Z).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from core.base.errors import UserError
from core.base.i18n import _
from core.company.accounts import Ledger
from core.company.book import LineRisk
from core.engines.pricing.recoveries import Recovery, layer_recovery, stop_loss_recovery
from core.project.business import Line
from core.project.company import Company
from core.project.treaties import Treaty


@dataclass(frozen=True)
class CoverPrice:
    """What one treaty costs and recovers in a year."""

    premium: float
    """Paid at the start: the quote, or else the model's price."""
    expected_premium: float
    """Reinstatement premiums included."""
    expected_recovery: float
    paid_share: float
    """Of a layer: E[Z]/E[Σz], which only yearly terms bring below 1."""
    model_premium: float
    recovery: Recovery = field(compare=False, repr=False)


@dataclass(frozen=True)
class LinePrices:
    """What a line's treaties cost and recover in a year, and the income that is left."""

    layers: tuple[CoverPrice, ...]
    """In the order of `LineRisk.layers`."""
    stop_loss: CoverPrice | None
    expected_income: float
    """Premium less expenses and all reinsurance premiums, the expected reinstatement premiums included."""
    net_claims: float
    """Expected, after all treaties."""
    gross_income: float
    """Premium less expenses."""
    gross_claims: float
    """Expected. Like the net ones, they include the perils' events."""
    peril_layers: tuple[CoverPrice, ...] = ()
    """Of the line's perils, one after the other."""

    @property
    def covers(self) -> tuple[CoverPrice, ...]:
        """In the order of `LineRisk.covers`."""
        return (*self.layers, *self.peril_layers)

    @property
    def paid_shares(self) -> tuple[float, ...]:
        return tuple(each.paid_share for each in self.covers)

    @property
    def gross(self) -> "LinePrices":
        """The line without reinsurance."""
        return LinePrices((), None, self.gross_income, self.gross_claims, self.gross_income, self.gross_claims)

    @property
    def layer_premiums(self) -> tuple[float, ...]:
        """Paid at the start, in the order of `covers`."""
        return tuple(each.premium for each in self.covers)

    @property
    def income(self) -> float:
        """Before reinstatement premiums, for whatever charges those as they fall due."""
        return self.expected_income + sum(each.expected_premium - each.premium for each in self.covers)

    @property
    def profit(self) -> float:
        """Expected, without investment income."""
        return self.expected_income - self.net_claims


def prices_of(company: Company) -> tuple[LinePrices, ...]:
    """The prices of every line's reinsurance, in the order of the lines."""
    return tuple(line_prices(line, company) for line in company.lines)


def expected_lines(company: Company, priced: Sequence[LinePrices] = ()) -> tuple[Ledger, ...]:
    """Each line's expected underwriting in the next year. `priced` saves pricing the lines again."""
    ledgers = []
    for line, prices in zip(company.lines, priced or prices_of(company), strict=True):
        premium = line.premium_rate * company.periods_a_year
        costs = premium - prices.gross_income, prices.gross_income - prices.expected_income
        expenses, ceded = (each if abs(each) > 1e-13 * premium else 0.0 for each in costs)
        ledgers.append(Ledger(premium, expenses, ceded, prices.net_claims))
    return tuple(ledgers)


def line_prices(line: Line, company: Company) -> LinePrices:
    """The prices of one line's treaties, quoted or by the model, and the line's income after them."""
    risk, common, treaties = LineRisk.of(line, company), company.common_variation, line.reinsurance
    layers = [(stream, layer) for stream in risk.streams for layer in stream.layers]
    quoted = [*treaties.tower, *(layer for peril in company.perils_of(line) for layer in peril.layers)]
    covers = tuple(
        _price(line, treaty, layer_recovery(*each, common)) for treaty, each in zip(quoted, layers, strict=True)
    )
    stop_loss = _price(line, treaties.stop_loss, stop_loss_recovery(risk, common)) if treaties.stop_loss else None
    net_claims, usual = sum(each.rate * each.retained.mean for each in risk.streams), 1 + line.reinsurer_loading
    for (stream, layer), each in zip(layers, covers, strict=True):
        net_claims += (1 - each.paid_share) * stream.rate * stream.in_layer(layer).mean if each.paid_share < 1 else 0.0
    gross, events = risk.rate * risk.gross.mean, sum(each.rate * each.gross.mean for each in risk.perils)
    net_claims = max(net_claims - stop_loss.expected_recovery, 0.0) if stop_loss else net_claims
    # The premium less (1 + ξ) times all that is ceded, written so that no digits are lost when nearly all is.
    income = (line.loading - line.reinsurer_loading) * gross + usual * (net_claims - events)
    income -= sum(each.expected_premium - usual * each.expected_recovery for each in (*covers, stop_loss) if each)
    own = len(risk.layers)
    return LinePrices(
        covers[:own], stop_loss, income, net_claims, (1 + line.loading) * gross, gross + events, covers[own:]
    )


def _price(line: Line, treaty: Treaty, recovery: Recovery) -> CoverPrice:
    loading = line.reinsurer_loading if treaty.loading is None else treaty.loading
    on_deviation, multiple = line.reinsurance.deviation_loading, 1 + recovery.reinstated
    model = ((1 + loading) * recovery.mean + (on_deviation * recovery.deviation if on_deviation else 0.0)) / multiple
    premium = model if treaty.premium is None else treaty.premium
    if premium == math.inf:
        raise UserError(
            _(
                "An unlimited cover of these claims has no finite standard deviation, so a loading on the deviation "
                "cannot price it. Give the cover a limit or a quote, or enter the largest possible claim."
            )
        )
    return CoverPrice(premium, premium * multiple, recovery.mean, recovery.paid_share, model, recovery)
