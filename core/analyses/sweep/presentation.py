"""The What if page's answer."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from core.analyses.sweep import tables, tornado_views
from core.analyses.sweep.analysis import Curve, Sweep
from core.analyses.sweep.charts import sweep_charts
from core.analyses.sweep.labels import Labelled, stretches_text
from core.analyses.sweep.points import Point, Value
from core.base import formatting
from core.base.i18n import N_, _
from core.engines.solver import SMALLEST_RUIN, CertainRuin
from core.narrative import ruin_wording
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project.model import Project
from core.project.spelling import split_line_key
from core.sensitivity.variables import CEDED, LOADING, RETAINED, RETENTION, RISKY

_CERTAIN_RUIN = {
    CertainRuin.VOLATILITY: N_(
        "Volatility outweighs the return and makes ruin certain where “{parameter}” is {range}."
    ),
    CertainRuin.PREMIUM: N_(
        "The net premium does not cover the claims, so ruin is certain, where “{parameter}” is {range}."
    ),
    CertainRuin.NEGATIVE_RETURN: N_("The investments lose money, so ruin is certain, where “{parameter}” is {range}."),
}
_LEAST_ELASTICITY = 5e-5
"""A smaller one would be written as zero."""


def present(project: Project, result: Sweep) -> Answer:
    sweep = Labelled(project, result)
    views: list[Chart | Table] = [
        *sweep_charts(sweep),
        tables.values_table(sweep),
        tables.elasticity_table(sweep),
        tables.formula_table(sweep),
        *(() if sweep.by_ratio else (tornado_views.tornado_chart(sweep), tornado_views.tornado_table(sweep))),
    ]
    if not result.complete:
        text = _("Solved {done} of {all} points…").format(done=len(sweep.order), all=len(result.values))
        return Answer(_figures(sweep)[:2], text, assumption_findings(project), views)
    lead, error = sweep.lead, _largest_error(sweep)
    verdicts = _grouped(sweep, lambda curve: _verdict(sweep, curve))
    sentence = next(text for text, curves in verdicts if any(curve is lead for curve in curves))
    others = [text for text, _curves in verdicts if text != sentence]
    if safest := _about_the_safest(sweep):
        sentence, others = safest, [sentence, *others]
    remarks = {"stretch": _stretches(sweep), "verdict": others, "tornado": [tornado_views.tornado_sentence(sweep)]}
    findings = [
        *(Finding(text, Tone.WARNING, kind=kind) for kind, text in _warnings(sweep)),
        *assumption_findings(project, reinsured=_uses_reinsurance(sweep)),
        *(Finding(text, kind=kind) for kind, texts in remarks.items() for text in texts if text),
        *([] if sweep.settings.looks_a_year_ahead else ruin_wording.yearly_terms_findings(project)),
    ]
    if sweep.by_ratio:
        return Answer(_figures(sweep), sentence, findings, views, _method(sweep, ""))
    accuracy = ruin_wording.solver_accuracy(error) if sweep.plots_survival else _relative_accuracy(error)
    return Answer(_figures(sweep), sentence, findings, views, _method(sweep, accuracy), accuracy)


def _uses_reinsurance(sweep: Labelled) -> bool:
    used = (sweep.settings.vary, sweep.settings.solve_for, sweep.settings.family)
    return any(key.endswith((CEDED, RETAINED, RETENTION)) for key in used if key)


def _figures(sweep: Labelled) -> list[Figure]:
    lead, varied = sweep.lead, sweep.varied
    which = sweep.label(lead) if len(sweep.result.curves) > 1 else ""
    own = _(varied.parameter.when_empty) if varied.value is None else sweep.own_text(varied.value)
    figures = [Figure(varied.label, own, _("now"))]
    if lead.now is not None:
        figures.append(Figure(sweep.quantity, _headline(sweep, lead, lead.now), which))
        elasticity = lead.value_of(lead.now).elasticity
        if abs(elasticity) >= _LEAST_ELASTICITY and varied.value and not sweep.plots_ratio:
            text = formatting.fixed(elasticity, tables.elasticity_decimals(abs(elasticity)))
            figures.append(Figure(_("Elasticity"), text, _("% for each 1 %")))
    if sweep.by_ratio:
        figures.append(Figure(_("Target ratio"), sweep.target, _("today and a year on")))
    if highest := _highest(sweep):
        curve, place = highest
        where = _("at {value}").format(value=varied.text(sweep.result.values[place]))
        detail = f"{where}; {sweep.label(curve)}" if which else where
        figures.append(Figure(_("Highest point"), _headline(sweep, curve, curve.points[place]), detail))
    return figures


def _headline(sweep: Labelled, curve: Curve, point: Point) -> str:
    return sweep.value_text(curve, _rough(sweep, point))


def _rough(sweep: Labelled, point: Point) -> Point:
    """With claims files, a tenth of the risk or of the value is as far as the digits go."""
    if sweep.plots_ratio or not ruin_wording.rests_on_files(sweep.project):
        return point

    def rough(value: Value) -> Value:
        if not math.isfinite(value.value):
            return value
        error = abs(value.value) / (300 if sweep.by_ratio else 10)
        error = ruin_wording.rough_ruin_error(sweep.project, point.ruin) if sweep.plots_survival else error
        return replace(value, error=max(value.error, error))

    return replace(point, least=rough(point.least), greatest=rough(point.greatest))


def _highest(sweep: Labelled) -> tuple[Curve, int] | None:
    """Of all curves. None where ruin is always certain, or too small at several points to tell them apart."""
    points = [(curve, place) for curve in sweep.result.curves for place in sweep.order if curve.points[place].solved]
    ruins = [curve.points[place].ruin for curve, place in points]
    if not (sweep.plots_survival and ruins) or min(ruins) >= 1 or sum(ruin < SMALLEST_RUIN for ruin in ruins) > 1:
        return None
    return points[ruins.index(min(ruins))]


def _about_the_safest(sweep: Labelled) -> str:
    """A share is chosen for its best value; other parameters are only asked where they meet the target."""
    highest = _highest(sweep)
    if not highest or sweep.varied.kind not in (RISKY, CEDED, RETAINED, RETENTION):
        return ""
    curve, place = highest
    text = _("Of the values tried, survival is highest where “{parameter}” is {value}.")
    text = text.format(parameter=sweep.varied.label, value=sweep.varied.text(sweep.result.values[place]))
    return sweep.about([curve], text)


def _grouped(sweep: Labelled, say: Callable[[Curve], str]) -> list[tuple[str, list[Curve]]]:
    """What several curves have in common is said once."""
    groups: dict[str, list[Curve]] = {}
    for curve in sweep.result.curves:
        groups.setdefault(say(curve), []).append(curve)
    return [(sweep.about(curves, text), curves) for text, curves in groups.items() if text]


def _verdict(sweep: Labelled, curve: Curve) -> str:
    varied, now = sweep.varied, curve.now
    if sweep.plots_survival or sweep.plots_ratio:
        if not curve.target_met:
            return _("The target is not met anywhere in this range.")
        if curve.target_met == ((sweep.x[0], sweep.x[-1]),):
            return _("The target is met throughout this range.")
        text = _("In this range, the target is met where “{parameter}” is {range}.")
        if sweep.plots_ratio:
            text = _("In this range, the ratio keeps its target where “{parameter}” is {range}.")
        ends = [abs(end) for stretch in curve.target_met for end in stretch if end]
        is_rough = ruin_wording.rests_on_files(sweep.project) and varied.key != "target"
        error = min(ends, default=0.0) * (0.01 if sweep.plots_ratio else 0.05 * is_rough)
        return text.format(parameter=varied.label, range=stretches_text(varied, curve.target_met, error))
    # Without a value of its own, as for an absent retention, the company is nearest to the end of the range.
    x, point = (varied.value, now) if now and varied.value is not None else (sweep.x[-1], curve.points[sweep.order[-1]])
    words = {"parameter": varied.label, "value": sweep.own_text(x)}
    if not point.solved:
        return _("The survival equation cannot be solved for such extreme parameters. Check their units.")
    if sweep.solved is None:
        if math.isnan(point.ruin):
            return _("With “{parameter}” at {value}, the risky and riskless curves do not cross.").format(**words)
        text = _("With “{parameter}” at {value}, the equilibrium capital is {capital}, where ruin is {ruin}.")
        ruin = formatting.probability(point.ruin)
        return text.format(capital=sweep.value_text(curve, point), ruin=ruin, **words)
    if not point.intervals:
        text = _("With “{parameter}” at {value}, no value of “{solved}” meets the target.")
        return text.format(solved=sweep.solved.label, **words)
    text = _("With “{parameter}” at {value}, the target is met where “{solved}” is {range}.")
    return text.format(solved=sweep.solved.label, range=sweep.met_text(_rough(sweep, point)), **words)


def _said_where(sweep: Labelled, text: str, holds: Callable) -> Iterator[str]:
    def say(curve: Curve) -> str:
        stretches = sweep.where(curve, holds)
        return stretches and text.format(parameter=sweep.varied.label, range=stretches)

    return (sentence for sentence, _curves in _grouped(sweep, say))


def _stretches(sweep: Labelled) -> Iterator[str]:
    for reason, text in _CERTAIN_RUIN.items():
        yield from _said_where(sweep, _(text), lambda point, reason=reason: point.certain_ruin is reason)
    if sweep.settings.equilibrium:
        text = _("The curves do not cross, or cross where ruin is too rare to compute, where “{parameter}” is {range}.")
        yield from _said_where(sweep, text, lambda point: point.solved and math.isnan(point.ruin))
    elif sweep.solved:
        text = _("The target cannot be met where “{parameter}” is {range}.")
        yield from _said_where(sweep, text, lambda point: point.solved and not (point.intervals or point.certain_ruin))
        text = _("Both too little and too much miss the target where “{parameter}” is {range}.")
        yield from _said_where(sweep, text, lambda point: point.is_bounded)


def _warnings(sweep: Labelled) -> Iterator[tuple[str, str]]:
    text = _("The survival equation could not be solved where “{parameter}” is {range}.")
    yield from (("unsolved", each) for each in _said_where(sweep, text, lambda point: not point.solved))
    project, settings = sweep.project, sweep.settings
    if sweep.plots_survival and not settings.one_year and _largest_error(sweep) > 1e-4:
        error = ruin_wording.error_bound(_largest_error(sweep))
        yield (
            "not_converged",
            _("The solver did not reach its tolerance. A probability may be off by {error}.").format(error=error),
        )
    invests = settings.equilibrium or settings.family in ("investment", "remainder") or settings.vary == RISKY
    moves_market = any(
        key and key.startswith("market.") for key in (settings.vary, settings.solve_for, settings.family)
    )
    if invests and not (moves_market or project.market.riskless_rate or project.market.risky_return):
        yield "no_returns", _("The market's returns are zero, so investing cannot help. Enter them under Market.")
    used = (settings.vary, settings.solve_for, settings.family)
    if sweep.by_ratio and any(key.endswith((LOADING, "premium.rate")) for key in used if key):
        text = _(
            "Lower prices shrink the requirement at once and the funds only later: do not set prices by the ratio."
        )
        yield "prices_flatter", text
    if _uses_reinsurance(sweep) and ruin_wording.reinsurance_is_cheap(project):
        yield "cheap_reinsurance", ruin_wording.cheap_reinsurance_text()


def _largest_error(sweep: Labelled) -> float:
    """Of a probability itself; of anything else, as a share of the curve's usual size or of the value if larger."""
    errors = [0.0]
    for curve in sweep.result.curves:
        sizes = np.abs(curve.results)
        if (sizes > 0).any():
            scale = 1.0 if sweep.plots_survival else np.maximum(sizes, np.median(sizes[sizes > 0]))
            errors.append(float(np.nanmax(curve.errors / scale)))
    return max(errors)


