"""One chart, or every chart of the chosen analyses, drawn with the user's options."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from core.base.files import exists, write_atomically
from core.base.task import Task
from core.presentation.chart import Chart
from core.project.model import Project
from core.report.assumptions import parameter_line
from core.report.choice import chosen_analyses, outcomes_of, refusals
from core.report.paper import ChartOptions
from core.report.text import file_stem


@dataclass(frozen=True)
class Drawing:
    """A chart with where it came from, for its line of parameters."""

    chart: Chart
    project: Project
    analysis: str

    def content(self, options: ChartOptions) -> bytes:
        # Imported on use, since the window loads this module before it shows.
        from core.report.figures import render

        line = parameter_line(self.project, self.analysis) if options.parameters else ""
        return render(
            self.chart, options.file_format, options.paper, title=options.title, note=options.note, parameters=line
        )


@dataclass(frozen=True)
class ChartFiles:
    contents: dict[str, bytes]
    """By file name."""
    left_out: list[str]

    def already_in(self, folder: Path) -> list[str]:
        return [name for name in self.contents if exists(folder / name)]

    def write(self, folder: Path, task: Task) -> int:
        for place, (name, content) in enumerate(self.contents.items()):
            task.progress(place / len(self.contents))
            write_atomically(folder / name, content)
        return len(self.contents)


def _file_name(analysis: str, key: str, file_format: str) -> str:
    return f"{file_stem(analysis if key == analysis else f'{analysis}-{key}')}.{file_format}"


def draw_all_charts(project: Project, analyses: Iterable[str] | None, options: ChartOptions, task: Task) -> ChartFiles:
    """The charts of these analyses as the contents of files, none of which is written yet."""
    options.paper.check(options.file_format)
    outcomes = outcomes_of(project, chosen_analyses(project, analyses), task.part(0, 0.5))
    charts = [(each, chart) for each in outcomes if each.answer for chart in each.answer.charts]
    numbers = {line.name: number for number, line in enumerate(project.lines, start=1)}
    contents = {}
    for place, (outcome, chart) in enumerate(charts):
        task.progress(0.5 + 0.5 * place / len(charts))
        # By its number too, since two names can make the same file name.
        key = f"{chart.key}-{numbers[outcome.line]}-{outcome.line}" if outcome.line else chart.key
        drawing = Drawing(chart, project, outcome.name)
        contents[_file_name(outcome.name, key, options.file_format)] = drawing.content(options)
    return ChartFiles(contents, refusals(outcomes))
