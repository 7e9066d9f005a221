import datetime

import numpy as np
import pytest

from core import examples
from core.analyses import analysis
from core.analyses.reserves.one_year_loss import loss_share
from core.base.errors import UserError
from core.experience.development.checks import check
from core.experience.development.estimate import estimate
from core.experience.development.runoff import developed_periods, payment_shares, project
from core.experience.triangle import Rows, Triangle
from core.narrative.reserve_checks import triangle_findings
from core.presentation.answer import Tone
from core.project import storage
from core.project.model import Project
from core.project.reserve import Reserve, held

SMALL = [[100, 150, 170, 175], [110, 168, 187], [125, 182], [130]]


def company(rows, **keys):
    return Project.from_dict({"reserve": {"triangle": {"rows": rows, **keys}}})


def result(rows, **keys):
    return analysis.run(company(rows, **keys), "reserves")


def kinds(rows, **keys):
    return {each.kind for each in analysis.answer(company(rows, **keys), "reserves").findings}


def drawn(origins, columns, steps=1, seed=0, calendar=lambda diagonal: 1):
    """A triangle from Mack's own model."""
    chance = np.random.default_rng(seed)
    cells = np.empty((origins, columns))
    cells[:, 0] = chance.uniform(800, 1200, origins)
    diagonals = steps * np.arange(origins)[:, None] + np.arange(columns)
    for step in range(columns - 1):
        growth = 0.8 * 0.4 ** (step / steps) / steps * calendar(diagonals[:, step + 1])
        noise = 1.5 * 0.5 ** (step / steps) * np.sqrt(cells[:, step]) * chance.normal(size=origins)
        cells[:, step + 1] = cells[:, step] * (1 + growth) + noise
    return np.where(diagonals < steps * origins, cells, np.nan)


def test_the_published_figures_for_taylor_and_ashe(shared_data):
    increments = np.genfromtxt(shared_data / "registers" / "taylor_ashe_incremental.csv", delimiter=",")[1:, 1:]
    found = result(Rows(increments.cumsum(axis=1)))
    assert (found.reserve, found.mack_error, found.one_year_error) == pytest.approx(
        (18680855.6, 2447094.86, 1778967.66)
    )


@pytest.mark.parametrize(
    ("origins", "columns", "steps", "diagonals"), [(7, 7, 1, None), (9, 5, 1, None), (4, 12, 4, None), (8, 8, 1, 3)]
)
def test_both_errors_agree_with_reserving_again_after_a_simulated_year(origins, columns, steps, diagonals):
    known, count, chance = drawn(origins, columns, steps), 20_000, np.random.default_rng(1)
    found = estimate(Triangle(rows=Rows(known), diagonals=diagonals))
    variances, ages = found.projection.ladder.variances, steps * np.arange(origins)[:, None] + np.arange(columns)

    def ultimates(cells, last):
        cells, factors = cells.copy(), []
        for step in range(columns - 1):
            seen = np.flatnonzero(ages[:, step + 1] <= last)
            used = seen[-(diagonals or origins) :]
            factors.append((cells[:, used, step + 1].sum(1) / cells[:, used, step].sum(1), cells[0, used, step].sum()))
            cells[:, len(seen) :, step + 1] = cells[:, len(seen) :, step] * factors[-1][0][:, None]
        return cells[:, :, -1], factors

    cells, last = np.tile(known, (count, 1, 1)), steps * origins - 1
    for step, (factor, volume) in enumerate(ultimates(cells, last)[1]):
        true = factor + np.sqrt(variances[step] / volume) * chance.normal(size=count)
        future = ages[:, step + 1] > last
        before = cells[:, future, step]
        cells[:, future, step + 1] = chance.normal(true[:, None] * before, np.sqrt(variances[step] * before))
    for errors, simulated in ((found.mack, cells[:, :, -1]), (found.one_year, ultimates(cells, last + steps)[0])):
        # A standard deviation of 20,000 draws is known to 0.5 %.
        assert errors.total == pytest.approx(simulated.sum(axis=1).std(), rel=0.02)
        assert errors.by_origin == pytest.approx(simulated.std(axis=0), rel=0.025, abs=1e-6)


