import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import exp1

from core.company.book import Book
from core.engines.solver.lundberg import adjustment_coefficient
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import retained_cells
from core.project.model import Project
from tests.companies import SIZES, company, three_lines
from tests.solver.test_properties import solved, steps

CAPITALS = np.append(0, np.geomspace(0.05, 3000, 60))
CASH = {"investment": None}


def test_a_large_book_against_an_independent_solver():
    project = company(
        {"law": "exponential", "mean": 900},
        rate=200_000,
        premium={"rate": 252e6, "expenses": 0.25},
        market={"riskless_rate": 0.06, "risky_return": 0.12, "risky_volatility": 0.25},
        investment={"riskless_share": 0.4, "risky_share": 0.3},
    ).edited({"claims.variation": 0.08})
    solution = solved(project)
    truth = np.array([0.924527164, 0.384069421, 0.0216626112, 4.12460087e-05])
    gaps = np.abs(solution.ruin(np.array([2e5, 1e7, 4e7, 1e8])) - truth)
    assert solution.converged and np.all(gaps <= [solution.ruin_error(each) for each in truth])


@pytest.mark.parametrize(("rate", "variation"), [(0.05, 0.5), (30, 0.2), (1e4, 0.1), (1e8, 0.05)])
def test_clusters_of_exponential_claims_have_their_closed_form(rate, variation):
    process = RiskProcess.of(company(rate=rate).edited({"claims.variation": variation}))
    cells = retained_cells(process, 32)
    starts, widths, moments = cells.distinct
    scale = 1.5 * (1 + rate * variation**2) / cells.unit

    def tail(x):
        return (exp1(x / scale) - exp1(x * cells.unit / 1.5)) / math.log1p(rate * variation**2)

    for cell in np.searchsorted(starts, scale * np.array([1e-3, 0.1, 1, 5])):
        mean = quad(tail, starts[cell], starts[cell] + widths[cell])[0] / widths[cell]
        assert moments[cell, 0] == pytest.approx(mean, rel=3e-4)


