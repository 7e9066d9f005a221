"""Where the method's assumptions fail, and how the triangle's reserve becomes the line's."""

import math
from collections.abc import Iterator

import numpy as np

from core.analyses.reserves.analysis import Reserves
from core.analyses.reserves.tables import diagonal_name
from core.base import formatting
from core.base.i18n import _
from core.narrative.reserve_checks import line_findings
from core.presentation.answer import Finding, Tone
from core.presentation.headline import rounded_money
from core.project.model import Project

_NORMAL_995 = 2.576
_MATERIAL = 0.05
"""Of the reserve."""
_Note = tuple[str, str]
"""A kind and a text."""


def findings(project: Project, result: Reserves) -> list[Finding]:
    warnings = [
        *_about_the_data(project, result),
        *_about_the_record(project, result),
        *_about_the_method(project, result),
    ]
    return [
        *line_findings(project, project.lines[result.place]),
        *(Finding(text, Tone.WARNING, kind=kind) for kind, text in warnings),
        *(Finding(text, kind=kind) for kind, text in _remarks(project, result)),
    ]


def missing_tail(result: Reserves) -> float | None:
    """The tail that the factors point to, where there is none and it would matter."""
    tail, projection = result.checks.tail, result.estimate.projection
    if tail is None or result.tail != 1:
        return None
    return (
        round(tail, 3)
        if (tail - 1) * projection.ladder.ultimates.sum() > _MATERIAL * abs(result.reserve) and tail >= 1.001
        else None
    )


def _about_the_data(project: Project, result: Reserves) -> Iterator[_Note]:
    projection = result.estimate.projection
    triangle, ladder, money = projection.triangle, projection.ladder, project.currency
    if projection.case_reserves is None:
        yield (
            "case_reserves_missing",
            _(
                "An incurred triangle shows only what is still to be incurred. "
                "Enter the case reserves to get the reserve."
            ),
        )
    if ladder.last_column[-1] == len(triangle.ages) - 1:
        yield (
            "rectangle",
            _("Even the newest origin is complete, so this is a rectangle. Read it again with its valuation date."),
        )
    elif result.reserve < 0:
        yield "negative_reserve", _("The reserve is negative: the triangle expects more recoveries than payments.")
    if triangle.basis == "paid" and sum(triangle.case_reserves) > (1 + _MATERIAL) * max(result.reserve, 0):
        message = _("The case reserves of {amount} exceed this reserve, so the payments may understate it.")
        yield "case_reserves_exceed", message.format(amount=rounded_money(sum(triangle.case_reserves), None, money))
    nothing = (ladder.latest == 0) & (projection.developed < 0.9) & (projection.to_come == 0)
    if (
        nothing.any()
        and (1 - projection.developed[nothing]).sum() * ladder.ultimates.mean() > _MATERIAL * result.reserve
    ):
        message = _(
            "The chain ladder gives no reserve to an origin with nothing so far: {origins}. "
            "With premiums, Bornhuetter–Ferguson does."
        )
        yield (
            "origin_without_claims",
            message.format(origins=", ".join(result.origins[row].origin for row in np.flatnonzero(nothing)[-6:])),
        )
    if projection.yet_to_occur:
        message = _(
            "The newest origin is not over: {amount} of this reserve is for claims yet to occur. "
            "The line gets none of that."
        )
        yield "yet_to_occur", message.format(amount=rounded_money(projection.yet_to_occur, None, money))
    if math.isnan(result.mack_error):
        yield (
            "no_errors",
            _("No column has two link ratios, so the errors cannot be estimated. Type the reserve's variation."),
        )


def _about_the_record(project: Project, result: Reserves) -> Iterator[_Note]:
    """Only the latest years count: the errors of the smaller triangles before them rest on too few link ratios."""
    reserve, triangle = project.lines[result.place].reserve, result.estimate.projection.triangle
    limit = (1 + reserve.model_error) * _NORMAL_995
    for year in reversed(result.past_years[-2:]):
        if (
            year.run_off_loss > max(limit * year.one_year_error, 2 * _MATERIAL * result.reserve)
            and year.one_year_error > 0
        ):
            message = _(
                "In the year to {period} the estimate rose by {amount}, {times} times its one-year error. "
                "The allowance for model error may be too low for this line."
            )
            yield (
                "poor_record",
                message.format(
                    period=diagonal_name(triangle, year.diagonal),
                    amount=formatting.money(float(f"{year.run_off_loss:.2g}"), project.currency),
                    times=formatting.fixed(year.run_off_loss / year.one_year_error, 1),
                ),
            )
            return


