"""Catastrophe tables as modellers deliver them."""

import numpy as np
import pytest

from core.base.errors import UserError
from core.data.balance import events
from core.data.balance.choices import ADD, APART, BalanceChoices
from core.data.balance.events import read_events
from core.data.choices import Choices, OpenChoice


def read(text, **choices):
    return read_events(text, BalanceChoices(Choices(**choices)))


@pytest.mark.parametrize(
    "text",
    [
        "EventId,Rate,Loss\n7,0.02,300\n9,1e-3,5000\n11,0,90\n12,0.5,0",
        "Событие;Годовая частота;Средний убыток\n7;0,02;300\n9;0,001;5 000\nИтого;0,021;5 300",
        "rate\tloss\n2%\t300\n0.1%\t5000",
        "Event,Name,Magnitude,Frequency,Property,Motor\n7,Anna,6.1,0.02,200,100\n9,Bob,7.5,0.001,5000,",
        "Event,Rate,Property,Motor,Total\n7,0.02,200,100,300\n9,0.001,4000,1000,5000",
        "EventId,Year,Rate,Return period,Mean loss,Max loss\n7,1990,0.02,50,300,900\n9,1999,0.001,1000,5000,9000",
    ],
)
def test_layouts_of_one_event_loss_table(text):
    table = read(text)
    assert (table.rates.tolist(), table.losses.tolist(), table.years) == ([0.02, 0.001], [300, 5000], None)
    assert table.annual_loss == pytest.approx(11)


@pytest.mark.parametrize("header", ["id,rate,mean,sdevi,sdevc,exp", "EVENTID,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE"])
def test_deviations_add_and_money_scales_alike(header):
    table = read(f"{header}\n1,0.1,500,50,20,9000\n2,0.2,300,400,100,400", scale=10)
    assert (table.deviations.tolist(), table.exposures.tolist()) == ([700, 5000], [90_000, 4000])
    assert table.annual_loss == pytest.approx(1100) and "will be cut: 1" in table.account.notes[-1]


def test_deviations_without_exposure_are_not_dropped_in_silence():
    table = read("Event,Rate,Mean,Standard deviation\n1,0.1,500,50\n2,0.2,300,40")
    assert table.deviations is None and "too light" in table.account.warnings[0]


@pytest.mark.parametrize(("weight", "years"), [("0.001000", 1000), ("0.000033", 30_000), ("0.0000008", 1_250_000)])
def test_the_weights_give_the_number_of_years(weight, years):
    table = read(f"Period,PeriodWeight,EventId,Year,Loss\n2,{weight},5,1,70\n2,{weight},6,1,30\n9,{weight},5,1,50")
    assert (table.years, table.year_numbers.tolist()) == (years, [2, 2, 9])
    assert table.annual_loss == pytest.approx(150 / years)


def test_unequal_weights_are_the_rates():
    table = read("Period,PeriodWeight,EventId,Loss\n1,0.1,5,70\n2,0.3,6,30")
    assert (table.annual_loss, table.years) == (pytest.approx(16), None)


PARTS = "Event,Region,Rate,Loss\n1,North,0.1,50\n1,South,0.1,30\n2,North,0.2,10"
ORD = "EventId,SummaryId,SampleType,EventRate,ChanceOfLoss,MeanLoss,SDLoss,MaxLoss,FootprintExposure\n"
OLD_OASIS = "type,summary_id,period_no,event_id,mean,standard_deviation,exposure_value,occ_year,occ_month,occ_day\n"


