"""Holdings, curves and events on their way from a file into a project."""

import pytest

from core import examples
from core.base.errors import UserError
from core.building.balance import dated_by, with_curve, with_events, with_holdings
from core.data.balance import asset_words, events, holdings
from core.data.balance.choices import AUTOMATIC
from core.data.balance.curves import read_curve
from core.data.choices import OpenChoice
from core.project import balance_sheet, perils, storage

HOLDINGS = "Name;Type;Rating;Maturity;Yield;Value\nGrid;Bond;Baa1;31.12.2029;4%;700\nBank;Cash;;;;300\n"
CURVE = "Term,Rate\n1,2.1\n5,2.3"


def test_holdings_replace_the_assets_and_keep_the_rest_of_the_sheet(kasko):
    with pytest.raises(OpenChoice, match="valued"):
        with_holdings(kasko, holdings.read_holdings(HOLDINGS))
    with pytest.raises(UserError, match="assets first"):
        with_curve(kasko, read_curve(CURVE))
    project = with_holdings(
        kasko.edited({"valuation_date": "2025-12-31"}), holdings.read_holdings("Cash;9\nPayables;4")
    )
    project = with_curve(project, read_curve(CURVE)).edited({"capital": 77})
    project = with_holdings(project, holdings.read_holdings(HOLDINGS, dated_by(project, AUTOMATIC)))
    sheet = project.balance_sheet
    bond = {"name": "Grid", "kind": "bond", "value": 700, "duration": 4, "rating": "BBB", "yield": 0.04}
    assert dict(sheet.assets[0]) == bond | {"issuer": "", "currency": ""} and len(sheet.assets) == 2
    assert (sheet.other_liabilities, sheet.curve.rates, sheet.own_funds, project.capital) == (
        4,
        (0.021, 0.023),
        None,
        0,
    )
    assert storage.loads(storage.dumps(project).encode()) == project


def test_new_events_keep_the_perils_line_and_cover():
    project = examples.build("three-lines").edited({"perils": []})
    first, later = (events.read_events(f"Period,Weight,Loss\n3,0.01,{loss}\n9,0.01,200") for loss in (500, 900))
    line, layers = project.lines[1].name, [{"attachment": 100, "limit": 300, "premium": 9}]
    project = with_events(project, first, line.upper(), "Storm").edited({"perils.0.layers": layers})
    project = with_events(with_events(project, first, name="Flood"), later, name="Storm")
    storm = project.perils[0]
    assert (storm.line, storm.layers[0].limit, storm.events.years, len(project.perils)) == (line, 300, 100, 2)
    assert storm.stream.rate * storm.stream.law.mean == pytest.approx(later.annual_loss) == 11
    assert storage.loads(storage.dumps(project).encode()) == project
    with pytest.raises(UserError, match="no line"):
        with_events(project, first, "Space")


def test_the_readers_and_the_project_agree_on_kinds_and_limits():
    assert list(asset_words.KINDS) == list(balance_sheet.ASSET_KINDS)
    assert (holdings.MOST_HOLDINGS, events.MOST_EVENTS) == (balance_sheet.MOST_ASSETS, perils.MOST_EVENTS)
