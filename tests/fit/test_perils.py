import datetime
import math

import numpy as np
import pytest

from core.analyses import analysis
from core.building import from_data
from core.cli.main import main
from core.data.choices import Choices
from core.data.series.reader import read
from core.editing.scenarios import companies
from core.experience.from_register import claims_of
from core.experience.observation import events_in
from core.experience.own_events import own_events
from core.experience.registers import Register
from core.narrative.perils import peril_assumptions
from core.presentation.answer import Tone
from core.project import storage
from core.project.model import Project
from tests.companies import company

START, OUT = np.datetime64("2015-01-01"), "data.claims.history.events_out"
DAYS = START + np.arange(2922)
STORMS = {"2016-03-10": 60, "2016-03-11": 25, "2019-10-01": 200}


def rows(means=1.0, storms=STORMS, seed=1):
    random = np.random.default_rng(seed)
    counts = random.poisson(means * np.ones(len(DAYS)))
    for day, count in storms.items():
        counts[np.equal(DAYS, np.datetime64(day))] += count
    dates = np.repeat(DAYS, counts).astype(str).tolist()
    return {"values": random.lognormal(size=len(dates)).round(3).clip(0.01).tolist(), "dates": dates}


def stormy(**changes):
    register = Register(**rows())
    content = {"data": {"claims": register}, "claims": claims_of(register, "year"), "premium": {"loading": 0.2}}
    return Project.from_dict(content | {"format": 3, "time_unit": "year", "capital": 500}).edited(changes)


def yearly_loss(project):
    return project.expected_claims * project.periods_a_year + sum(
        each.stream.rate * each.stream.law.mean for each in project.perils
    )


def test_storms_are_found_with_their_days():
    found = events_in(Register(**rows())).astype(str).tolist()
    assert found == [["2016-03-10", "2016-03-11"], ["2019-10-01", "2019-10-01"]]


