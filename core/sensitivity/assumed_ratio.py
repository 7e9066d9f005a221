"""What the ratio rests on without the analyst's word: assumed values, and parameters estimated from her files."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from statistics import NormalDist
from typing import Any

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.company.book import LineRisk
from core.engines.outlook import Standing, stressed
from core.engines.pricing import line_prices
from core.engines.standard_formula import Solvency, solvency_of
from core.engines.year import low_and_high
from core.experience.development import runoff
from core.experience.development.errors import errors_over
from core.laws.predictive import BAND
from core.parameters import keys
from core.project.balance_sheet import Asset, credit_step
from core.project.business import Line
from core.project.model import Project
from core.project.outlook import Stress
from core.project.scenario import sample_of
from core.project.spelling import split_line_key

OFF_BY = 1 / 3
"""A made-up value may well be off by this share of itself."""
_MAN_MADE = 0.25
"""Of premium and reserve risk. At real insurers catastrophe risk is a fifth of that or more."""
_UNEARNED = 0.5
"""Of a year's claims: yearly policies that are written evenly have half their cover still to give."""
_RISKIEST = ("credit", "general_liability", "miscellaneous")

_Changes = dict[str, Any]


@dataclass(frozen=True)
class Assumption:
    """A value that was made up or left out, and the ratio if it were otherwise."""

    name: str
    otherwise: str
    """The value that was tried, in words."""
    ratio: float
    keys: tuple[str, ...]
    highest: float
    """The ratio at the most favourable value that was tried; `ratio` is at the least favourable."""


def assumptions_by_effect(project: Project, task: Task) -> tuple[Assumption, ...]:
    """Those that would lower the ratio most come first. Empty without a balance sheet."""
    if not project.balance_sheet:
        return ()
    today, found = solvency_of(project), []
    for name, otherwise, trials, *made_up in _trials(project, today):
        task.check()
        if trials[0]:
            ratios = [solvency_of(project.edited(changes)).ratio for changes in trials]
            found.append(Assumption(name, otherwise, min(ratios), tuple(made_up or trials[0]), max(ratios)))
    return tuple(sorted((each for each in found if math.isfinite(each.ratio)), key=lambda each: each.ratio))


def ratio_with(today: Standing, company: Project) -> float:
    """With another company's underwriting. A typed capital stays as typed, and own funds follow the provisions."""
    other = today.writing(company)
    return other.ratio if other.solvency or not other.scr else today.own_funds / other.scr


def parameter_uncertainty(today: Standing) -> tuple[Assumption, ...]:
    """The ratio with what was estimated from claims files, and from triangles, at its 5 % and its 95 % point."""
    project, trials = today.company, {}
    if ends := low_and_high(project):
        # The predictive figure can lie beyond both ends.
        trials[_("Claim rates and tails"), _("at their 95 % point")] = [ratio_with(today, each) for each in ends]
    reserves = sum(line.held_reserve.amount for line in project.lines)
    if project.balance_sheet and (error := math.hypot(*map(_estimation_error, project.lines))):
        share = min(NormalDist().inv_cdf((1 + BAND) / 2) * error / reserves, 0.9)
        ratios = [stressed(today, Stress(name="reserves", reserves=way * share)).ratio for way in (-1, 1)]
        trials[_("The reserves' best estimate"), _("{share} higher").format(share=formatting.percent(share, 1))] = (
            ratios
        )
    return tuple(
        Assumption(*words, min(today.ratio, *ratios), (), max(today.ratio, *ratios)) for words, ratios in trials.items()
    )


def _estimation_error(line: Line) -> float:
    """Of the reserve held: the factors' part of Mack's error. The part due to chance is in the SCR."""
    try:
        found = runoff.project(line.reserve.triangle) if line.reserve.triangle else None
    except UserError:
        return 0.0
    if found is None or not (reserve := float(found.reserves.sum())) > 0:
        return 0.0
    # A step adds σ²(N + N²/S), so shrinking σ² and S alike leaves the second term alone.
    ladder = replace(found.ladder, variances=1e-12 * found.ladder.variances, volumes=1e-12 * found.ladder.volumes)
    error = errors_over(ladder).total
    return line.held_reserve.amount * error / reserve if math.isfinite(error) else 0.0


