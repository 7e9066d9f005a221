"""Maximum likelihood for a line's monthly frequency and its monthly mean claim.

A gamma law's mean is the sample's, with variance v²m²/n for variation v. Its shape k = 1/v² has variance
1/(n·(ψ′(k) − 1/k)). A uniform law runs from the least observation to the greatest. Months without claims have no
gamma likelihood, so then the frequency's mean and variance are matched instead.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special, stats

from core.analyses.dfa.calibration.monthly import by_month, inflation_rates, label_of, month_name
from core.analyses.dfa.calibration.outcome import Calibration, Check, Coefficient
from core.analyses.dfa.line_settings import Experience
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.observation import observe
from core.experience.registers import Register, Series
from core.project.economy import InflationHistory

FEWEST_LINE_MONTHS = 6
_RESAMPLES = 199
_TOLERATED_BIAS = 0.05


@dataclass(frozen=True)
class _Months:
    months: Integers
    counts: Floats
    paid: Floats


@lru_cache(maxsize=64)
def calibrate_line(experience: Experience, frequency_law: str, inflation: InflationHistory | None) -> Calibration:
    source = experience.claims or experience.counts
    assert source is not None
    record = _from_register(experience.claims) if experience.claims else _from_figures(source, experience.paid)
    with_claims = (record.counts > 0) & (record.paid > 0)
    if with_claims.sum() < FEWEST_LINE_MONTHS:
        message = _("“{name}” is too short: {needed} whole months with claims are needed, and it has {count}.")
        raise UserError(message.format(name=source.origin.file, needed=FEWEST_LINE_MONTHS, count=with_claims.sum()))
    contracts = _contracts(experience, record.months)
    uplift = _uplift(record.months, inflation) if inflation and inflation.dates and source.dates else None
    paid = record.paid if uplift is None else record.paid * uplift
    frequencies, mean_claims = record.counts / contracts, paid[with_claims] / record.counts[with_claims]

    remarks = ["prices_kept"] if uplift is None else []
    frequency_names = ("frequency", "frequency_variation")
    if frequency_law == "uniform":
        frequency = _uniform(frequencies, frequency_names)
    elif frequencies.min() > 0:
        frequency = _gamma(frequencies, frequency_names)
    else:
        frequency = _moments(frequencies, frequency_names)
        remarks.append("empty_months")
    size = _gamma(mean_claims, ("mean_claim", "claim_variation"))
    if abs(frequency[0].value * size[0].value / np.mean(paid / contracts) - 1) > _TOLERATED_BIAS:
        remarks.append("cost_differs")
    checks = (
        *_trend("frequency_trend", record.months, frequencies),
        *(() if "empty_months" in remarks else _goodness("frequency_law", frequency_law, frequencies)),
        *_trend("claim_trend", record.months[with_claims], mean_claims),
        *_goodness("claim_law", "gamma", mean_claims),
    )
    return Calibration("line", len(record.months), (*frequency, *size), checks, tuple(remarks), source.origin.file)


def _from_register(register: Register) -> _Months:
    """Only whole calendar months count: a part of one would look like a month of few claims."""
    seen = observe(register)
    if seen.positive_dates is None or register.precision == "year":
        message = _("“{name}” does not date its claims, so they cannot be counted by month.")
        raise UserError(message.format(name=register.origin.file))
    first = int((np.datetime64(seen.start, "D") - 1).astype("datetime64[M]").astype(int)) + 1
    end = max(int((np.datetime64(seen.end, "D") + 1).astype("datetime64[M]").astype(int)), first)
    places = seen.positive_dates.astype("datetime64[M]").astype(int) - first
    inside = (places >= 0) & (places < end - first)
    weights = None if seen.counts is None else seen.counts[inside]
    counts = np.bincount(places[inside], weights, end - first).astype(float)
    paid = np.bincount(places[inside], seen.positive.array[inside], end - first).astype(float)
    starts = np.arange(first, end + 1).astype("datetime64[M]").astype("datetime64[D]")
    whole = np.zeros(end - first, bool)
    for stretch in seen.kept:
        whole |= (starts[:-1] >= np.datetime64(stretch.start)) & (starts[1:] - 1 <= np.datetime64(stretch.end))
    return _Months(np.arange(first, end)[whole], counts[whole], paid[whole])


def _from_figures(counts: Series, paid: Series | None) -> _Months:
    assert paid is not None
    monthly = by_month(counts, several="sum")
    record = _Months(monthly.months, monthly.values, _at(paid, monthly.months, "sum"))
    for series, values in ((counts, record.counts), (paid, record.paid)):
        if values.min() < 0:
            raise UserError(_("“{name}” must not be negative in any month.").format(name=label_of(series)))
    return record


def _at(series: Series, months: Integers, several: str) -> Floats:
    monthly = by_month(series, several=several)
    missing = np.setdiff1d(months, monthly.months)
    if series.dates is None and len(monthly.months) != len(months):
        raise UserError(_("Without dates, every column must have a value in every row."))
    if len(missing):
        message = _("“{name}” has no value for {month}.")
        raise UserError(message.format(name=label_of(series), month=month_name(missing[0])))
    return monthly.values[np.searchsorted(monthly.months, months)]


def _contracts(experience: Experience, months: Integers) -> Floats:
    if experience.in_force is None:
        return np.full(len(months), experience.contracts)
    contracts = _at(experience.in_force, months, "last")
    if contracts.min() <= 0:
        raise UserError(_("“{name}” must be above zero in every month.").format(name=label_of(experience.in_force)))
    return contracts


def _uplift(months: Integers, inflation: InflationHistory) -> Floats | None:
    """What brings each month's amounts to the inflation series' last prices; None if it does not cover them."""
    rates = inflation_rates(inflation)
    places = months - rates.months[0] + 1
    if places.min() < 0 or places.max() > len(rates.months):
        return None
    levels = np.append(1.0, np.cumprod(1 + rates.values / 12))
    return levels[-1] / levels[places]


def _is_constant(sample: Floats) -> bool:
    return bool(sample.std() <= 1e-5 * sample.mean())


def _gamma(sample: Floats, names: tuple[str, str]) -> tuple[Coefficient, Coefficient]:
    mean, count = float(sample.mean()), len(sample)
    if _is_constant(sample):
        return Coefficient(names[0], mean), Coefficient(names[1], 0.0)
    shape = float(stats.gamma.fit(sample / mean, floc=0)[0])
    variation = shape**-0.5
    # The difference cancels for a large shape, where its series is exact enough.
    information = float(special.polygamma(1, shape)) - 1 / shape if shape < 1e5 else 0.5 / shape**2
    return (
        Coefficient(names[0], mean, mean * variation / math.sqrt(count)),
        Coefficient(names[1], variation, variation**3 / 2 / math.sqrt(count * information)),
    )


def _uniform(sample: Floats, names: tuple[str, str]) -> tuple[Coefficient, Coefficient]:
    count, mean, width = len(sample), float(sample.min() + sample.max()) / 2, float(np.ptp(sample))
    # Each end's error is about width/n, and the two are all but independent.
    end_error = width * math.sqrt(count / (count + 2)) / (count - 1)
    slope = math.hypot(sample.min(), sample.max()) / (2 * math.sqrt(3) * mean**2)
    return (
        Coefficient(names[0], mean, end_error / math.sqrt(2)),
        Coefficient(names[1], width / math.sqrt(12) / mean, slope * end_error),
    )


def _moments(sample: Floats, names: tuple[str, str]) -> tuple[Coefficient, Coefficient]:
    mean, sd, root = float(sample.mean()), float(sample.std(ddof=1)), math.sqrt(len(sample))
    influence = ((sample - mean) ** 2 - sd**2) / (2 * sd * mean) - (sample - mean) * sd / mean**2
    return Coefficient(names[0], mean, sd / root), Coefficient(names[1], sd / mean, float(influence.std()) / root)


def _trend(name: str, months: Integers, sample: Floats) -> tuple[Check, ...]:
    return () if _is_constant(sample) else (Check.of(name, *stats.kendalltau(months, sample)),)


def _goodness(name: str, law: str, sample: Floats) -> tuple[Check, ...]:
    """Cramér–von Mises, its p from refitted resamples, since tables do not hold for estimated parameters."""
    if _is_constant(sample):
        return ()
    family, known = (stats.uniform, None) if law == "uniform" else (stats.gamma, {"loc": 0})
    test = stats.goodness_of_fit(
        family, sample / sample.mean(), known_params=known, statistic="cvm", n_mc_samples=_RESAMPLES, rng=0
    )
    return (Check.of(name, test.statistic, test.pvalue),)