def test_a_link_from_zero_counts_in_the_factor_but_not_in_the_variance():
    ladder = project(Triangle(rows=[[0, 100, 120, 130], [50, 100, 125], [60, 120], [70]])).ladder
    assert ladder.factors == pytest.approx([320 / 110, 1.225, 13 / 12, 1])
    assert ladder.variances[0] == pytest.approx(110 * (2 - 320 / 110) ** 2)


def test_a_flat_tail_has_no_error():
    found = result([[100, 150, 150, 150, 150], [110, 170, 170, 170], [90, 130, 130], [100, 155], [105]])
    assert (found.reserve, found.mack_error, found.one_year_error) == pytest.approx((53.8125, 5.5319, 5.5319), rel=1e-4)


def test_negative_increments_and_sums():
    found = result([[100, 90, 85, 84], [-10, 50, 48], [120, 105], [110]])
    assert found.factors == pytest.approx([245 / 210, 133 / 140, 84 / 85])
    assert 0 < found.one_year_error <= found.mack_error
    assert "negative_reserve" in kinds([[100, 90, 85], [110, 100], [120]])


def test_each_choice_moves_the_reserve_as_by_hand():
    assert result(SMALL, left_out=[[1, 0]]).factors[0] == pytest.approx(332 / 225)
    assert result(SMALL, diagonals=2).factors[0] == pytest.approx(350 / 235)
    assert result(SMALL, factors=[2, 1, 1]).reserve == pytest.approx(130)
    plain, tailed = result(SMALL), result(SMALL, tail=1.1)
    assert tailed.reserve == pytest.approx(1.1 * (plain.reserve + 674) - 674)
    assert tailed.mack_error > 1.1 * plain.mack_error and tailed.origins[0].one_year_error > 0
    assert sum(tailed.payments) == pytest.approx(tailed.reserve)
    assert result(SMALL, tail=1 + 1e-9).mack_error == pytest.approx(plain.mack_error)


def test_bornhuetter_ferguson():
    rows, keys = [[50, 100], [80]], {"premiums": [200, 200], "method": "bornhuetter_ferguson"}
    assert result(rows, **keys, loss_ratio=0.7).reserve == pytest.approx(70)
    found = result(rows, **keys)
    assert (found.loss_ratio, found.reserve, found.chain_ladder) == pytest.approx((0.6, 60, 80))
    keys |= {"premiums": [400] * 4, "loss_ratio": 0.9}
    assert result(SMALL, **keys).line_variation == pytest.approx(result(SMALL).line_variation)
    assert "no_errors_of_its_own" in kinds(SMALL, **keys)


def test_a_diagonal_that_is_cut_short_sets_no_factor():
    """Every origin pays 100, 60 and 20, evenly; the newest has had half of its claims, at half their age."""
    found = result([[100, 160, 180], [100, 160, 170], [100, 130], [25]], last_months=6, start="2020-01-01")
    assert found.factors == pytest.approx([1.6, 1.125])
    assert [origin.ultimate for origin in found.origins] == pytest.approx([180, 180, 180, 90])


def test_claims_yet_to_occur_are_not_given_to_the_line():
    found = result([[10, 30, 60, 100, 100, 100], [10, 30]], start="2022-01-01")
    assert (found.reserve, found.line_reserve) == pytest.approx((70, 20))


def test_unknown_openings_are_recovered_where_the_pattern_is_exact():
    full = np.outer([1, 2, 3, 4, 5], [50, 80, 90, 95, 100.0])
    ages = np.add.outer(range(5), range(5))
    rows = np.where((ages >= 2) & (ages < 5), full - np.array([80, 100, 0, 0, 0])[:, None], np.nan)
    assert project(Triangle(rows=Rows(rows), opening_unknown=True)).ladder.ultimates == pytest.approx(full[:, -1])


