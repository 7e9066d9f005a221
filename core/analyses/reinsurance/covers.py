"""Each cover's price and use: by the model, and in the past years of the claims file."""

import datetime
import math
from dataclasses import dataclass, field

import numpy as np

from core.base.arrays import Floats
from core.base.results import INTERNAL
from core.company.book import LineRisk
from core.engines.pricing import CoverPrice, LinePrices
from core.experience.observation import observe
from core.experience.on_level import on_level
from core.project.business import Line
from core.project.treaties import Treaty


@dataclass(frozen=True)
class Priced:
    line: str
    peril: str | None
    attachment: float
    limit: float | None
    premium: float
    """The quote, or else the model's price."""
    model_premium: float
    expected_premium: float
    """With the reinstatement premiums."""
    expected_recovery: float
    expected_recovery_error: float
    rate_on_line: float
    attach_probability: float
    exhaust_probability: float
    margin: float
    """The reinsurer's expected profit."""
    treaty: Treaty = field(metadata=INTERNAL)


@dataclass(frozen=True)
class QuotaShare:
    line: str
    ceded_share: float
    premium: float
    """Net of the commission."""
    expected_recovery: float
    margin: float


def priced(line: Line, treaty: Treaty, price: CoverPrice, peril: str | None = None) -> Priced:
    return Priced(
        line=line.title,
        peril=peril,
        attachment=treaty.attachment,
        limit=treaty.limit,
        premium=price.premium,
        model_premium=price.model_premium,
        expected_premium=price.expected_premium,
        expected_recovery=price.expected_recovery,
        expected_recovery_error=price.recovery.error,
        rate_on_line=price.premium / treaty.limit if treaty.limit else math.nan,
        attach_probability=price.recovery.hit,
        exhaust_probability=price.recovery.used_up if treaty.limit else math.nan,
        margin=price.expected_premium - price.expected_recovery,
        treaty=treaty,
    )


def quota_share(line: Line, prices: LinePrices) -> QuotaShare:
    recovery, loading = line.reinsurance.ceded_share * prices.gross_claims, line.reinsurer_loading
    return QuotaShare(line.title, line.reinsurance.ceded_share, (1 + loading) * recovery, recovery, loading * recovery)


@dataclass(frozen=True)
class PastYear:
    year: int | None
    """None for a file without dates."""
    observed: float
    """The share of the year that the file covers."""
    claims: int
    gross: float
    quota_share: float
    layers: tuple[float, ...]
    stop_loss: float
    net: float
    reinstatement_premiums: float


def past_years(line: Line, risk: LineRisk, prices: LinePrices) -> tuple[PastYear, ...]:
    """At next year's prices. Empty unless the file has single claims that can be put into years."""
    register = line.data.claims
    if register is None or register.simulated or len((seen := observe(register)).positive) == 0:
        return ()
    found = on_level(register)
    if found.counts is not None or (seen.positive_dates is None and register.years != 1):
        return ()
    amounts = np.minimum(found.amounts.array, line.required_claims().largest or math.inf)
    if seen.positive_dates is None or seen.start is None or seen.end is None:
        return (_settled(None, 1.0, amounts, risk, prices),)
    years, rows = seen.positive_dates.astype("datetime64[Y]").astype(int) + 1970, []
    for year in range(seen.start.year, seen.end.year + 1):
        first, last = datetime.date(year, 1, 1), datetime.date(year, 12, 31)
        days = sum(max((min(each.end, last) - max(each.start, first)).days + 1, 0) for each in seen.kept)
        if days:
            rows.append(_settled(year, days / ((last - first).days + 1), amounts[years == year], risk, prices))
    return tuple(rows)


def _settled(year: int | None, observed: float, amounts: Floats, risk: LineRisk, prices: LinePrices) -> PastYear:
    gross, kept = float(amounts.sum()), risk.retained_share * amounts
    paid = [layer.recovery(layer.part_of(kept).sum()) for layer in risk.layers]
    reinstating = sum(
        price.premium * float(layer.reinstatement_premium(recovery))
        for layer, price, recovery in zip(risk.layers, prices.layers, paid, strict=True)
    )
    left = np.array(risk.retained_share * gross - sum(paid))
    stopped = float(risk.stop_loss.part_of(left)) if risk.stop_loss else 0.0
    ceded, layers = (1 - risk.retained_share) * gross, tuple(map(float, paid))
    return PastYear(year, observed, len(amounts), gross, ceded, layers, stopped, float(left) - stopped, reinstating)
