"""The Strategy page's answer."""

from collections.abc import Iterator

from core.analyses.shared import wording
from core.analyses.shared.crossing_views import equilibrium_sentence
from core.analyses.strategy import charts
from core.analyses.strategy.analysis import Strategy
from core.analyses.strategy.outcome import Outcome
from core.analyses.strategy.settings import Settings
from core.analyses.strategy.table import ways_table
from core.base import formatting
from core.base.i18n import _
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import SMALLEST_RUIN
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project.fields import per_time
from core.project.model import Project


def present(project: Project, result: Strategy) -> Answer:
    first_map, *other_maps = charts.maps(project, result)
    views: list[Chart | Table] = [
        first_map,
        ways_table(project, result),
        charts.advice_chart(project, result),
        *other_maps,
    ]
    now = _survival_figure(_("Survival now"), result.current)
    assumptions = assumption_findings(project, reinsured=True, invested=True)
    safest = result.safest
    if safest is None:
        return Answer([now], _("Searching for the safest strategy…"), assumptions, views)
    findings = [
        *(Finding(text, Tone.WARNING) for text in _warnings(project, result, safest)),
        *assumptions,
        *map(Finding, _remarks(project, result, safest)),
    ]
    offers = [Change(_("Apply the safest mix"), safest.changes)] if safest.ruin < 1 else []
    if result.advice.outcome.meets_target:
        offers.append(Change(_("Apply one asset and the least quota share"), result.advice.outcome.changes))
    error = max(each.error for each in (safest, result.current, result.advice.outcome, *result.ways.values()))
    method = _(
        "The probability of ruin is tabulated over the shares, and the simplex method descends from the lowest dips "
        "of its logarithm. Each strategy in the table is then solved again in full."
    )
    figures = [now, *_safest_figures(project, result, safest)]
    methods = f"{method} {wording.solver_method(error)}"
    return Answer(
        figures, _sentence(project, result, safest), findings, views, methods, wording.solver_accuracy(error), offers
    )


def _survival(reached: Outcome) -> str:
    return wording.survival_text(reached.ruin, reached.error, exact=reached.exact)


def _survival_figure(label: str, reached: Outcome) -> Figure:
    detail = _("ruin: {ruin}").format(ruin=wording.ruin_text(reached.ruin, reached.error, exact=reached.exact))
    return Figure(label, _survival(reached), detail, Tone.GOOD if reached.meets_target else Tone.BAD)


def _share(share: float) -> str:
    """The optimum is flat, so a tenth of a percent is as far as its place is known."""
    return formatting.percent(round(share, 3) if 0.001 <= share <= 0.999 else share)


def _safest_figures(project: Project, result: Strategy, safest: Outcome) -> list[Figure]:
    figures = [_survival_figure(_("Highest survival"), safest)]
    if safest.ruin < 1:
        retention = ""
        if result.retention is not None:
            retention = _("retention {amount}").format(amount=formatting.money(result.retention, project.currency))
        figures.append(Figure(_("Safest risky share"), _share(result.risky_share), _("the rest riskless")))
        figures.append(Figure(_("Safest ceded share"), _share(result.ceded_share), retention))
    return figures


def _sentence(project: Project, result: Strategy, safest: Outcome) -> str:
    if safest.ruin == 1:
        return _("Ruin is certain with every mix of investment and reinsurance within your limits.")
    if safest.meets_target:
        text = _("Holding {risky} in the risky asset and ceding {ceded} is safest, and meets the {target} target.")
    else:
        text = _("Holding {risky} in the risky asset and ceding {ceded} is safest, but misses the {target} target.")
    shares = {"risky": _share(result.risky_share), "ceded": _share(result.ceded_share)}
    if project.settings(Settings).search_retention and result.retention is not None:
        text += " " + _("This is with a retention of {amount} per claim.")
    amount = formatting.money(result.retention or 0.0, project.currency)
    return text.format(target=formatting.percent(project.target), amount=amount, **shares)


def _warnings(project: Project, result: Strategy, safest: Outcome) -> Iterator[str]:
    if text := wording.certain_ruin_sentence(RiskProcess.of(project), project):
        yield _("{curves}. {sentence}").format(curves=_("As now"), sentence=text)
    settings = project.settings(Settings)
    if project.reinsurer_loading <= project.loading and project.loading >= 0 and settings.largest_ceded_share:
        yield wording.cheap_reinsurance_text()
    if safest.ruin < 1 and safest.expected_profit < 0:
        yield _("The safest mix is expected to lose money.")


def _remarks(project: Project, result: Strategy, safest: Outcome) -> Iterator[str]:
    yield f"{equilibrium_sentence(project, result.equilibrium)} {_advice(project, result)}"
    cost = result.current.expected_profit - safest.expected_profit
    if safest.ruin < 1 and cost > 0:
        text = _(
            "The safest mix gives up {cost} {per} of expected profit. “Ways to the target” shows the alternatives."
        )
        yield text.format(cost=formatting.money(cost, project.currency), per=per_time(project.time_unit))
    settings = project.settings(Settings)
    shares = (result.risky_share, settings.largest_risky_share), (result.ceded_share, settings.largest_ceded_share)
    lowest = settings.lowest_retention or project.required_claims().size.distribution.mean
    held_back = settings.search_retention and result.retention is not None and result.retention <= 1.001 * lowest
    if safest.ruin < 1 and (held_back or any(0 < share == limit < 1 for share, limit in shares)):
        yield _("The safest mix lies at one of your limits; a wider limit may give a safer one.")
    if safest.ruin <= SMALLEST_RUIN and not safest.exact:
        text = _("Many mixes make ruin rarer than {ruin}, where they cannot be told apart. This is one of them.")
        yield text.format(ruin=formatting.scientific(SMALLEST_RUIN))


def _advice(project: Project, result: Strategy) -> str:
    advice = result.advice
    if advice.asset == "riskless":
        choice = _("Of the two, choose the riskless asset for a capital of {capital}.")
    elif advice.risky_share < 1:
        choice = _("Of the two, choose the risky asset for a capital of {capital}, up to your limit of {limit}.")
    else:
        choice = _("Of the two, choose the risky asset for a capital of {capital}.")
    if not advice.outcome.meets_target:
        then = _("No quota share then meets the target; the best gives {survival}.")
    elif advice.ceded_share:
        then = _("Ceding {ceded} is then the least that meets the target.")
    else:
        then = _("The target is then met without a quota share.")
    return f"{choice} {then}".format(
        capital=formatting.money(project.capital, project.currency),
        limit=formatting.percent(advice.risky_share),
        survival=_survival(advice.outcome),
        ceded=formatting.percent(advice.ceded_share),
    )