def _about_the_method(project: Project, result: Reserves) -> Iterator[_Note]:
    projection, checks = result.estimate.projection, result.checks
    triangle, ladder = projection.triangle, projection.ladder
    last_year = ladder.developed_at(len(triangle.ages) - 1 - np.array([projection.steps_a_year, 0]))
    if tail := missing_tail(result):
        message = _(
            "Claims still develop in the last column. If the factors go on fading, a tail of {tail} adds {amount}."
        )
        yield (
            "missing_tail",
            message.format(
                tail=formatting.fixed(tail, 3),
                amount=formatting.money(float(f"{(tail - 1) * ladder.ultimates.sum():.2g}"), project.currency),
            ),
        )
    elif result.tail == 1 and checks.tail is None and np.diff(last_year)[0] > 0.02:
        yield (
            "missing_tail",
            _("Claims still develop in the last column, so the reserve is too low without a tail factor."),
        )
    young = projection.reserves[projection.developed < 0.1].sum()
    if not projection.uses_premium and young > 0.5 * result.reserve > 0:
        yield (
            "young_origins",
            _(
                "Most of the reserve is for origins that are under a tenth developed, "
                "where the chain ladder is unsteady. "
                "Check it by Bornhuetter–Ferguson, which needs premiums."
            ),
        )
    if checks.odd_diagonals.get(triangle.rows.shape.last, 0) < 0:
        yield (
            "low_diagonal",
            _(
                "The whole latest diagonal is low. "
                "If the valuation date cuts it short, enter the months that it covers."
            ),
        )
    elif checks.trend > 0:
        yield (
            "rising_ratios",
            _(
                "Link ratios have risen over the calendar periods, which the method rules out. "
                "Try only the latest diagonals."
            ),
        )
    elif checks.trend < 0:
        yield (
            "falling_ratios",
            _(
                "Link ratios have fallen over the calendar periods, which the method rules out. "
                "Try only the latest diagonals."
            ),
        )
    elif checks.odd_diagonals:
        names = ", ".join(diagonal_name(triangle, each) for each in list(checks.odd_diagonals)[-6:])
        yield (
            "odd_diagonals",
            _(
                "In these calendar periods the link ratios are high or low together, which the errors do not allow "
                "for: {periods}."
            ).format(periods=names),
        )
    if checks.correlated and not checks.trend:
        yield (
            "correlated_ratios",
            _("An origin's link ratio foretells its next one, while the errors take them as independent."),
        )


def _remarks(project: Project, result: Reserves) -> Iterator[_Note]:
    found, line = result.estimate, project.lines[result.place]
    triangle = found.projection.triangle
    if result.bornhuetter_ferguson is not None and result.loss_ratio is not None:
        message = _("The chain ladder gives {ladder}, and Bornhuetter–Ferguson {premium} at a loss ratio of {ratio}.")
        ladder, premium = (
            rounded_money(each, None, project.currency) for each in (result.chain_ladder, result.bornhuetter_ferguson)
        )
        yield (
            "two_methods",
            message.format(ladder=ladder, premium=premium, ratio=formatting.percent(result.loss_ratio, 0)),
        )
    if found.projection.uses_premium:
        yield (
            "no_errors_of_its_own",
            _("Bornhuetter–Ferguson has no errors of its own here. The line takes the chain ladder's variation."),
        )
    if line.reserve.amount is None and line.reserve.ceded is None and found.ceded_share(line.reinsurance.ceded_share):
        message = _("The triangle is gross, so the line gets its reserve less today's quota share of {share}.")
        yield "netted", message.format(share=formatting.percent(found.ceded_share(line.reinsurance.ceded_share)))
    treaties = line.reinsurance
    is_gross = triangle.share == "gross" and line.reserve.amount is None and line.reserve.ceded is None
    if is_gross and (treaties.tower or treaties.stop_loss):
        yield (
            "gross_of_layers",
            _("What layers or a stop loss will recover on old claims is not taken off. Enter it as the ceded reserve."),
        )
    if line.held_reserve.amount > 0 and line.held_reserve.variation < project.common_variation:
        message = _("The reserve's variation is below the common variation, so the other pages use {variation}.")
        yield "below_common_variation", message.format(variation=formatting.percent(project.common_variation))
    if triangle.left_out:
        yield (
            "left_out_ratios",
            _("Leaving out link ratios also narrows the errors. That is right only if such periods cannot recur."),
        )
    if triangle.opening_unknown:
        yield (
            "opening_unknown",
            _("What the oldest origins had paid before the data begin is estimated from the later ones."),
        )
    if triangle.last_share < 1:
        yield (
            "cut_short",
            _("The latest diagonal is cut short. It sets no factor, and development is taken as even within a period."),
        )
    if result.payments is None and line.held_reserve.payments_assumed:
        yield "no_payments", _("The payments by year need a paid triangle, or paid amounts beside the incurred ones.")