def test_an_incurred_triangle_needs_its_case_reserves():
    bare, whole = result(SMALL, basis="incurred"), result(SMALL, basis="incurred", case_reserve=300)
    assert bare.line_reserve is None and "case_reserves_missing" in kinds(SMALL, basis="incurred")
    assert whole.line_reserve == pytest.approx(bare.reserve + 300) and whole.payments is None
    timed = result([[90, 100], [90]], basis="incurred", case_reserves=[20, 50], paid_rows=[[40, 80], [40]])
    assert timed.reserve == pytest.approx(80) and timed.payments == pytest.approx([60, 20])


def test_a_line_follows_its_triangle_net_and_with_model_error():
    gross = company(SMALL).edited({"reinsurance.ceded_share": 0.25})
    found, held = analysis.run(gross, "reserves"), gross.line.held_reserve
    assert found.in_use and held.amount == found.line_reserve == pytest.approx(0.75 * found.reserve)
    assert held.variation == found.line_variation == pytest.approx(1.7 * found.one_year_error / found.reserve)
    plain = analysis.run(gross.edited({"reserve.model_error": 0}), "reserves")
    assert plain.line_variation == pytest.approx(found.one_year_error / found.reserve)
    assert (plain.mack_error, plain.one_year_error) == (found.mack_error, found.one_year_error)
    assert analysis.run(gross.edited({"reserve.triangle.share": "net"}), "reserves").line_reserve == found.reserve


@pytest.mark.parametrize(
    ("typed", "tone"),
    [({"amount": 50}, Tone.WARNING), ({"amount": 500}, Tone.PLAIN), ({"variation": 0.001}, Tone.WARNING)],
)
def test_a_typed_value_that_differs_is_said_and_can_be_taken_back(typed, tone):
    following = company(SMALL)
    project = following.edited({f"reserve.{key}": value for key, value in typed.items()})
    answer = analysis.answer(project, "reserves")
    assert answer.finding("typed_reserve").tone is tone and project.edited(answer.offers[0].values) == following
    assert "typed_reserve" not in kinds(SMALL)


@pytest.mark.parametrize(
    ("level", "changes", "said"),
    [
        (1, {}, False),
        (1.6, {}, True),
        (0.001, {}, True),
        (1, {"reinsurance.ceded_share": 0.5}, False),
        (1, {"reinsurance.ceded_share": 0.5, "reserve.triangle.share": "net"}, True),
        (0.25, {"reserve.triangle.period": "quarter"}, False),
        (12, {"time_unit": "month"}, False),
    ],
)
def test_the_triangles_recent_years_are_compared_with_the_lines_claims(level, changes, said):
    rows = [[level * cell for cell in row] for row in ([50, 80, 100], [50, 80], [50])]
    business = {"claims": {"rate": 10, "size": {"law": "exponential", "mean": 10}}, "premium": {"rate": 125}}
    found = triangle_findings(company(rows).edited(business | changes))
    assert [each.kind for each in found] == ["triangle_level"] * said
    assert level != 1.6 or "128" in found[0].text


@pytest.mark.parametrize(("variation", "common"), [(0.02, 0.08), (0.085, 0.08), (0.3, 0.08), (0.3, 0.25), (1.5, 0.08)])
def test_the_one_year_loss_is_the_one_that_one_year_takes(variation, common):
    business = {"claims": {"rate": 1, "size": {"law": "exponential", "mean": 1}}, "premium": {"loading": 0}}
    reserve = {"reserve.amount": 1e6, "reserve.variation": variation, "common_variation": common}
    project = company(SMALL).edited(business | reserve)
    loss = analysis.run(project, "reserves").one_year_loss
    assert loss == pytest.approx(analysis.run(project, "one_year").unexpected_loss, rel=2e-4)
    assert common != 0.08 or analysis.run(project.edited({"common_variation": 0}), "reserves").one_year_loss == loss


