"""Settles each parameter of the dynamics: as typed, or else from the history, or else from the company.

Over a period of length τ the company's underwriting profit is ξ, and its investments give a lognormal return of mean
r = exp(δτ) − 1 and deviation (1 + r)·√(exp(s²τ) − 1). Under the paper's rules flows within the period earn nothing.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from core.analyses.dividends import history
from core.analyses.dividends.dynamics import Dynamics, Noise, RunOffBands
from core.analyses.dividends.forms import Automatic, Empirical, Normal
from core.analyses.dividends.settings import Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.base.results import INTERNAL
from core.base.task import Task
from core.company.assets import returns_of
from core.engines.aggregate import deviation_and_skewness, distribution_of
from core.engines.pricing import averaged_loss
from core.engines.run_off import RunOff
from core.engines.solver import RiskProcess, solve
from core.engines.year import year_as_stated
from core.experience.observation import DAYS_IN
from core.project.model import Project

PERIOD_DAYS = DAYS_IN | {"quarter": DAYS_IN["year"] / 4}
_ACCURACY = 5e-3
_SIMULATED_ACCURACY = 0.02
_RAREST_RUN_OFF = 1e-4
"""As a share of the tolerated ruin."""


@dataclass(frozen=True)
class ModelParameter:
    value: float
    source: str
    """typed, history, company or none."""
    error: float | None = None


@dataclass(frozen=True)
class Model:
    form: str
    coefficient: ModelParameter
    mean: ModelParameter
    sd: ModelParameter
    law: str
    """normal, sample or claims."""
    return_sd: float
    """Of the company's return on capital in a period."""
    skewness: float | None
    """Of the period's profit that the company's claims give."""
    run_off_sd: float
    """Of the reserves' whole run-off, where it is counted."""
    fit: history.Fit | None
    dynamics: Dynamics = field(metadata=INTERNAL)
    other: Dynamics | None = field(metadata=INTERNAL)
    """For a company, the same under the other law: the claims' own if the noise is normal, and the reverse."""

    def leaving(self, floor: float) -> "Model":
        other = self.other and replace(self.other, floor=floor)
        return replace(self, dynamics=replace(self.dynamics, floor=floor), other=other)


@dataclass(frozen=True)
class _Noise:
    mean: ModelParameter
    sd: ModelParameter
    shape: Noise = field(default_factory=Noise)
    of_claims: tuple[Noise, float] | None = None
    """The shape and the spread that the company's claims give."""
    skewness: float | None = None


def model_of(project: Project, task: Task | None = None) -> Model:
    settings = project.settings(Settings)
    form, fit = settings.growth.form, _fitted(settings)
    years = PERIOD_DAYS[settings.period] / DAYS_IN["year"]
    coefficient, return_sd = _coefficient(project, settings, fit, years)
    noise = _noise(project, settings, fit, years, task or Task())
    value, mean, sd = coefficient.value, noise.mean.value, noise.sd.value
    if form == "multiplicative":
        dynamics = Dynamics(rate=mean, shift=-value, volatility=sd, noise=noise.shape)
    else:
        rate, beta = (value, 0.0) if form == "linear" else (0.0, value)
        returns = Noise.lognormal(return_sd / (1 + rate)) if return_sd else None
        dynamics = Dynamics(rate, beta, mean, sd, return_sd, noise.shape, returns=returns)
    if dynamics.rate <= -1:
        message = _(
            "With a mean return of −100 % or less, no capital outlasts a period. In the multiplicative form the "
            "noise is a return, and 0.05 means 5 %."
        )
        raise UserError(message)
    if not (dynamics.sd or dynamics.volatility):
        raise UserError(_("The company keeps no claims and no risky assets, so nothing is random. Type a noise."))
    positive = [capital for capital in (project.capital, *settings.capitals, settings.wanted_dividend) if capital]
    dynamics = replace(dynamics, typical_capital=positive[0] if positive else abs(dynamics.shift) or 1.0)
    law, other = "normal" if noise.shape.normal else "sample", None
    if settings.noise_from_company and not settings.counts_any_moment and (run_off := RunOff.of(project)):
        grain = noise.of_claims[1] if noise.of_claims else dynamics.grain
        dynamics = replace(dynamics, run_off=RunOffBands(run_off, _RAREST_RUN_OFF * settings.risk, grain, None))
    if noise.of_claims:
        shape, spread = noise.of_claims
        other = replace(dynamics, sd=spread, noise=shape)
        if not isinstance(settings.noise, Normal) or math.isinf(sd):
            law, dynamics, other = "claims", other, dynamics if math.isfinite(sd) else None
    if settings.counts_any_moment:
        dynamics, other = _in_continuous_time(dynamics, project), None
    run_off_sd = dynamics.run_off.law.deviation if dynamics.run_off else 0.0
    return Model(
        form, coefficient, noise.mean, noise.sd, law, return_sd, noise.skewness, run_off_sd, fit, dynamics, other
    )


