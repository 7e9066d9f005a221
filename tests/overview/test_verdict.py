"""The one ratio, its range, and what is said beside it."""

import math

import numpy as np
import pytest

from core import examples
from core.analyses import analysis
from core.analyses.overview.assumed import range_from
from core.base.task import Task
from core.engines.outlook.standing import Standing
from core.engines.standard_formula.assessment import solvency_of
from core.presentation.answer import Tone
from core.sensitivity.assumed_ratio import Assumption, parameter_uncertainty
from tests.companies import SAMPLE, company, three_lines
from tests.overview.test_overview import plain, view
from tests.solvency.insurer import STORM, insurer


class Shown(Exception):
    pass


def first(project):
    """The first partial result, which has the whole verdict, and its answer."""

    def stop(result):
        raise Shown(result)

    with pytest.raises(Shown) as shown:
        analysis.run(project, "overview", Task(on_partial=stop))
    return shown.value.args[0], analysis.present(project, "overview", shown.value.args[0])


def test_with_a_sheet_it_quotes_the_balance_sheet_and_the_stress_tests():
    project = insurer(perils=[STORM])
    (result, answer), sheet = first(project), analysis.run(project, "solvency")
    stress = analysis.first_result(project, "stress", Task())
    assert (result.own_funds, result.scr, result.ratio) == (sheet.own_funds, sheet.scr, sheet.ratio)
    assert result.plan == stress.plan.ratio
    assert {name: (each.ratio, each.breaks_at) for name, each in result.stresses.items()} == {
        name: (each.ratio, each.breaks_at) for name, each in stress.stresses.items()
    }
    own = analysis.present(project, "solvency", sheet)
    assert answer.sentence.startswith(own.sentence) and answer.figures[0].value == own.figures[0].value
    assert view(answer, "requirement").layers[-1].top[0] == pytest.approx(sheet.scr)
    assert {(each.name, each.ratio) for each in sheet.assumptions} <= {(e.name, e.ratio) for e in result.assumptions}


def test_without_a_sheet_it_is_the_capital_over_the_unexpected_loss():
    project = three_lines(**{"lines.2.data.claims": {"values": 2 * SAMPLE, "years": 25}})
    result, year = analysis.run(project, "overview"), analysis.run(project, "one_year")
    answer = analysis.present(project, "overview", result)
    assert result.ratio == pytest.approx(project.capital / year.unexpected_loss, rel=1e-4)
    assert result.ratio_range[0] < result.ratio < result.ratio_range[1]
    assert answer.figures[0].label == "Capital over unexpected loss" and "solvent" not in answer.sentence
    assert sum(vars(result.sources).values()) == pytest.approx(result.scr)
    assert (result.sources.chance, result.sources.reserves) == (year.sources.chance, year.sources.reserves)
    assert result.equilibrium == analysis.run(project, "survival").equilibrium
    assert answer.finding("no_balance_sheet") and answer.offers[0].leads_to == "balance_sheet"


@pytest.mark.parametrize(("share", "tone"), [(0.9, Tone.BAD), (1.2, Tone.WARNING), (1.6, Tone.GOOD)])
def test_the_figure_stands_against_the_target(share, tone):
    own_funds = share * solvency_of(insurer()).scr
    result, answer = first(insurer(**{"balance_sheet.own_funds": own_funds}))
    assert answer.figures[0].tone is tone and result.own_funds == pytest.approx(own_funds)
    assert ("100" in answer.sentence.partition(". ")[2]) == (share > 1)


def test_a_price_cut_that_lifts_the_ratio_is_said_beside_it():
    cheap = insurer(**{"lines.0.premium.rate": 10e6, "lines.0.premium.last_year": 10e6})
    (before, usual), (after, answer) = first(insurer()), first(cheap)
    assert after.ratio > before.ratio > 1.5 and not usual.finding("underwriting_loss")
    assert answer.finding("underwriting_loss").tone is answer.finding("plan_below_floor").tone is Tone.WARNING


def test_certain_ruin_is_said():
    assert first(company(loading=-0.1, capital=1e4))[1].finding("certain_ruin")