@pytest.mark.parametrize(
    ("text", "answers", "losses", "annual"),
    [
        ("Year,Event,Loss\n3,1,50\n3,2,30\n97,1,20", {"simulated_years": "100"}, [50, 30, 20], 1),
        ("Year,Loss\n1990,50\n2019,10", {"simulated_years": "30"}, [50, 10], 2),
        ("Event,Loss\n1,50\n2,30", {"simulated_years": "40"}, [50, 30], 2),
        ("Event,Probability,Loss\n1,0.1,50\n2,0.2,30", {"column:rate": "Probability"}, [50, 30], 11),
        ("Event,Rate,Gross loss,Net loss\n1,0.1,50,9\n2,0.2,30,9", {"value_column": "Gross loss"}, [50, 30], 11),
        ("Event,Rate,GroundUpLoss,GrossLoss\n1,0.1,70,50\n2,0.2,90,30", {"value_column": "GrossLoss"}, [50, 30], 11),
        ("Event,Rate,Loss,Trended loss\n1,0.1,50,55\n2,0.2,30,33", {"value_column": "Loss"}, [50, 30], 11),
        (PARTS, {"filter:Region": ADD}, [10, 80], 10),
        (PARTS, {"filter:Region": APART}, [10, 30, 50], 10),
        (PARTS, {"filter:Region": "South"}, [30], 3),
        (ORD + "1,1,1,0.1,0,50,0,90,99\n1,1,2,0.1,1,60,5,90,99", {"filter:SampleType": "2"}, [60], 6),
        (ORD + "1,1,2,0.1,1,50,0,90,99\n2,2,2,0.1,1,60,5,90,99", {"filter:SummaryId": "1"}, [50], 5),
        (
            OLD_OASIS + "1,1,2,2,50,0,99,2,1,1\n2,1,2,2,60,5,99,2,1,1",
            {"simulated_years": "10", "filter:type": "2"},
            [60],
            6,
        ),
    ],
)
def test_what_is_in_doubt_is_asked_and_never_summed(text, answers, losses, annual):
    choices = BalanceChoices()
    for choice, answer in answers.items():
        with pytest.raises(OpenChoice) as raised:
            read_events(text, choices)
        assert raised.value.choice == choice
        choices = choices.answered(choice, answer)
    table = read_events(text, BalanceChoices.from_json(choices.as_json()))
    assert (sorted(table.losses), table.annual_loss) == (sorted(losses), pytest.approx(annual))


def test_the_order_of_rows_does_not_matter():
    random = np.random.default_rng(3)
    rates, losses = random.uniform(0, 0.01, 3000).tolist(), random.lognormal(12, 2, 3000).tolist()
    lines = [f"{n},{rate!r},{loss!r}" for n, (rate, loss) in enumerate(zip(rates, losses, strict=True))]
    for order in (lines, random.permutation(lines), [*lines, "3000,0.5,n/a"]):
        assert read("id,rate,loss\n" + "\n".join(order)).annual_loss == pytest.approx(np.dot(rates, losses))


@pytest.mark.parametrize(
    ("text", "choices", "cause"),
    [
        ("Return period,Loss\n100,12\n200,18", {}, "return periods"),
        ("SummaryId,EPCalc,EPType,ReturnPeriod,Loss\n1,1,1,100,12\n1,1,1,50,8", {}, "return periods"),
        ("Event,Rate,Loss\n1,0.1,5\n2,,7\n3,0.2,9", {}, "Row 3: .* rate is missing"),
        ("Event,Rate,Loss\n1,0.1,5\n2,0.1,-7", {}, "Row 3: .* negative"),
        ("Event,Rate,Loss\n1,0.1,5\n2,0.2,7", {"simulated_years": 10}, "rates of their own"),
        ("Year,Loss\n1,5\n700,7", {"simulated_years": 100}, "between 700"),
        ("Event,Rate,Loss\n1,0.1,0", {}, "No event"),
        ("Event,Rate,Loss\n" + "".join(f"{n},0.1,5\n" for n in range(6)), {}, "limit is 5"),
    ],
)
def test_refusals(text, choices, cause, monkeypatch):
    monkeypatch.setattr(events, "MOST_EVENTS", 5)
    with pytest.raises(UserError, match=cause):
        read(text, **choices)
