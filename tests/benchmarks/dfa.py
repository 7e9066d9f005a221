from core import examples
from core.analyses import analysis
from tests.benchmarks.harness import Measurement, peak_megabytes, timed

MILLION = """
from core.analyses import analysis
from core import examples
plan = {{"analyses.dfa.paths": 1_000_000, "analyses.dfa.horizon": {months}}}
analysis.answer(examples.build("dfa-2006").edited(plan), "dfa")
"""


def measure():
    project, company = examples.build("dfa-2006"), examples.build("kasko")
    seconds = timed(lambda: analysis.answer(project, "dfa"))
    yield Measurement("Business plan: 10,000 scenarios with all three studies", seconds, "s", at_most=1)
    seconds = timed(lambda: analysis.answer(company, "dfa"))
    yield Measurement("The same from a company's 1,400 single claims a year", seconds, "s", at_most=1)
    lines = examples.build("three-lines")
    seconds = timed(lambda: analysis.answer(lines, "dfa"))
    yield Measurement("The same from three lines with layers and reserves", seconds, "s", at_most=1)
    million = project.edited({"analyses.dfa.paths": 1_000_000})
    yield Measurement("A million scenarios", timed(lambda: analysis.answer(million, "dfa"), repeats=3), "s")
    for months in (12, 60):
        peak = peak_megabytes(MILLION.format(months=months))
        yield Measurement(f"A million scenarios of {months} months, peak memory", peak, "MB", at_most=1000)