def pollaczek_khinchine(project, step, points=2**17):
    """Ruin at (k + 1/2)·step on one fine lattice, with the treaties and clocks written out afresh."""
    damping, inner, income = np.exp(-20 * np.arange(points) / points), 0, 0.0
    for line in project.lines:
        treaties, law = line.reinsurance, line.claims.size.distribution
        probabilities = np.append(np.geomspace(1e-13, 1e-3, 40_000), np.linspace(1e-3, 1, 300_001)[1:])
        gross = np.minimum(law.isf((probabilities[1:] + probabilities[:-1]) / 2), line.claims.largest or 1e99)
        net = (1 - treaties.ceded_share) * gross
        net = net - sum(np.clip(net - each.attachment, 0, each.limit or 1e99) for each in treaties.tower)
        weights, (whole, part) = np.diff(probabilities), np.divmod(np.minimum(net / step, points / 2), 1)
        masses = sum(np.bincount(whole.astype(int) + k, weights * abs(1 - k - part), points) for k in (0, 1))
        exponent, own = line.claims.rate * (np.fft.rfft(masses * damping) - masses.sum()), line.claims.variation**2
        inner = inner + (-np.log(1 - own * exponent) / own if own else exponent)
        ceded = line.claims.rate * weights @ (gross - net)
        income += line.premium_rate * (1 - line.premium.expenses) - (1 + line.reinsurer_loading) * ceded
    common = project.common_variation**2
    exponent = -np.log(1 - common * inner) / common if common else inner
    turn = np.fft.rfft(np.eye(1, points, 1)[0] * damping)
    # A lattice's ladder heights lie in the middles of its steps.
    ladder = step * exponent / (turn - 1) * (1 + turn) / 2 / income
    load = RiskProcess.of(project)
    survival = (load.margin / load.premium) / (1 - ladder) / (1 - turn)
    return 1 - (np.fft.irfft(survival) / damping)[: points // 4]


@pytest.mark.parametrize("steady", [False, True])
def test_three_lines_against_pollaczek_khinchine(steady):
    changes = {"common_variation": 0, "claims.variation": 0} if steady else {}
    project, step = three_lines(**CASH, **changes, ruin_counts_reserves=False), 0.004
    places = np.array([500, 2500, 7500, 25_000])
    assert solved(project).ruin(step * (places + 0.5)) == pytest.approx(
        pollaczek_khinchine(project, step)[places], abs=5e-5
    )


varying = st.builds(
    lambda size, rate, loading, own, common, layer: company(size, rate=rate, loading=loading, riskless=0.03).edited(
        {"claims.variation": own, "common_variation": common, "reinsurance.layers": layer}
    ),
    st.sampled_from(sorted(SIZES)),
    st.sampled_from([0.01, 1, 30, 1e3, 1e7]),
    steps(-0.1, 1),
    steps(0.01, 0.5),
    steps(0, 0.2),
    st.sampled_from([[], [{"attachment": 2, "limit": 3}], [{"attachment": 0, "limit": 1}], [{"attachment": 1.3}]]),
)


@settings(max_examples=40)
@given(varying)
def test_ruin_falls_with_capital_and_more_variation_never_helps_a_profitable_book(project):
    solution, capitals = solved(project), CAPITALS * max(project.line.claims.rate / 100, 1)
    ruin = solution.ruin(capitals)
    assert solution.error < 1e-4 and np.all(np.diff(ruin) <= solution.error + 1e-12)
    if project.loading > 0:
        cash = project.edited(CASH)
        calm, wild = solved(cash), solved(cash.edited({"claims.variation": 1.3 * project.line.claims.variation}))
        assert np.all(wild.ruin(capitals) >= calm.ruin(capitals) - calm.error - wild.error - 1e-9)


@pytest.mark.parametrize("size", SIZES)
def test_no_jump_as_variation_begins(size):
    steady = company(size, reinsurance={"retention": 5, "ceded_share": 0.1})
    for variation in (1e-12, 1e-5, 1e-4):
        barely = solved(steady.edited({"claims.variation": variation}))
        assert barely.ruin(CAPITALS) == pytest.approx(solved(steady).ruin(CAPITALS), abs=1e-5)


@pytest.mark.parametrize("size", ["empirical", "pareto"])
def test_a_line_may_be_cut_in_two_and_its_clock_may_be_the_common_one(size):
    whole = company(size, rate=40).edited({"claims.variation": 0.2})
    half = {"claims": {"rate": 20, "size": SIZES[size]}, "premium": {"loading": 0.2}}
    halves = Project.from_dict({"common_variation": 0.2, "lines": [half | {"name": "A"}, half | {"name": "B"}]})
    assert solved(halves).ruin(CAPITALS) == pytest.approx(solved(whole).ruin(CAPITALS), abs=1e-8)


def test_currency_time_unit_and_order_do_not_matter():
    project = three_lines()
    ruin = solved(project).ruin(CAPITALS)
    monthly = {f"lines.{index}.claims.rate": line.claims.rate / 12 for index, line in enumerate(project.lines)}
    monthly |= {"time_unit": "month", "lines.0.premium.rate": 200 / 12, "lines.1.premium.rate": 115 / 12}
    for other in (monthly, {"lines": project.lines[::-1]}):
        assert solved(project.edited(other)).ruin(CAPITALS) == pytest.approx(ruin, abs=1e-9)
    assert solved(three_lines(3.7e8)).ruin(3.7e8 * CAPITALS) == pytest.approx(ruin, abs=1e-8)


def test_expenses_only_take_from_the_premium():
    spent, less = company(premium={"rate": 30, "expenses": 0.3}), company(premium={"rate": 21})
    assert solved(spent).ruin(CAPITALS) == pytest.approx(solved(less).ruin(CAPITALS), abs=1e-12)


def test_a_largest_claim_is_a_free_retention():
    capped = company("pareto", premium={"rate": 20}).edited({"claims.largest": 6})
    free = company("pareto", premium={"rate": 20}, reinsurance={"retention": 6, "loading": -1})
    assert solved(capped).ruin(CAPITALS) == pytest.approx(solved(free).ruin(CAPITALS), abs=1e-12)
    assert Book.of(capped).lines[0].gross.sf(np.array([6.0])) == 0


def test_the_adjustment_coefficient_of_varying_years():
    project = company(rate=100).edited({"claims.variation": 0.2})
    r = adjustment_coefficient(RiskProcess.of(project))
    assert -math.log1p(-0.04 * 100 * 1.5 * r / (1 - 1.5 * r)) / 0.04 == pytest.approx(180 * r, rel=1e-8)


@pytest.mark.parametrize(
    ("cover", "retention"),
    [
        ({"stop_loss": {"attachment": 600}}, 600),
        ({"layers": [{"attachment": 50, "aggregate_deductible": 100}]}, 150),
        ({"layers": [{"attachment": 50, "limit": 1e13, "aggregate_deductible": 100, "reinstatements": 3}]}, 150),
    ],
)
def test_a_cover_with_yearly_terms_still_cuts_off_a_heavy_tail(cover, retention):
    bare = company({"law": "pareto", "shape": 1.4, "scale": 5}, rate=30).edited(CASH)
    covered, capped = (
        bare.edited({"reinsurance": {"loading": 0, **each}}) for each in (cover, {"retention": retention})
    )
    assert RiskProcess.of(covered).margin == pytest.approx(RiskProcess.of(bare).margin)
    needed = solved(covered).capital_for(0.95)
    assert 0.5 < needed / solved(capped).capital_for(0.95) < 1 + 1e-6
    assert needed < solved(bare).capital_for(0.95) / 50


@pytest.mark.parametrize(("mean", "limit"), [(3, 80), (3, 150), (3, 2150), (3e-9, 8e-8)])
def test_a_line_that_keeps_next_to_nothing_does_not_hide_the_others(mean, limit):
    main = {"name": "Main", "claims": {"rate": 20, "size": SIZES["gamma"]}, "premium": {"loading": 0.2}}
    ceded = main | {
        "name": "Ceded",
        "claims": {"rate": 30, "size": {"law": "exponential", "mean": mean}},
        "reinsurance": {"layers": [{"attachment": 0, "limit": limit}]},
    }
    alone, both = (solved(Project.from_dict({"lines": lines})).capital_for(0.95) for lines in ([main], [main, ceded]))
    assert both == pytest.approx(alone, rel=1e-4)


@pytest.mark.parametrize("per_octave", [16, 64])
def test_far_out_a_cluster_is_one_large_claim_with_its_companions(per_octave):
    """Also where rounding has swallowed the lattices' tail, which happens at another place on each mesh."""
    rate, variation, shape, scale = 1000, 0.3, 3.5, 4
    process = RiskProcess.of(company("pareto", rate=rate).edited({"claims.variation": variation}))
    cells = retained_cells(process, per_octave)
    starts, widths, moments = cells.distinct
    companions = rate * variation**2 * scale / (shape - 1)
    for cell in np.searchsorted(starts, companions * np.geomspace(100, 3000, 12) / cells.unit):
        low, high = scale - companions + cells.unit * (starts[cell] + np.array([0, widths[cell]]))
        tail = scale**shape * (low ** (1 - shape) - high ** (1 - shape)) / (shape - 1) / (high - low)
        assert process.claim_rate * moments[cell, 0] / (rate * tail) == pytest.approx(1, abs=4e-3)
