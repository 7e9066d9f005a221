from dataclasses import dataclass, field, replace

from core.analyses.reinsurance import advice, covers, frontier, quotes
from core.analyses.reinsurance.candidates import candidates
from core.analyses.reinsurance.covers import PastYear, Priced, QuotaShare
from core.analyses.reinsurance.frontier import Point
from core.analyses.reinsurance.places import line_at, prices_at, stripped, treaties_of
from core.analyses.reinsurance.programmes import ProgrammeResult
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
    """Of all lines in order; a line's retention follows its layers. Then those of the perils."""
    stop_losses: tuple[Priced, ...]
    quota_shares: tuple[QuotaShare, ...]
    past_years: dict[str, tuple[PastYear, ...]]
    line: str
    """The one that the frontier is for."""
    appraisals: tuple[Appraisal, ...]
    """Of each line's layers, retention and stop loss, in that order, and then of the perils' layers."""
    quoted_loading: float | None
    """That of the quotes for `line`."""
    frontier: tuple[Point, ...] = ()
    company_advice: ProgrammeResult | None = None
    """For all lines and perils together. None where no programme that was tried is safe."""
    advised_covers: tuple[Appraisal, ...] = ()
    """Its new layers."""
    advice: ProgrammeResult | None = None
    """The same, but for `line` alone in a company with neither perils nor a target ratio."""
    advised_cover: Appraisal | None = None
    """Its new layer for `line`."""
    searching: bool = field(default=True, metadata=INTERNAL)


def run(project: Project, task: Task) -> Review:
    settings = project.settings(Settings)
    index, review = settings.line_in(project), _review(project, settings, task.part(0, 0.15))
    programmes, current = candidates(project, index, review.net.year), review.net
    points: list[Point] = []
    for point in frontier.search(project, index, programmes, task):
        points.append(point)
        task.progress(0.15 + 0.5 * len(points) / len(programmes))
        task.partial(lambda: replace(review, frontier=frontier.marked(points)))
    found = frontier.marked(points)
    best, floor = advice.for_company(project, index, found, current, task)
    task.progress(0.9)

    def new_layers(advised: ProgrammeResult | None) -> tuple[Appraisal, ...]:
        return tuple(quotes.of_advice(project, advised, current, floor, task)) if advised else ()

    layers = new_layers(best)
    review = replace(review, frontier=found, company_advice=best, advised_covers=layers, searching=False)
    if project.has_several_lines and not project.perils and project.ratio_target is None:
        best = advice.for_line(project, index, found, current, None, task)
        layers = new_layers(best)
    return replace(review, advice=best, advised_cover=next((each for each in layers if each.place == index), None))


def _review(project: Project, settings: Settings, task: Task) -> Review:
    wanted = [
        {},
        dict(enumerate(map(stripped, treaties_of(project)))),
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
        )
        + tuple(
            covers.priced(project.lines[line_at(project, place)], *pair, peril.name)
            for place, peril in enumerate(project.perils, len(project.lines))
            for pair in zip(peril.layers, prices_at(project, place, net.year.prices), strict=True)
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
        quoted_loading=quotes.quoted_loading(project, net.year, settings.line_in(project)),
    )
