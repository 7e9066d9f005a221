"""The settings of the staged portfolio, with the price histories that it draws returns from."""

import datetime
from typing import Annotated, Any, ClassVar, Literal

from core.base.columns import Numbers
from core.base.i18n import N_, _
from core.experience.registers import Series
from core.parameters.declaration import Parameter, Section, Unit
from core.project.company import TIME_UNITS, Company
from core.project.model import AnalysisSettings
from core.project.sampling import Seed, path_count

LONGEST_HORIZON = 2000
MOST_ASSETS = 100

_RESERVES = ("reserve", "ruin_counts_reserves")
# Enough for thirds typed as 33.3 %.
_SUM_TOLERANCE = 2e-3


class Split(Section):
    """From `date` on, each old share is `ratio` new ones."""

    date: datetime.date
    ratio: float

    def check(self) -> None:
        if not 1e-9 <= self.ratio <= 1e9:
            raise ValueError(_("the ratio of a split must be a positive number"))


class Asset(Section):
    name: str
    prices: Series
    splits: tuple[Split, ...] = ()


def _searches(settings: "Settings") -> bool:
    return settings.weights is None


def _by_best_trial(settings: "Settings") -> bool:
    return settings.by_best_trial


class Settings(AnalysisSettings):
    """What the Portfolio page lets the user choose."""

    analysis: ClassVar[str] = "portfolio"
    heading: ClassVar[str] = N_("Portfolio")
    question: ClassVar[str] = N_("How should the capital be spread over assets, stage by stage?")
    example: ClassVar[str] = "portfolio"
    as_released: ClassVar[dict[str, Any]] = {"any_moment": False}

    assets: tuple[Asset, ...] = ()
    returns: dict[str, Numbers] = {}  # noqa: RUF012 - pydantic copies defaults
    """In place of `assets`: returns per period by asset, a date's returns at the same place."""
    weights: tuple[tuple[float, ...], ...] | None = None
    """To evaluate without a search: a row per stage, riskless first. The last row holds for any later stages."""
    limits: tuple[tuple[float, float], ...] | None = None
    """The least and the most weight of each asset, riskless first."""

    period: Annotated[
        Literal["automatic", "day", "month", "year"],
        Parameter(
            N_("Period"),
            N_("The step of the model. Returns are drawn, and the weights are restored, once a period."),
            choices={"automatic": N_("Automatic"), **TIME_UNITS},
        ),
    ] = "automatic"
    stage_length: Annotated[
        int,
        Parameter(
            N_("Periods in a stage"),
            N_("For how many periods the weights stay the same."),
            "Δt",
            Unit.COUNT,
            at_least=1,
            at_most=LONGEST_HORIZON,
        ),
    ] = 3
    stages: Annotated[
        int,
        Parameter(N_("Stages"), N_("How many times the weights are chosen."), "k", Unit.COUNT, at_least=1, at_most=60),
    ] = 6
    any_moment: Annotated[
        bool,
        Parameter(
            N_("Count ruin at any moment"),
            N_("As the other pages do. The paper's model checks the capital only at the end of each period."),
            rare=True,
        ),
    ] = True
    keep_ratio: Annotated[
        bool,
        Parameter(
            N_("Keep the target ratio"),
            N_("The risky assets together stay within what the target ratio allows. The paper has no such limit."),
            rare=True,
        ),
    ] = True
    use_data: Annotated[
        bool,
        Parameter(
            N_("Draw from my files"),
            N_(
                "Take premiums, claim counts and sizes from the loaded files where they allow it, not from the laws. "
                "Only for one line without variation or yearly terms."
            ),
            shown=lambda settings: not settings.any_moment,
            rare=True,
        ),
    ] = True
    rows_per_year: Annotated[
        float,
        Parameter(
            N_("Prices in a year"),
            N_("The prices have no dates, so say how many rows make a year: about 252 for trading days."),
            at_least=1,
            at_most=365.25,
            shown=lambda settings: any(asset.prices.dates is None for asset in settings.assets),
        ),
    ] = 252.0
    search: Annotated[
        Literal["gradient", "best_trial"],
        Parameter(
            N_("Search method"),
            N_("The gradient search is faster and finer. Best trial is the method of Yarkova's paper."),
            choices={"gradient": N_("Gradient"), "best_trial": N_("Best trial")},
            shown=_searches,
        ),
    ] = "gradient"
    first_step: Annotated[
        float,
        Parameter(
            N_("First step"),
            N_("How much is added to a weight in the first trials."),
            "β",
            Unit.PERCENT,
            above=0,
            at_most=100,
            shown=_by_best_trial,
        ),
    ] = 0.5
    step_factor: Annotated[
        float,
        Parameter(
            N_("Step factor"),
            N_("The step is multiplied by this when no trial is better."),
            "ω",
            above=0,
            below=1,
            shown=_by_best_trial,
        ),
    ] = 0.5
    smallest_step: Annotated[
        float,
        Parameter(
            N_("Smallest step"),
            N_("The search of a stage ends when the step falls below this."),
            "ε",
            Unit.PERCENT,
            above=0,
            at_most=1,
            shown=_by_best_trial,
        ),
    ] = 0.02
    rounds: Annotated[
        int,
        Parameter(
            N_("Most rounds"),
            N_("The search of a stage ends after this many rounds of trials."),
            "M",
            Unit.COUNT,
            at_least=1,
            at_most=1000,
            shown=_by_best_trial,
        ),
    ] = 20
    paths: Annotated[int, path_count(100, 10**8, symbol="L")] = 30_000
    seed: Seed = 1

    @property
    def horizon(self) -> int:
        return self.stages * self.stage_length

    @property
    def risky_names(self) -> list[str]:
        return [asset.name for asset in self.assets] or list(self.returns) or [_("Risky asset")]

    @property
    def names(self) -> list[str]:
        return [_("Riskless"), *self.risky_names]

    @property
    def by_best_trial(self) -> bool:
        return self.weights is None and self.search == "best_trial"

    def typed_rows(self) -> list[tuple[float, ...]]:
        """One for each stage; none if the weights are searched for."""
        rows = self.weights or ()
        return [*rows, *rows[-1:] * self.stages][: self.stages]

    def period_unit(self, time_unit: str) -> str:
        if self.period != "automatic":
            return self.period
        # Yearly checks would miss nearly all ruin, and leave few returns. Given returns are per unit of time.
        return "month" if time_unit == "year" and not self.returns else time_unit

    def company_keys(self) -> tuple[str, ...]:
        market = ("market.per", "market.riskless_rate") if self.assets or self.returns else ("market",)
        business = ("claims", "common_variation", "premium", *market, "reinsurance", "perils")
        return ("capital", "target", *business, *_RESERVES)

    def other_analyses(self) -> tuple[str, ...]:
        return ("one_year",)

    def idle_fields(self, company: Company) -> tuple[str, ...]:
        return () if company.balance_sheet else ("keep_ratio",)

    def check(self) -> None:
        if self.horizon > LONGEST_HORIZON:
            message = _("the stages must cover at most {limit} periods in all; choose a longer period")
            raise ValueError(message.format(limit=LONGEST_HORIZON))
        self._check_assets()
        if self.weights is not None:
            self._check_weights(self.weights)
        if self.limits is not None:
            self._check_limits(self.limits)

    def _check_assets(self) -> None:
        names = self.risky_names
        if self.assets and self.returns:
            raise ValueError(_("must hold either prices or returns, not both"))
        if len(names) > MOST_ASSETS:
            raise ValueError(_("there must be at most {limit} assets").format(limit=MOST_ASSETS))
        if len(set(names)) < len(names) or not all(name.strip() for name in names):
            raise ValueError(_("each asset must have a name of its own"))
        lengths = {len(values) for values in self.returns.values()}
        if len(lengths) > 1 or 0 in lengths:
            raise ValueError(_("every asset must have the same number of returns, and at least one"))
        if any(values.array.min() < -1 or values.array.max() > 1e6 for values in self.returns.values()):
            raise ValueError(_("returns must be fractions, none of them below −1"))

    def _check_weights(self, weights: tuple[tuple[float, ...], ...]) -> None:
        if not weights or any(len(row) != len(self.names) for row in weights):
            message = _("each row of weights must hold {count} numbers, the riskless asset first")
            raise ValueError(message.format(count=len(self.names)))
        for stage, row in enumerate(weights, start=1):
            if min(row) < 0 or abs(sum(row) - 1) > _SUM_TOLERANCE:
                message = _("the weights of stage {stage} must add up to 100 %, with none negative")
                raise ValueError(message.format(stage=stage))

    def _check_limits(self, limits: tuple[tuple[float, float], ...]) -> None:
        if len(limits) != len(self.names):
            message = _("there must be {count} pairs of limits, the riskless asset first")
            raise ValueError(message.format(count=len(self.names)))
        for name, (least, most) in zip(self.names, limits, strict=True):
            if not 0 <= least <= most <= 1:
                message = _("the limits of “{name}” must lie between 0 and 100 %, the lower one first")
                raise ValueError(message.format(name=name))
        if sum(least for least, _most in limits) > 1 + 1e-9 or sum(most for _least, most in limits) < 1 - 1e-9:
            raise ValueError(_("the limits must allow weights that add up to 100 %"))