def _relative_accuracy(error: float) -> str:
    return _("relative error under {error}").format(error=ruin_wording.error_bound(error))


def _method(sweep: Labelled, accuracy: str) -> str:
    ends = {"low": sweep.varied.text(sweep.x[0]), "high": sweep.varied.text(sweep.x[-1])}
    text = _(
        "“{parameter}” runs from {low} to {high}; number of points: {points}. The survival equation is solved at each "
        "for an unlimited horizon ({accuracy}). Elasticities are central differences, and formulas are fitted by "
        "recursive least squares."
    )
    if sweep.settings.one_year:
        text = _(
            "“{parameter}” runs from {low} to {high}; number of points: {points}. Each is worked out as on the One "
            "year page, with that page's settings ({accuracy}). Elasticities are central differences, and formulas "
            "are fitted by recursive least squares."
        )
    if sweep.by_ratio:
        text = _(
            "“{parameter}” runs from {low} to {high}; number of points: {points}. Each is worked out as on the Stress "
            "tests page. The target counts as met where the ratio keeps it both today and a year on."
        )
    parts = [text.format(parameter=sweep.varied.label, points=len(sweep.x), accuracy=accuracy, **ends)]
    if sweep.solved and sweep.result.searched:
        text = _("“{parameter}” is scanned {range}, and each value at which the target is just met is refined.")
        parts.append(
            text.format(parameter=sweep.solved.label, range=stretches_text(sweep.solved, [sweep.result.searched]))
        )
    index, kind = split_line_key(sweep.varied.key)
    if kind.startswith(("claims.rate", "claims.size", "claims.largest")):
        if sweep.project.lines[index or 0].required_premium().rate is None:
            parts.append(_("The loading is held, so premium income follows the claims."))
        else:
            parts.append(_("Premium income is held, so the loading follows the claims."))
    if sweep.project.has_several_lines and LOADING in (sweep.settings.vary, sweep.settings.solve_for):
        parts.append(_("The company's loading moves by a change of all premiums in the same proportion."))
    return " ".join(parts)