def test_the_next_step_goes_once_it_is_taken():
    def steps(**changes):
        answer = first(insurer(**changes))[1]
        assert all(answer.finding(each.mends) for each in answer.offers)
        return [each.leads_to for each in answer.offers if each.leads_to]

    assert steps(**{"lines.2.segment": None}) == ["lines.2.segment", "perils"]
    assert steps(perils=[STORM]) == ["regulator.man_made"]
    assert steps(perils=[STORM], **{"regulator.man_made": 0}) == []


def test_the_range_adds_independent_effects_in_squares():
    def doubt(low, high):
        return Assumption("", "", low, (), high)

    assert range_from(2.0, [doubt(1.5, 2.0)]) == pytest.approx((1.5, 2.0))
    both = [doubt(2 * math.exp(-0.3), 2 * math.exp(0.05)), doubt(2 * math.exp(-0.4), 2 * math.exp(0.12))]
    assert range_from(2.0, both) == pytest.approx((2 * math.exp(-0.5), 2 * math.exp(0.13)))
    assert range_from(0.1, [doubt(-0.2, 0.1), doubt(-0.3, 0.2)]) == pytest.approx((-0.4, 0.2))
    assert range_from(2.0, [doubt(2.0, 2.0)]) is range_from(math.inf, both) is None


def test_confirming_an_assumption_narrows_the_range():
    made_up = ["balance_sheet.assets.0.duration", "balance_sheet.curve"]
    wide, narrow = (first(insurer(placeholders=each))[0] for each in (made_up, made_up[:1]))
    assert wide.ratio == narrow.ratio and wide.ratio_range[0] < narrow.ratio_range[0] < narrow.ratio


def test_the_best_estimates_error_is_that_of_the_development_factors():
    rows = [[100, 150, 150], [110, 176, 176], [90, 126, 126], [120, 186], [130]]
    project = insurer(**{"lines.0.reserve": {"triangle": {"rows": [[1e5 * x for x in row] for row in rows]}}})
    starts, ends = np.array([row[:2] for row in rows[:4]], dtype=float).T * 1e5
    factor = ends.sum() / starts.sum()
    variance = (starts * (ends / starts - factor) ** 2).sum() / 3
    error = 130e5 * math.sqrt(variance / starts.sum())
    share = 1.6449 * error / sum(line.held_reserve.amount for line in project.lines)
    (found,) = parameter_uncertainty(Standing.of(project))
    higher = project.edited({f"lines.{at}.reserve": e.reserve_times(1 + share) for at, e in enumerate(project.lines)})
    assert found.ratio == pytest.approx(solvency_of(higher).ratio, rel=1e-5) and found.ratio < found.highest


def test_a_made_up_share_of_a_known_premium_keeps_the_total():
    result = first(insurer(placeholders=[f"lines.{at}.premium.rate" for at in range(3)]))[0]
    (shares,) = (each for each in result.assumptions if each.keys[0].endswith("premium.rate"))
    moved = {"lines.0.premium.rate": 21e6 - 12.5e6 / 3, "lines.1.premium.rate": 12e6, "lines.2.premium.rate": 14e6 / 3}
    assert shares.ratio == pytest.approx(solvency_of(insurer(**moved)).ratio)


def test_a_net_result_stands_beside_a_net_ratio():
    project = examples.build("three-lines")
    result, answer = first(project)
    *lines, total = view(answer, "lines").rows
    assert total[3] == pytest.approx(result.today.underwriting_result) == sum(row[3] for row in lines)
    accounts = result.today.underwriting
    assert total[2] == pytest.approx(
        (accounts.retained_claims + accounts.expenses) / (total[1] - accounts.ceded_premium)
    )
    assert plain(answer.figures[0].value) == "170 %" and not answer.offers


def test_a_stress_of_a_peril_that_has_gone_leaves_the_verdict():
    result, answer = first(insurer(stresses=[{"name": "Old", "event": {"peril": "Hail", "years": 200}}]))
    assert result.ratio == solvency_of(insurer()).ratio and "Old" in answer.finding("stress_failed").text
