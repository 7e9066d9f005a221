from core import examples
from core.analyses import analysis
from core.report.choice import REPORT_FORMATS
from core.report.figures import render
from core.report.paper import CHART_FORMATS
from core.report.report import build_report
from tests.benchmarks.harness import Measurement, timed


def measure():
    project = examples.build("kasko")
    chart = analysis.answer(project, "survival").charts[0]
    for kind in CHART_FORMATS:
        seconds = timed(lambda kind=kind: render(chart, kind))
        yield Measurement(f"Survival chart as {kind.upper()}, 16 × 10 cm at 300 dpi", 1000 * seconds, "ms")
    for kind in REPORT_FORMATS:
        seconds = timed(lambda kind=kind: build_report(project, kind), repeats=2)
        yield Measurement(f"Usual report of the KASKO example as .{kind}", seconds, "s")