def test_actual_against_expected_is_the_earlier_triangle_projected_again():
    rows = drawn(8, 8)
    earlier = np.where(np.add.outer(range(8), range(8)) < 7, rows, np.nan)[:7]
    then, now = result(Rows(earlier)), result(Rows(rows[:, :7]))
    years = result(Rows(rows), factors=[9], tail=1.5).past_years
    assert [year.diagonal for year in years] == [4, 5, 6, 7]
    assert (years[-1].expected, years[-1].one_year_error) == pytest.approx((then.payments[0], then.one_year_error))
    pairs = list(zip(then.origins, now.origins, strict=False))
    assert years[-1].actual == pytest.approx(sum(new.latest - old.latest for old, new in pairs))
    assert years[-1].run_off_loss == pytest.approx(sum(new.ultimate - old.ultimate for old, new in pairs))
    assert "poor_record" in kinds(Rows(drawn(10, 10, calendar=lambda diagonal: 1 + 1.5 * (diagonal == 9))))
    assert "poor_record" not in kinds(Rows(drawn(10, 10)))


@pytest.mark.parametrize(("origins", "steps"), [(7, 1), (6, 4), (24, 1)])
def test_an_exact_pattern_has_a_perfect_record(origins, steps):
    cells = np.outer(np.arange(1, origins + 1), 1 - 0.7 ** np.arange(1, origins * steps + 1))
    cells[steps * np.arange(origins)[:, None] + np.arange(origins * steps) >= origins * steps] = np.nan
    years = result(Rows(cells), period="quarter" if origins == 24 else "year").past_years
    assert len(years) >= 2 and all(year.actual == pytest.approx(year.expected) for year in years)
    assert [year.run_off_loss for year in years] == pytest.approx([0] * len(years), abs=1e-9)


def test_a_small_tail_adds_little_error_even_beside_large_movements_that_cancel():
    rows = [[100, 150, 160, 161, 162], [110, 165, 155, 156], [90, 135, 135.3], [100, 151], [105]]
    plain, tailed = result(rows), result(rows, tail=1.001)
    assert plain.mack_error < tailed.mack_error < 1.01 * plain.mack_error
    assert plain.one_year_error < tailed.one_year_error < 1.01 * plain.one_year_error


def test_the_1_in_200_loss_holds_on_real_triangles(shared_data):
    path = shared_data / "registers" / "schedule_p_paid.csv"
    squares = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(4, 14)).reshape(-1, 10, 10)
    diagonals, shares, exceeded = np.add.outer(range(10), range(10)), [], 0
    for square in squares:
        then, later = (Triangle(rows=Rows(np.where(diagonals < count, square, np.nan))) for count in (10, 11))
        reserve = held(Reserve(triangle=then), 0.0)
        shares.append(loss_share(reserve.variation, 0.0))
        lost = project(later).ladder.ultimates.sum() - project(then).ladder.ultimates.sum()
        exceeded += lost > shares[-1] * reserve.amount
    assert exceeded <= 0.0125 * len(squares) and np.median(shares) < 1.05


@pytest.mark.parametrize("seed", range(5))
def test_the_currency_scales_everything_and_shorter_periods_leave_less_for_later(seed):
    rows = drawn(8, 8, seed=seed)
    found, scaled, quarterly = result(Rows(rows)), result(Rows(1e9 * rows)), result(Rows(rows), period="quarter")
    for name in ("reserve", "mack_error", "one_year_error"):
        assert getattr(scaled, name) == pytest.approx(1e9 * getattr(found, name))
    assert found.one_year_error < quarterly.one_year_error < quarterly.mack_error == found.mack_error
    assert quarterly.payments[0] == pytest.approx(sum(found.payments[:4]))


