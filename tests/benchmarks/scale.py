"""Cost in proportion to the lines, and each page's forecast of its own time."""

from core import examples
from core.analyses import analysis
from core.base.errors import UserError
from core.project import catalogue, storage
from tests.benchmarks.harness import QUICK, ROOT, Measurement, Timing, in_new_process, runs, seconds_of, timed

PROJECTS = ROOT.parent / "shared" / "data" / "made_up" / "projects"
FEW, MANY = "lines_5", "lines_5" if QUICK else "lines_50"
NOTICED = 1.0
"""Seconds. A wait shorter than this needs no forecast."""


def load(name):
    return storage.load(PROJECTS / f"{name}.solvency") if (PROJECTS / f"{name}.solvency").exists() else None


def answers(name, page):
    """The seconds of three answers. The code is loaded on the small company, as the large one may take minutes."""
    project = load(name)
    analysis.answer(load(FEW), page)
    return [seconds_of(lambda: analysis.answer(project, page)) for _ in range(runs(3))]


def many_lines():
    for page in ("overview", "survival", "one_year"):
        code = "from tests.benchmarks.scale import answers\nprint(answers({!r}, {!r}))"
        (few, _peak), (many, peak) = (in_new_process(code.format(name, page)) for name in (FEW, MANY))
        few, many = Timing(few), Timing(many)
        yield Measurement(f"{page}: {FEW}", few, "s")
        yield Measurement(f"{page}: {MANY}", many, "s")
        yield Measurement(f"  over {FEW}", many / few, "times", at_most=15)
        yield Measurement("  its peak memory", peak, "MB", at_most=600)


def forecast(page, name, project):
    try:
        seconds = timed(lambda: analysis.answer(project, page), 3)
    except UserError:
        yield Measurement(f"{page}: {name}", None, "refused")
        return
    estimate = analysis.estimated_seconds(project, page)
    yield Measurement(f"{page}: {name}, forecast as {estimate:.2g} s", seconds, "s")
    if max(seconds, estimate) > NOTICED:
        ratio = max(seconds, NOTICED) / max(estimate, NOTICED)
        yield Measurement("  the forecast is off by", max(ratio, 1 / ratio), "times", at_most=3)


def measure():
    for page in catalogue.ANALYSES:
        own = catalogue.settings_class(page).example
        projects = {name: examples.build(name) for name in ([own] if QUICK else [own, "three-lines"])}
        projects |= {name: load(name) for name in ([] if QUICK else [FEW]) + ["tiny_dividends"] * (page == "dividends")}
        for name, project in projects.items():
            if project:
                yield from forecast(page, name, project)
    yield from many_lines() if PROJECTS.is_dir() else [Measurement("Many lines", None, "no shared data")]
