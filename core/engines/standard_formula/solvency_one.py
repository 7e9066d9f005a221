"""A fixed-ratio margin of the Solvency I kind. Amounts are for a year."""

from dataclasses import dataclass

from core.engines.pricing.prices import prices_of
from core.project.company import Company


@dataclass(frozen=True)
class FixedMargin:
    """The solvency margin as a fixed share of premium or of claims, whichever is larger."""

    required: float
    on_premium: float
    on_claims: float
    kept: float
    """Net over gross claims, after its floor."""


def fixed_margin(company: Company) -> FixedMargin:
    """The larger of a share of gross premium and one of gross claims, times net over gross claims."""
    rules, prices = company.regulator, prices_of(company)
    gross = sum(each.gross_claims for each in prices)
    on_premium, on_claims = (
        rules.premium_share * company.premium_rate * company.periods_a_year,
        rules.claims_share * gross,
    )
    kept = max(sum(each.net_claims for each in prices) / gross, rules.least_kept)
    return FixedMargin(kept * max(on_premium, on_claims), on_premium, on_claims, kept)
