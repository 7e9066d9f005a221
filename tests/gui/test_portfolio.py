import pytest

import resources
from core import examples
from core.analyses.jump_market.settings import Settings as JumpSettings
from core.analyses.portfolio.settings import Settings
from core.data.series.reader import read
from gui.document import Document
from gui.pages import jump_market, portfolio
from gui.pages.portfolio_dialogs import AssetsDialog, WeightsDialog


@pytest.fixture
def document():
    return Document(examples.build("portfolio"))


@pytest.fixture
def tools(qtbot, document):
    widget = portfolio.tools(document)
    qtbot.addWidget(widget)
    widget.show()
    return widget


def test_a_file_that_does_not_fit_is_refused_and_the_others_are_added(tools, document, messages, monkeypatch, tmp_path):
    (tmp_path / "old.csv").write_text("date,close\n1990-01-01,10.5\n1990-01-02,10.2\n1990-01-03,11.3\n")
    rows = (resources.FOLDER / "examples" / "prices_made_up.csv").read_text().splitlines()[1:]
    (tmp_path / "Mining.csv").write_text("date,close\n" + "\n".join(row.rsplit(",", 2)[0] for row in rows))
    monkeypatch.setattr(portfolio, "ask_readings", lambda _parent, path, kind: [read(path, kind)])
    tools.add_files([tmp_path / "old.csv", tmp_path / "Mining.csv"])
    assert messages.shown == ["“old” shares fewer than three dates with the other assets."]
    assert tools.summary.text() == "Bond fund, Utilities, Mining, Mining (2)"


def test_weights_are_refused_until_they_add_up(tools, document):
    dialog = WeightsDialog(tools, document)
    dialog.grid.item(0, 0).setText("40,5")
    dialog.accept()
    assert "stage 1 must add up" in dialog.problem.text() and not document.modified
    dialog.grid.item(0, 1).setText("9.5")
    dialog.copy_button.click()
    dialog.accept()
    assert document.project.settings(Settings).weights == ((0.405, 0.095, 0.25, 0.25),) * 6
    tools.search_button.click()
    assert document.project.settings(Settings).weights is None and not tools.search_button.isVisible()


def test_assets_are_renamed_limited_and_removed_in_one_step(tools, document):
    dialog = AssetsDialog(tools, document)
    dialog.grid.item(3, 0).setText("<b>x</b> & y")
    dialog.grid.item(3, 2).setText("20")
    dialog.grid.setCurrentCell(1, 0)
    dialog.remove_button.click()
    dialog.accept()
    settings = document.project.settings(Settings)
    assert settings.risky_names == ["Utilities", "<b>x</b> & y"] and settings.limits[2] == (0, 0.2)
    document.undo()
    assert not document.modified


def test_typed_premiums_start_from_the_estimate(qtbot, kasko):
    document = Document(kasko)
    button = jump_market.tools(document)
    qtbot.addWidget(button)
    button.click()
    premiums = document.project.settings(JumpSettings).premiums
    assert premiums.rate * premiums.size.distribution.mean == pytest.approx(kasko.premium_rate)
    button.click()
    assert document.project.settings(JumpSettings).premiums is None
