import math

import numpy as np
import pytest
from scipy import stats

from core.base.errors import UserError
from core.company.book import Book
from core.engines.generator.periods import Scenarios
from core.engines.pricing.prices import prices_of
from tests.companies import company

PARETO = {"law": "pareto", "shape": 1.2, "scale": 100}


@pytest.mark.parametrize(
    ("deductible", "times", "rate", "premium"), [(0, 0, 0, 55.6952), (0, 1, 1, 49.9596), (400, 2, 1, 0.8488)]
)
def test_premiums_with_reinstatements(deductible, times, rate, premium):
    terms = {"aggregate_deductible": deductible, "reinstatements": times, "reinstatement_rate": rate}
    treaties = {"loading": 0, "layers": [{"attachment": 100, "limit": 200, **terms}]}
    (prices,) = prices_of(company(PARETO, rate=2**0.2, reinsurance=treaties))
    assert prices.layers[0].premium == pytest.approx(premium, rel=2e-4)
    assert prices.profit == pytest.approx(prices.gross.profit)


def test_total_losses_count_like_the_claims():
    layer = {"attachment": 1, "limit": 3, "reinstatements": 2, "reinstatement_rate": 0.5}
    treaties = {"loading": 0.2, "deviation_loading": 0.1, "layers": [layer]}
    (price,) = prices_of(company({"law": "empirical", "values": [9]}, rate=1.5, reinsurance=treaties))[0].layers
    count = stats.poisson(1.5)
    mean, square = (count.expect(lambda n, power=power: (3 * np.minimum(n, 3)) ** power) for power in (1, 2))
    assert (price.recovery.hit, price.recovery.used_up) == pytest.approx((count.sf(0), count.sf(2)), rel=1e-5)
    assert price.expected_premium == pytest.approx(1.2 * mean + 0.1 * math.sqrt(square - mean**2), rel=2e-4)
    assert price.expected_premium / price.premium == pytest.approx(1 + 0.5 * count.expect(lambda n: np.minimum(n, 2)))


@pytest.mark.parametrize("reinstatements", [None, 1])
@pytest.mark.parametrize("limit", [None, 6])
def test_a_stop_loss_agrees_with_the_generator(reinstatements, limit):
    layers = [{"attachment": 3, "limit": 4, "reinstatements": reinstatements}]
    treaties = {"ceded_share": 0.2, "layers": layers, "stop_loss": {"attachment": 15, "limit": limit}}
    project = company("lognormal", reinsurance=treaties, common_variation=0.1)
    (prices,), year = prices_of(project), Scenarios(Book.of(project), 200_000, 5).advance()
    paid, found = year.stop_loss[0], prices.stop_loss.recovery
    assert (found.mean, found.deviation, found.hit) == pytest.approx(
        (paid.mean(), paid.std(), np.mean(paid > 0)), rel=0.03
    )
    assert prices.net_claims == pytest.approx(year.net.mean(), rel=4e-3)


def test_an_unlimited_cover_of_infinite_variance_has_no_deviation_to_load():
    with pytest.raises(UserError, match="no finite standard deviation"):
        prices_of(company(PARETO, reinsurance={"retention": 500, "deviation_loading": 0.1}))


@pytest.mark.parametrize("times", [400, 700, 1000])
def test_reinstatements_that_are_never_used_up_pay_all(times):
    layer = {"attachment": 20, "limit": 30, "reinstatements": times}
    (price,) = prices_of(company(PARETO, reinsurance={"layers": [layer]}))[0].layers
    assert (price.paid_share, price.recovery.used_up) == pytest.approx((1, 0), abs=1e-9)


@pytest.mark.parametrize(("attachment", "limit"), [(100, None), (3000, None), (3000, 2000)])
def test_a_simulated_stop_loss_leaves_the_net_claims_that_the_exact_one_does(attachment, limit):
    def net_claims(reinstatements):
        layers = [{"attachment": 100, "limit": 200, "reinstatements": reinstatements}]
        treaties = {"layers": layers, "stop_loss": {"attachment": attachment, "limit": limit}}
        return prices_of(company(PARETO, reinsurance=treaties))[0].net_claims

    assert net_claims(1000) == pytest.approx(net_claims(None), rel=0.01)
