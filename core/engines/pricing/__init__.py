"""What reinsurance pays and costs."""

from core.engines.pricing.averaged import averaged_loss
from core.engines.pricing.prices import CoverPrice, LinePrices, expected_lines, line_prices, prices_of
from core.engines.pricing.recoveries import layer_recovery

__all__ = ["CoverPrice", "LinePrices", "averaged_loss", "expected_lines", "layer_recovery", "line_prices", "prices_of"]
