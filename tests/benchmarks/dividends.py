from core import examples
from core.analyses import analysis
from tests.benchmarks.harness import Measurement, best_seconds


def measure():
    paper, company = examples.build("dividends"), examples.build("kasko")
    seconds = best_seconds(lambda: analysis.answer(paper, "dividends"))
    yield Measurement("The paper's whole comparison of dividend strategies", seconds, "s", at_most=1)
    seconds = best_seconds(lambda: analysis.answer(company, "dividends"), repeats=2)
    yield Measurement("Dividends from the company model, with the check for skewed claims", seconds, "s")
