"""When an analysis runs, and how a result that is not final is shown. The analysis here waits for the test."""

import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from build_scripts.screenshots import settled_page, wait_until
from core.analyses import analysis
from core.base.errors import UserError
from core.presentation.answer import Answer
from core.presentation.change import Change
from core.presentation.table import Column, Table
from gui import jobs
from gui.answers.run import State


class Gated:
    def __init__(self):
        self.started, self.open, self.estimate = [], threading.Event(), 0.0
        self.open.set()

    def run(self, project, name, task):
        self.started.append(project.capital)
        while not self.open.wait(0.005):
            task.progress(0.5)
            if name != "survival":
                task.partial(lambda: "partial")
        if project.capital == 13:
            raise UserError("Unlucky.")
        return "whole"

    def present(self, project, name, result):
        table = Table("table", "Table", "", [Column("")], [[result]])
        return Answer([], f"{result} {project.capital:g}", views=[table], offers=[Change("Offer", {"capital": 7})])


@pytest.fixture
def gated(window, kasko, monkeypatch):
    gated = Gated()
    monkeypatch.setattr(analysis, "first_result", gated.run)
    monkeypatch.setattr(analysis, "refines", lambda project, name: False)
    monkeypatch.setattr(analysis, "present", gated.present)
    monkeypatch.setattr(analysis, "estimated_seconds", lambda project, name: gated.estimate)
    window.document.open(kasko)
    settled_page(window, "survival")
    return gated


def set_capital(window, *capitals):
    for capital in capitals:
        window.document.apply(Change("Capital", {"capital": capital}))


def test_a_live_analysis_skips_to_the_latest_inputs(window, gated):
    set_capital(window, 1, 2, 3, 4)
    assert window.workspace.page.exportable() is None
    page = settled_page(window, "survival")
    assert gated.started[-1] == 4 and not {2, 3} & set(gated.started)
    assert page.summary.sentence.text() == "whole 4" and page.exportable()


def test_a_live_answer_that_lags_is_marked(window, gated):
    gated.open.clear()
    set_capital(window, 1)
    page = window.workspace.page
    wait_until(page.veil.isVisible, 10)
    assert page.badge.text() == "Out of date" and not window.commands.save_view.isEnabled()
    gated.open.set()
    wait_until(page.badge.isHidden, 10)
    assert not page.veil.isVisible() and window.commands.save_view.isEnabled()


def test_a_slow_analysis_is_marked_at_once_draws_as_it_goes_and_stops(window, gated):
    page = settled_page(window, "simulation")
    gated.open.clear()
    gated.started.clear()
    set_capital(window, 1, 2, 3)
    assert page.badge.text() == "Out of date" and page.veil.isVisible()
    wait_until(lambda: page.summary.sentence.text() == "partial 3" and window.status.bar.value() == 500, 10)
    assert gated.started == [3] and page.badge.text() == "Partial result"
    window.status.stop.click()
    assert page.badge.text() == "Stopped: partial result"
    assert page.exportable() is None and not page.summary.offers[0].isEnabled()
    gated.open.set()
    window.commands.run.trigger()
    assert settled_page(window, "simulation").summary.sentence.text() == "whole 3"
    page.summary.offers[0].click()
    assert window.document.project.capital == 7


def test_undo_brings_the_last_answer_back_without_a_run(window, gated):
    page = settled_page(window, "simulation")
    gated.started.clear()
    set_capital(window, 1)
    window.document.undo()
    assert page.exportable() and page.badge.isHidden() and gated.started == []


def test_a_page_out_of_sight_does_not_run_and_is_marked_on_return(window, gated):
    page = settled_page(window, "simulation")
    window.show_page("survival")
    set_capital(window, 1)
    assert page.run.state is State.IDLE
    window.show_page("simulation")
    assert page.badge.text() == "Out of date"


def test_a_long_run_waits_to_be_confirmed(window, gated):
    gated.estimate = 120
    gated.started.clear()
    page = settled_page(window, "simulation")
    assert page.placeholder.text.text() == "This run will take about 2 min." and gated.started == []
    window.commands.run.trigger()
    assert settled_page(window, "simulation").run.is_current
    set_capital(window, 1)
    assert "about 2 min" in settled_page(window, "simulation").badge.text() and gated.started == [350]


def test_a_refusal_takes_the_place_of_the_answer(window, gated):
    set_capital(window, 13)
    page = settled_page(window, "survival")
    assert page.placeholder.text.text() == "Unlucky." and not page.summary.isVisible()
    assert not window.commands.copy_view.isEnabled()


def test_closing_cancels_the_run(window, gated):
    gated.open.clear()
    window.show_page("simulation")
    wait_until(lambda: len(gated.started) == 2, 10)
    assert window.close()
    wait_until(lambda: not any(thread.name == "solvency-job" for thread in threading.enumerate()), 10)


def test_modal_work_gives_its_result_or_explains(window, messages):
    def refuse(task):
        raise UserError("No.")

    def wait_for_cancel(task):
        while True:
            task.progress(0.1)

    def cancel():
        if dialog := QApplication.activeModalWidget():
            dialog.reject()

    assert jobs.run_with_progress(window, "", lambda task: {"a": (1,)}) == {"a": (1,)}
    assert jobs.run_with_progress(window, "", refuse) is None and messages.shown == ["No."]
    timer = QTimer(window, interval=20, timeout=cancel)
    timer.start()
    assert jobs.run_with_progress(window, "", wait_for_cancel) is None