def _trials(project: Project, today: Solvency) -> Iterator[tuple[Any, ...]]:
    """A name, the other value in words, the edits to try, and the made-up keys if they are not those edited."""

    def made_up(own: str) -> list[str]:
        return [key for key in project.placeholders if keys.within(split_line_key(key)[1], own)]

    def of_lines(key: str, value: Any, assumed: Callable[[Any], object]) -> _Changes:
        own = ((project.line_key(at, key), line) for at, line in enumerate(project.lines))
        return {key: value for key, line in own if key in project.placeholders or assumed(line)}

    durations = [_assets(project, "duration", lambda row, by=by: by * (row.duration or 0.0)) for by in (0.5, 2.0)]  # type: ignore[misc]
    yield _("The bonds' durations"), _("half or twice as long"), durations
    ratings = [_assets(project, "rating", partial(_step_moved, by)) for by in (1, -1)]
    yield _("The ratings"), _("one step lower"), ratings
    curve = today.position.curve
    if made_up("balance_sheet.curve"):
        yield (
            _("The risk-free rate"),
            _("a point lower or higher"),
            [{"balance_sheet.curve": vars(curve.shifted(points))} for points in (-0.01, 0.01)],
        )
    segments = [of_lines("segment", each, lambda line: line.segment is None) for each in _RISKIEST]
    yield _("The segments"), _("the riskiest"), segments
    sooner = of_lines(
        "reserve.payments", (1.0,), lambda line: line.held_reserve.amount and line.held_reserve.payments_assumed
    )
    yield _("The reserves' payment pattern"), _("all paid in a year"), [sooner]
    unearned = {
        project.line_key(at, "premium.provision"): _UNEARNED * prices.net_claims
        for at in without_premium_provision(project)
        for prices in [line_prices(project.lines[at], project)]
    }
    yield _("No premium provision"), formatting.money(sum(unearned.values()), project.currency, digits=2), [unearned]
    if project.regulator.man_made is None and project.regulator.given.catastrophe is None:
        amount = max(_MAN_MADE * today.non_life.premium_and_reserve, _largest_retained(project))
        text = formatting.money(amount, project.currency, digits=2)
        yield _("No man-made catastrophe"), text, [{"regulator.man_made": amount}]
    listed, panel = project.get("balance_sheet.reinsurers"), today.position.reinsurers
    if len(panel) > len(listed):
        weaker = (*listed, panel[-1].model_copy(update={"rating": "BB"}))
        yield _("A reinsurer rated A"), _("rated BB"), [{"balance_sheet.reinsurers": weaker}]
    # An amount that is made up, and that the formula takes as it is.
    for own, key, name in (
        ("premium.loading", "premium.rate", _("The premium")),
        ("reserve.amount", "reserve.amount", _("The reserve")),
    ):
        full = [project.line_key(split_line_key(each)[0] or 0, key) for each in made_up(own)]
        amounts = {each: _amount(project, each) for each in full}
        scaled = [{each: (1 + by) * amount for each, amount in amounts.items()} for by in (OFF_BY, -OFF_BY)]
        yield name, _("a third higher"), scaled, *made_up(own)
    if len(shares := {key: _amount(project, key) for key in made_up("premium.rate")}) > 1:
        yield _("Each line's share of the premium"), _("shifted by a third"), [_shifted(shares, by) for by in (1, -1)]


def without_premium_provision(project: Project) -> list[int]:
    """The places of the lines for which none was entered. A typed 0 is an answer."""
    return [at for at, line in enumerate(project.lines) if line.required_premium().provision is None]


def _largest_retained(project: Project) -> float:
    """Of the claims on record: a man-made catastrophe is no smaller than what has already happened."""
    samples = ((LineRisk.of(line, project), sample_of(line)) for line in project.lines)
    return max((float(risk.retained.of(seen.ascending[-1:])[0]) for risk, seen in samples if seen), default=0.0)


def _amount(project: Project, key: str) -> float:
    index, own = split_line_key(key)
    line = project.lines[index or 0]
    return line.premium_rate if own == "premium.rate" else line.held_reserve.amount


def _shifted(shares: dict[str, float], way: int) -> _Changes:
    """Between the largest and the rest, since their total is known."""
    largest = max(shares, key=lambda key: shares[key])
    rest = sum(shares.values()) - shares[largest]
    moved = way * OFF_BY * min(rest, shares[largest])
    others = {key: amount * (1 - moved / (rest or 1.0)) for key, amount in shares.items()}
    return others | {largest: shares[largest] + moved}


def _step_moved(by: int, row: Asset) -> int:
    return min(max((credit_step(row.rating) or 0) + by, 0), 6)


def _assets(project: Project, name: str, other: Callable[[Asset], Any]) -> _Changes:
    """All the rows at once, with this field changed wherever it was made up."""
    rows, prefix = project.get("balance_sheet.assets"), "balance_sheet.assets."
    own = (key.removeprefix(prefix).split(".") for key in project.placeholders if key.startswith(prefix))
    places = {int(steps[0]) for steps in own if steps[1:] == [name]}
    changed = (row.model_copy(update={name: other(row)}) if at in places else row for at, row in enumerate(rows))
    return {"balance_sheet.assets": tuple(changed)} if places else {}
