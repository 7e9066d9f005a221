from core import examples
from core.analyses import analysis
from tests.benchmarks.harness import Measurement, timed


def measure():
    paper, company = examples.build("dividends"), examples.build("kasko")
    seconds = timed(lambda: analysis.answer(paper, "dividends"))
    yield Measurement("The paper's whole comparison of dividend strategies", seconds, "s", at_most=1)
    seconds = timed(lambda: analysis.answer(company, "dividends"), repeats=3)
    yield Measurement("Dividends of a company of one line", seconds, "s")
    lines = examples.build("three-lines")
    seconds = timed(lambda: analysis.answer(lines, "dividends"), repeats=3)
    yield Measurement("Dividends of three lines with layers and reserves", seconds, "s")