@pytest.mark.parametrize("level", [0.1, 3, 60])
def test_rhythm_habits_of_dating_and_bad_years_are_no_events(level):
    within, months = (DAYS - DAYS.astype("datetime64[M]")).astype(int), DAYS.astype("datetime64[M]").astype(int)
    shapes = [
        1,
        7 * (DAYS.astype(int) % 7 == 4),
        1 + 100 * (within == 0),
        1 + 60 * ((within == 0) & (months % 3 == 0)),
        1 + 300 * ((within == 0) & (months % 12 == 0)),
        1 + 0.8 * np.sin(DAYS.astype(int) / 58.1),
        np.array([1, 0.3, 4, 1, 0.1, 2, 6, 1])[months // 12 - 45],
    ]
    for seed, shape in enumerate(shapes):
        assert not len(events_in(Register(**rows(level * shape, {}, seed)))), seed


def test_taking_events_out_keeps_the_expected_loss_and_the_premium_and_raises_the_capital():
    project = stormy()
    (offer,) = analysis.answer(project, "fit").offers
    parted = project.edited(offer.values)
    assert yearly_loss(parted) == pytest.approx(yearly_loss(project))
    assert (parted.premium_rate, parted.line.reinsurer_loading) == pytest.approx((project.premium_rate, 0.2))
    assert parted.line.data.claims.values == project.line.data.claims.values
    assert parted.line.claims.rate == pytest.approx(365.25, rel=0.04) and parted.perils[0].stream.rate == 2 / 8
    capitals = [analysis.run(each, "one_year").required_capital for each in (project, parted)]
    assert capitals[1] > 2 * capitals[0]
    shown = analysis.answer(parted, "fit")
    assert shown.finding("short_history") and not shown.finding("events")
    assert shown.figures[-1].value == analysis.answer(project, "fit").figures[-1].value
    for back in (parted.edited({OUT: False}), parted.edited({"perils": []})):
        assert (back.perils, back.line.claims, back.line.data) == ((), project.line.claims, project.line.data)


def test_the_peril_follows_the_level_and_keeps_its_cover():
    level = {"data.claims.history.inflation": 0.1, "data.claims.history.book": 1.5}
    parted = stormy(**{OUT: True}).edited({"perils.0.layers": [{"attachment": 50}]}).edited(level)
    assert yearly_loss(parted) == pytest.approx(yearly_loss(stormy(**level))) and parted.perils[0].layers
    shorter = from_data.with_period(parted, "claims", start=datetime.date(2017, 1, 1))
    assert shorter.perils[0].events.rates.array.tolist() == [1 / 6]


def test_beside_a_modelled_peril_the_events_only_leave():
    modelled = {"name": "Storm", "return_periods": {"years": [10, 100], "losses": [100, 900]}}
    project = stormy(perils=[modelled])
    parted = project.edited(analysis.answer(project, "fit").offers[0].values)
    assert parted.perils == project.perils and parted.line.claims == stormy(**{OUT: True}).line.claims
    both = stormy(**{OUT: True})
    both = both.edited({"perils": [*both.perils, modelled]})
    assert both.edited(analysis.answer(both, "fit").offers[0].values) == parted


def test_a_scenario_pinned_before_keeps_its_claims_whole():
    project = stormy(scenarios=[{"name": "Before", "changes": {"capital": 400}}])
    for first, then in ((project, True), (stormy(**{OUT: True}).edited({"scenarios": project.scenarios}), False)):
        (pinned,) = companies(first.edited({OUT: then})).values()
        assert (pinned.perils, pinned.line.claims) == (first.perils, first.line.claims)
        assert pinned.premium_rate == pytest.approx(first.premium_rate)


def test_it_survives_saving_and_the_next_file(tmp_path):
    def written(name, content):
        lines = (f"{day},{amount}" for day, amount in zip(content["dates"], content["values"], strict=True))
        (tmp_path / name).write_text("\n".join(["date,amount", *lines]))
        return tmp_path / name

    old, new = written("old.csv", rows()), written("new.csv", rows(storms=STORMS | {"2022-07-07": 90}))
    saved, updated = tmp_path / "a.solvency", tmp_path / "b.solvency"
    project = from_data.new_project(read(old, "claims")).edited({OUT: True})
    storage.save(project, saved)
    assert storage.load(saved) == project
    assert main(["update", str(saved), "--claims", str(new), "-o", str(updated)]) == 0
    reading = read(new, "claims")
    for later in (storage.load(updated), from_data.with_claims(project, reading)):
        assert len(later.perils[0].events.losses) == 3
        assert yearly_loss(later) == pytest.approx(yearly_loss(from_data.new_project(reading)))


def test_floods_are_found_and_ordinary_files_raise_no_alarm(shared_data):
    choices = Choices(date_column="dateOfLoss", value_column="amountPaidOnBuildingClaim")
    days = events_in(Register.from_reading(read(shared_data / "registers/nfip_eastern.csv", "claims", choices)))
    for hurricane in map(np.datetime64, ("1999-09-16", "2003-09-18", "2012-10-29")):
        assert ((days[:, 0] <= hurricane) & (hurricane <= days[:, 1])).any()
    for path in [*(shared_data / "clean").glob("claims_*.csv"), shared_data / "clean/danish_fire.csv"]:
        # The French fires do hold the storms of 1982 and 1990, which are small beside the largest fires.
        found = own_events(Register.from_reading(read(path, "claims")))
        assert found.added_variance < 0.2 if "commercial_fire" in path.name else found is None, path.name


def test_clusters_that_are_small_beside_one_claim_get_a_note_and_no_offer():
    content = rows()
    content["values"][0] = 2000
    shown = analysis.answer(stormy(**{"data.claims": content}), "fit")
    assert shown.finding("small_events") and not any(OUT in each.values for each in shown.offers)


def test_a_property_line_without_a_peril_gets_one_quiet_reminder():
    (reminder,) = peril_assumptions(stormy(segment="property"))
    assert (reminder.kind, reminder.tone) == ("no_peril", Tone.PLAIN) and not peril_assumptions(stormy())
    assert not peril_assumptions(with_peril(events={"rates": [0.5], "losses": [10]}).edited({"segment": "property"}))


def with_peril(**peril):
    return company({"law": "exponential", "mean": 1}, rate=10, loading=0.5, perils=[{"name": "Storm"} | peril])


@pytest.mark.parametrize(("terms", "net_year"), [({}, 12), ({"reinstatements": 0}, 24)])
def test_the_curves_have_their_closed_form_without_a_claims_file(terms, net_year):
    """Half an event of 10 a year: the 1-in-200 year has three."""
    project = with_peril(events={"rates": [0.5], "losses": [10]}, layers=[{"attachment": 4, "limit": 6} | terms])
    storm = analysis.run(project, "fit").perils["Storm"]
    assert (storm.gross.largest_event[200], storm.net.largest_event[200], storm.gross.yearly_total[2]) == (10, 4, 0)
    assert (storm.gross.yearly_total[200], storm.net.yearly_total[200]) == pytest.approx((30, net_year), rel=0.005)
    recovered = -6 * math.expm1(-0.5) if terms else 3
    assert (storm.gross.annual_loss, storm.net.annual_loss) == pytest.approx((5, 5 - recovered), rel=1e-3)
    assert len(analysis.answer(project, "fit").charts[0].layers) == 4


def test_a_table_shows_its_own_years_and_what_is_assumed_is_said():
    table = {"rates": [0.001] * 3, "losses": [5, 7, 9], "year_numbers": [4, 4, 800], "years": 1000}
    own = analysis.answer(with_peril(events=table), "fit").charts[0].layers[-1]
    assert (own.x.tolist(), own.y.tolist()) == ([1000, 500], [12, 9])
    shown = analysis.answer(with_peril(return_periods={"years": [10, 100], "losses": [1, 5]}), "fit")
    assert shown.finding("carried_on") and shown.charts[0].layers[-1].value == 100
    wide = {"rates": [0.1, 0.1], "losses": [5, 5], "deviations": [1, 9], "exposures": [10, 10]}
    assert analysis.run(with_peril(events=wide), "fit").perils["Storm"].deviations_cut == 1
    assert analysis.answer(with_peril(events=wide), "fit").finding("deviations_cut")


def test_what_is_made_up_stays_as_it_was_when_events_are_taken_out():
    whole = from_data.with_guesses_renewed(from_data.assuming(stormy(), {"reinsurance.loading": 0.0, "capital": 0.0}))
    parted = from_data.with_guesses_renewed(whole.edited(analysis.answer(whole, "fit").offers[0].values))
    assert parted.perils and parted.line.reinsurer_loading == whole.line.reinsurer_loading
    assert parted.capital > whole.capital
