from dataclasses import replace

from core.analyses.dividends import charts, headline, residuals, tables
from core.analyses.dividends.analysis import Dividends
from core.analyses.dividends.findings import findings
from core.analyses.dividends.settings import KEY, Settings
from core.base import formatting
from core.base.i18n import _
from core.narrative.ruin_wording import error_bound, solver_accuracy
from core.presentation.answer import Answer
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project.model import Project


def present(project: Project, result: Dividends) -> Answer:
    settings, fit = project.settings(Settings), result.model.fit
    error = max(each.ruin_error for each in result.outcomes)
    method = _(
        "Ruin and expected dividends follow the recurrent integral relations, solved on three meshes and "
        "extrapolated; the error of a probability is under {error}. The infinite horizon is their fixed point. "
        "{paths} simulated paths with seed {seed} check them. Dividends are not discounted."
    )
    if result.any_moment:
        method += " " + _(
            "Ruin counts at any moment, while dividends are paid and after they stop. With none it is that of "
            "the Survival page, and each dividend adds what it takes from survival there."
        )
    return Answer(
        figures=headline.figures(project, result),
        sentence=headline.sentence(project, result),
        findings=findings(project, result),
        views=[
            charts.trade_off(project, result),
            *_tab(_("Strategies"), tables.strategies(project, result), charts.rules(project, result)),
            *_tab(_("Maps"), *charts.maps(project, result), charts.plane(project, result)),
            charts.long_run(project, result),
            *_tab(_("Simulation"), charts.paths(project, result), _aside(tables.capitals(project, result))),
            *_tab(
                _("Model"), tables.model(project, result), *map(_aside, residuals.charts(project, fit) if fit else [])
            ),
        ],
        method=method.format(error=error_bound(error), paths=formatting.count(settings.paths), seed=settings.seed),
        accuracy=solver_accuracy(error),
        offers=_offers(project, result),
    )


def _tab(name: str, *views: Chart | Table) -> list[Chart | Table]:
    return [replace(view, group=name) for view in views]


def _aside(view: Chart | Table) -> Chart | Table:
    return replace(view, appendix=True)


def _offers(project: Project, result: Dividends) -> list[Change]:
    settings, offers = project.settings(Settings), []
    if result.payable_now and "capital" not in project.placeholders:
        offers.append(
            Change(_("Pay the dividend out of the capital"), {"capital": project.capital - result.payable_now})
        )
    if settings.noise_from_company and settings.rules == "paper":
        offers.append(Change(_("Use the company's rules"), {f"{KEY}.rules": "company"}))
    if result.model.law == "normal" and result.under_other_law and result.model.mean.source == "company":
        offers.append(Change(_("Use the claims' own law"), {f"{KEY}.noise": {"law": "automatic"}}))
    if settings.history is not None:
        latest = float(settings.history.values.array[-1])
        if latest >= 0 and latest != project.capital:
            offers.append(Change(_("Start from the history's last capital"), {"capital": latest}))
    return offers
