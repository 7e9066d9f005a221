from dataclasses import dataclass, field, replace

from core.analyses.reinsurance import covers, frontier, quotes
from core.analyses.reinsurance.covers import PastYear, Priced, QuotaShare
from core.analyses.reinsurance.frontier import Point
from core.analyses.reinsurance.programmes import ProgrammeResult, stripped
from core.analyses.reinsurance.quotes import Appraisal
from core.analyses.reinsurance.settings import Settings
from core.base.results import INTERNAL
from core.base.task import Task
from core.project.model import Project


@dataclass(frozen=True)
class Review:
    profit_given_up: float
    capital_saved: float
    price_of_capital: float
    """The first over the second; NaN where no capital is saved."""
    gross: ProgrammeResult
    net: ProgrammeResult
    programmes: dict[str, ProgrammeResult]
    layers: tuple[Priced, ...]
    """Of all lines in order; a line's retention follows its layers."""
    stop_losses: tuple[Priced, ...]
    quota_shares: tuple[QuotaShare, ...]
    past_years: dict[str, tuple[PastYear, ...]]
    line: str
    """The one that the frontier is for."""
    appraisals: tuple[Appraisal, ...]
    """Of each line's layers, retention and stop loss, in that order."""
    quoted_loading: float | None
    """That of the quotes for `line`."""
    frontier: tuple[Point, ...] = ()
    advice: ProgrammeResult | None = None
    """None where no programme that was tried is safe."""
    advised_cover: Appraisal | None = None
    searching: bool = field(default=True, metadata=INTERNAL)


def run(project: Project, task: Task) -> Review:
    settings = project.settings(Settings)
    index, review = settings.line_in(project), _review(project, settings, task.part(0, 0.2))
    programmes = frontier.candidates(project, index, settings.largest_ceded_share, review.net.year)
    points: list[Point] = []
    for point in frontier.search(project, index, programmes, task):
        points.append(point)
        task.progress(0.2 + 0.7 * len(points) / len(programmes))
        task.partial(lambda: replace(review, frontier=frontier.marked(points)))
    found = frontier.marked(points)
    advice = frontier.advised(project, index, found, review.net, settings.cost_of_capital, task)
    cover = quotes.of_advice(project, advice, review.net, task) if advice else None
    return replace(review, frontier=found, advice=advice, advised_cover=cover, searching=False)


def _review(project: Project, settings: Settings, task: Task) -> Review:
    wanted = [
        {},
        {index: stripped(line.reinsurance) for index, line in enumerate(project.lines)},
        *(each.treaties(project) for each in settings.programmes),
    ]
    outcomes = []
    for treaties in wanted:
        outcomes.append(ProgrammeResult.of(project, treaties, task))
        task.progress(len(outcomes) / len(wanted))
    net, gross, *named = outcomes
    lines = list(zip(project.lines, net.year.book.lines, net.year.prices, strict=True))
    return Review(
        profit_given_up=gross.expected_profit - net.expected_profit,
        capital_saved=net.capital_saved(gross),
        price_of_capital=net.price_of_capital(gross),
        gross=gross,
        net=net,
        programmes={each.name: outcome for each, outcome in zip(settings.programmes, named, strict=True)},
        layers=tuple(
            covers.priced(line, *pair)
            for line, _risk, prices in lines
            for pair in zip(line.reinsurance.tower, prices.layers, strict=True)
        ),
        stop_losses=tuple(
            covers.priced(line, line.reinsurance.stop_loss, prices.stop_loss)
            for line, _risk, prices in lines
            if line.reinsurance.stop_loss and prices.stop_loss
        ),
        quota_shares=tuple(covers.quota_share(line, prices) for line, risk, prices in lines if risk.retained_share < 1),
        past_years={each[0].title: covers.past_years(*each) for each in lines},
        line=project.lines[settings.line_in(project)].title,
        appraisals=quotes.of_current(project, net, task),
        quoted_loading=quotes.quoted_loading(project, net, settings.line_in(project)),
    )
