import time

from core.analyses import analysis
from core.base.task import Task
from core.project.model import Project
from tests.benchmarks.harness import Measurement, peak_megabytes
from tests.companies import three_lines


def many_lines(count):
    def line(at):
        claims = {"rate": 100 + at, "variation": 0.1, "size": {"law": "lognormal", "mu": 7 + at / 100, "sigma": 1.2}}
        layers = [{"attachment": 10_000, "limit": 10_000}]
        return {"name": f"L{at}", "claims": claims, "premium": {"loading": 0.2}, "reinsurance": {"layers": layers}}

    return Project.from_dict({"capital": 1e5 * count, "common_variation": 0.05, "lines": list(map(line, range(count)))})


def seconds(project):
    """Of processor time: to the verdict, and to the whole page. Each company is new to the caches."""
    started, stages = time.process_time(), []
    analysis.answer(project, "overview", Task(on_partial=lambda _so_far: stages.append(time.process_time())))
    return stages[0] - started, time.process_time() - started


def measure():
    seconds(three_lines())
    (_first, few), (verdict, many) = seconds(many_lines(5)), seconds(many_lines(50))
    yield Measurement("Overview of 50 lines: the verdict", verdict, "s")
    yield Measurement("Overview of 50 lines: the whole page", many, "s")
    yield Measurement("The same, over that of 5 lines", many / few, "times", 15)
    code = "from tests.benchmarks.overview import *\nseconds(many_lines(50))\n"
    yield Measurement("Overview of 50 lines: memory", peak_megabytes(code), "MB", 600)