def _in_continuous_time(dynamics: Dynamics, project: Project) -> Dynamics:
    """As on the Survival page, a period's profit earns from the day it is made."""
    earned = dynamics.rate / math.log1p(dynamics.rate) if dynamics.rate else 1.0
    dynamics = replace(dynamics, shift=earned * dynamics.shift, sd=earned * dynamics.sd)
    process, run_off = RiskProcess.of(project), RunOff.of(project)
    curves = solve(process.new_business).ruin, solve(process).ruin
    bands = (
        RunOffBands(run_off, _RAREST_RUN_OFF * project.settings(Settings).risk, dynamics.grain, curves)
        if run_off
        else None
    )
    # What a simulated year overlooks, the solver sees.
    return replace(dynamics, ruin_ever=curves[0], run_off=bands, noise=replace(dynamics.noise, neglected=1e-9))


def _fitted(settings: Settings) -> history.Fit | None:
    if settings.history is None:
        return None
    noise = Normal() if isinstance(settings.noise, Automatic) else settings.noise
    mean = noise.mean if isinstance(noise, Normal) else float(np.mean(noise.values)) if noise.values else None
    return history.fit(settings.history.values.array, settings.growth.form, settings.coefficient, mean)


def _coefficient(
    project: Project, settings: Settings, fit: history.Fit | None, years: float
) -> tuple[ModelParameter, float]:
    """With the deviation of the return, where the company's investments give the rate."""
    if settings.coefficient is not None:
        return ModelParameter(settings.coefficient, "typed"), 0.0
    if fit:
        return ModelParameter(fit.coefficient, "history", fit.coefficient_error), 0.0
    if settings.growth.form != "linear" or not project.has_claims:
        return ModelParameter(0.0, "none"), 0.0
    returns = returns_of(project)
    growth, variance = returns.drift * years, returns.volatility**2 * years
    if max(abs(growth), variance) > 5:
        raise UserError(_("The company's returns over one period are too large for this model. Shorten the period."))
    return ModelParameter(math.expm1(growth), "company"), math.exp(growth) * math.sqrt(math.expm1(variance))


def _noise(project: Project, settings: Settings, fit: history.Fit | None, years: float, task: Task) -> _Noise:
    given = Normal() if isinstance(settings.noise, Automatic) else settings.noise
    if isinstance(given, Empirical):
        if not (given.values or fit):
            return _company_noise(project, settings, years, task)
        if given.values or not fit:
            values = np.array(given.values)
            mean, sd = ModelParameter(float(values.mean()), "typed"), ModelParameter(float(values.std()), "typed")
        else:
            values = fit.residuals
            mean, sd = (
                ModelParameter(fit.mean, "history", fit.mean_error),
                ModelParameter(float(values.std()), "history", fit.sd_error),
            )
        return _Noise(mean, sd, Noise.of_sample(values))
    if given.mean is not None and given.sd is not None:
        return _Noise(ModelParameter(given.mean, "typed"), ModelParameter(given.sd, "typed"))
    if fit:
        noise = _Noise(
            ModelParameter(fit.mean, "history", fit.mean_error), ModelParameter(fit.sd, "history", fit.sd_error)
        )
    else:
        noise = _company_noise(project, settings, years, task)
    if given.sd is not None:
        return _Noise(noise.mean, ModelParameter(given.sd, "typed"))
    return noise if given.mean is None else replace(noise, mean=ModelParameter(given.mean, "typed"))


def _company_noise(project: Project, settings: Settings, years: float, task: Task) -> _Noise:
    if settings.growth.form == "multiplicative":
        raise UserError(_("The multiplicative form needs a typed noise or a history of capital."))
    if not project.has_claims:
        raise UserError(_("Choose a noise and type its values, load a history of capital, or open a claims file."))
    return _profit(project, years, task)


def _profit(project: Project, years: float, task: Task) -> _Noise:
    """A year's is that of One year. No other period can follow yearly terms, which then pay their average.

    A balance sheet's result is left out: its income is in the growth rate, and its risk in the run-off.
    """
    year = year_as_stated(project, task=task)
    year = replace(year, book=year.book.without_reserves(), whole=True, assets=None)
    claims, income = averaged_loss(year.book, year.prices, years)
    outgo, income = (year.closing.outgo, year.closing.income) if years == 1 else (distribution_of(claims), income)
    mean, simulated = years * year.profit, years == 1 and year.is_simulated
    if np.ptp(outgo.amounts) <= 1e-9 * claims.mean:
        return _Noise(ModelParameter(mean, "company"), ModelParameter(0.0, "company"))
    sd, skewness = deviation_and_skewness(claims, outgo if simulated else None)
    shape, spread = Noise.of_outgo(outgo, income - mean, claims.rough_amount(0.01 * claims.chance_of_any)[1])
    accuracy, neglected = (_SIMULATED_ACCURACY, 1 / year.rules.simulated_years) if simulated else (_ACCURACY, 1e-9)
    shape = replace(shape, accuracy=accuracy, neglected=neglected)
    return _Noise(ModelParameter(mean, "company"), ModelParameter(sd, "company"), Noise(), (shape, spread), -skewness)
