"""What reinsurance costs and pays, and what that leaves of the premium. All amounts are for a year."""

from dataclasses import dataclass

from core.base.errors import UserError
from core.company.book import LineRisk
from core.company.treaties import Cover
from core.project.business import Line
from core.project.company import Company
from core.project.treaties import Treaty


@dataclass(frozen=True)
class CoverPrice:
    premium: float
    """Paid at the start: the quote, or else the model's price."""
    expected_premium: float
    """Reinstatement premiums included."""
    expected_recovery: float
    paid_share: float = 1.0
    """Of a layer: E[Z]/E[Σz], which only yearly terms bring below 1."""


@dataclass(frozen=True)
class LinePrices:
    layers: tuple[CoverPrice, ...]
    """In the order of `LineRisk.layers`."""
    stop_loss: CoverPrice | None
    expected_income: float
    """Premium less expenses and all reinsurance premiums, the expected reinstatement premiums included."""
    net_claims: float
    """Expected, after all treaties."""

    @property
    def income(self) -> float:
        """Before reinstatement premiums, for whatever charges those as they fall due."""
        return self.expected_income + sum(each.expected_premium - each.premium for each in self.layers)

    @property
    def profit(self) -> float:
        """Expected, without investment income."""
        return self.expected_income - self.net_claims


def prices_of(company: Company) -> tuple[LinePrices, ...]:
    return tuple(_line_prices(line, LineRisk.of(line, company)) for line in company.book)


def _line_prices(line: Line, risk: LineRisk) -> LinePrices:
    if risk.has_yearly_terms or line.reinsurance.deviation_loading:
        raise UserError("Yearly terms cannot be priced yet.")
    layers = tuple(_price(line, risk, *pair) for pair in zip(line.reinsurance.tower, risk.layers, strict=True))
    net_claims, usual = risk.rate * risk.retained.mean, 1 + line.reinsurer_loading
    # The premium less (1 + ξ) times all that is ceded, written so that no digits are lost when nearly all is.
    income = (line.loading - line.reinsurer_loading) * risk.rate * risk.gross.mean + usual * net_claims
    income -= sum(each.expected_premium - usual * each.expected_recovery for each in layers)
    return LinePrices(layers, None, income, net_claims)


def _price(line: Line, risk: LineRisk, treaty: Treaty, layer: Cover) -> CoverPrice:
    recovery = risk.rate * risk.in_layer(layer).mean
    loading = line.reinsurer_loading if treaty.loading is None else treaty.loading
    premium = (1 + loading) * recovery if treaty.premium is None else treaty.premium
    return CoverPrice(premium, premium, recovery)