def test_what_other_pages_take():
    reserve = Reserve(triangle=Triangle(rows=[[50, 80, 100], [50, 80], [50]], start=datetime.date(2021, 1, 1)))
    assert payment_shares(reserve.triangle) == pytest.approx([5 / 7, 2 / 7])
    newest = developed_periods(reserve.triangle)[-1]
    assert (newest.end, newest.share, newest.ultimate) == (
        datetime.date(2023, 12, 31),
        pytest.approx(0.5),
        pytest.approx(100),
    )
    assert payment_shares(None) == developed_periods(Triangle(rows=[[0, 1], [0]])) == ()


def test_alarms_are_rare_by_chance_and_sound_when_an_assumption_fails():
    checks = [check(project(Triangle(rows=Rows(drawn(10, 10, seed=seed))))) for seed in range(100)]
    assert sum(bool(each.trend or each.odd_diagonals or each.correlated) for each in checks) <= 5
    assert "rising_ratios" in kinds(Rows(drawn(10, 10, calendar=lambda diagonal: 1.1**diagonal)))
    assert "low_diagonal" in kinds(Rows(drawn(10, 10, calendar=lambda diagonal: 1 - 0.6 * (diagonal == 9))))
    assert "missing_tail" in kinds(Rows(drawn(10, 4)))
    rows = drawn(10, 10)
    rows[3, 2:] *= 1.4
    assert check(project(Triangle(rows=Rows(rows)))).unusual[3, 1]


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([[100, 150, 170], [110, None], [120]], "row 2, column 2 is empty"),
        ([[100, None, 170], [110, 160], [120]], "row 1, column 2 is empty"),
        ([[100, "x", 170], [110, 160], [120]], "row 1, column 2 holds “x”"),
        ([[100, 150, 170]], "single row"),
        ([[0, 100, 120], [0, 110], [5]], "Column 1 .*sums to zero"),
        ([[10, 100, 120], [-10, 110], [5]], "Column 1 .*sums to zero"),
        ([[10, 100, 0], [10, 110], [5]], "Column 3 .*sums to zero"),
    ],
)
def test_a_fault_is_named(rows, named):
    with pytest.raises(UserError, match=named):
        result(rows)


def test_a_typed_factor_mends_a_column_of_zeros():
    assert result([[0, 100, 120], [0, 110], [5]], factors=[20]).reserve == pytest.approx(22 + 115)


def test_odd_triangles_give_an_answer_or_a_message_and_survive_saving():
    chance, answered = np.random.default_rng(2), 0
    for _round in range(150):
        count, steps = chance.integers(2, 7), chance.choice([1, 1, 4])
        cells = chance.choice([0, 0, -3, 5, 20, 100.0], (count, chance.integers(2, count * steps + 2))).cumsum(axis=1)
        cells[steps * np.arange(count)[:, None] + np.arange(cells.shape[1]) > steps * (count - 1)] = np.nan
        keys = {
            "tail": 1.2,
            "diagonals": 1,
            "last_months": 2,
            "basis": "incurred",
            "case_reserve": 9,
            "start": "2020-04-01",
        }
        keys |= {"premiums": [90] * count, "method": "bornhuetter_ferguson"}
        odd = company(Rows(cells), **{key: value for key, value in keys.items() if chance.random() < 0.4})
        assert storage.loads(storage.dumps(odd).encode()) == odd
        try:
            answer = analysis.answer(odd, "reserves")
        except UserError:
            continue
        answered += 1
        assert all(len(row) == len(table.columns) for table in answer.tables for row in table.rows)
    assert answered > 80


def test_the_example_holds_the_reserves_of_its_triangles():
    found = analysis.run(examples.build("three-lines"), "reserves")
    assert [line.line_reserve for line in found.lines.values()] == pytest.approx([14e6, 3.2e6, 7.5e6], rel=5e-3)
