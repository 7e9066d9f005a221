"""The laws of a claim's size, as a project states them. `core.laws` computes with them."""

import math
from contextlib import suppress
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from core.base.columns import Numbers
from core.base.i18n import N_, _
from core.experience.observation import observe
from core.experience.on_level import claim_sample
from core.laws.chebyshev import LARGEST_DEGREE, ChebyshevLaw
from core.laws.law import Law
from core.laws.parametric import GammaLaw, GeneralisedPareto, LognormalLaw, MixedExponentials, Truncated, WeibullLaw
from core.laws.predictive import LIMIT_OVER_LARGEST, tail_posterior, with_tail
from core.laws.samples import SampleLaw, SplicedLaw
from core.laws.slices import capped
from core.parameters.declaration import LARGEST_NUMBER, Parameter, Section, Unit

SMALLEST_AMOUNT = 1 / LARGEST_NUMBER
MOST_COMPONENTS = 5
"""Of a fitted mixture."""


def _amount(label: str, help_text: str, symbol: str = "") -> Parameter:
    return Parameter(label, help_text, symbol, Unit.MONEY, at_least=SMALLEST_AMOUNT, slider=True)


_SHAPE, _SHAPE_HELP = N_("Shape"), N_("The smaller the shape, the more the claims differ and the heavier the tail.")
_Scale = Annotated[float, _amount(N_("Scale"), N_("Every claim grows in proportion to it."))]


class Severity(Section):
    """The law of one claim's amount as a project states it. `distribution` gives the law to calculate with."""

    tag: ClassVar[str] = "law"

    @property
    def distribution(self) -> Law:
        return _distribution(self)

    def build(self) -> Law:
        raise NotImplementedError

    def up_to(self, largest: float | None) -> Law:
        """The law of a claim that is paid at `largest` at most."""
        return capped(self.distribution, largest or math.inf)

    def resembles(self, other: "Severity") -> bool:
        """A law that was fitted on another computer may differ in the last digits."""

        def close(one: Any, two: Any) -> bool:
            if isinstance(one, float | tuple):
                return np.shape(one) == np.shape(two) and bool(np.allclose(one, two, rtol=1e-5, atol=0))
            return bool(one == two)

        return type(self) is type(other) and all(close(value, getattr(other, key)) for key, value in self)


@lru_cache(maxsize=16)
def _distribution(size: Severity) -> Law:
    """One object for equal sections, so that what it has worked out survives an edit elsewhere."""
    return size.build()


class GivenLaw(Severity):
    """A law that an engine worked out, in the place of a stated one. It is never saved."""

    given: Any

    @property
    def distribution(self) -> Law:
        return self.given


class Parametric(Severity):
    """A severity given by the parameters of a family."""

    above: Annotated[
        float,
        Parameter(
            N_("Smallest claim"),
            N_("The reporting threshold: the law is taken on the condition that a claim exceeds it."),
            unit=Unit.MONEY,
            at_least=0,
            shown=lambda size: size.above > 0,
        ),
    ] = 0.0

    def whole(self) -> Law:
        raise NotImplementedError

    def build(self) -> Law:
        return Truncated(self.whole(), self.above) if self.above else self.whole()

    def check(self) -> None:
        if self.above and Truncated(self.whole(), self.above).kept < 1e-200:
            raise ValueError(_("the law leaves no claims above the smallest claim"))

    @classmethod
    def matching(cls, mean: float, variation: float) -> Self:
        """The law of this kind with that mean and, as far as it can, that variation."""
        raise NotImplementedError

    @classmethod
    def succeeding(cls, previous: Section, project: Any) -> Self:
        assert isinstance(previous, Severity)
        return cls.matching(previous.distribution.mean, min(max(previous.distribution.variation, 0.05), 20.0))


class Exponential(Parametric):
    """The exponential severity, by its mean."""

    heading: ClassVar[str] = N_("Exponential")
    law: Literal["exponential"] = "exponential"
    mean: Annotated[float, _amount(N_("Mean"), N_("The average size of one payment."), "m")]

    def whole(self) -> Law:
        return GeneralisedPareto(0.0, self.mean)

    @classmethod
    def matching(cls, mean: float, variation: float) -> Self:
        return cls(mean=mean)


class Gamma(Parametric):
    """The gamma severity, by its shape and scale."""

    heading: ClassVar[str] = N_("Gamma")
    law: Literal["gamma"] = "gamma"
    shape: Annotated[float, Parameter(_SHAPE, _SHAPE_HELP, at_least=1e-4, at_most=1e6, slider=(0.05, 5))]
    scale: _Scale

    def whole(self) -> Law:
        return GammaLaw(self.shape, self.scale)

    @classmethod
    def matching(cls, mean: float, variation: float) -> Self:
        return cls(shape=variation**-2, scale=mean * variation**2)


class Lognormal(Parametric):
    """The lognormal severity, by the mean and deviation of the logarithm."""

    heading: ClassVar[str] = N_("Lognormal")
    law: Literal["lognormal"] = "lognormal"
    mu: Annotated[
        float, Parameter(N_("Mean of the logarithm"), N_("The logarithm of the median."), at_least=-60, at_most=60)
    ]
    sigma: Annotated[
        float,
        Parameter(
            N_("Deviation of the logarithm"),
            N_("The larger it is, the heavier the tail."),
            at_least=1e-3,
            at_most=6,
            slider=(0.1, 3),
        ),
    ]

    def whole(self) -> Law:
        return LognormalLaw(self.mu, self.sigma)

    @classmethod
    def matching(cls, mean: float, variation: float) -> Self:
        variance = math.log1p(variation**2)
        return cls(mu=math.log(mean) - variance / 2, sigma=math.sqrt(variance))


class Weibull(Parametric):
    heading: ClassVar[str] = N_("Weibull")
    law: Literal["weibull"] = "weibull"
    shape: Annotated[float, Parameter(_SHAPE, _SHAPE_HELP, at_least=0.05, at_most=1000, slider=(0.2, 4))]
    scale: _Scale

    def whole(self) -> Law:
        return WeibullLaw(self.shape, self.scale)

    @classmethod
    def matching(cls, mean: float, variation: float) -> Self:
        low, high = 0.1, 100.0
        while high / low > 1 + 1e-10:
            shape = math.sqrt(low * high)
            low, high = (shape, high) if WeibullLaw(shape, 1.0).variation > variation else (low, shape)
        return cls(shape=low, scale=mean / math.gamma(1 + 1 / low))


class Pareto(Parametric):
    """The Lomax form: P(X > y) = (1 + y/scale)^−shape."""

    heading: ClassVar[str] = N_("Pareto")
    law: Literal["pareto"] = "pareto"
    shape: Annotated[
        float,
        Parameter(
            _SHAPE,
            N_("The smaller the shape, the heavier the tail. At 1 or less the mean claim would be infinite."),
            above=1,
            at_most=1e6,
            slider=(1.1, 8),
        ),
    ]
    scale: _Scale

    def whole(self) -> Law:
        return GeneralisedPareto(1 / self.shape, self.scale / self.shape)

    @classmethod
    def matching(cls, mean: float, variation: float) -> Self:
        squared = max(variation**2, 1.1)
        shape = 2 * squared / (squared - 1)
        return cls(shape=shape, scale=mean * (shape - 1))


class ExponentialMixture(Parametric):
    heading: ClassVar[str] = N_("Exponential mixture")
    law: Literal["exponential_mixture"] = "exponential_mixture"
    weights: Annotated[
        tuple[float, ...],
        Parameter(N_("Weights"), N_("The share of claims in each component."), unit=Unit.PERCENT, at_least=0),
    ]
    means: Annotated[
        tuple[float, ...],
        Parameter(N_("Means"), N_("The mean claim of each component."), unit=Unit.MONEY, at_least=SMALLEST_AMOUNT),
    ]

    def check(self) -> None:
        if len(self.weights) != len(self.means):
            raise ValueError(_("must have one weight for each mean"))
        if abs(sum(self.weights) - 1) > 1e-5:
            raise ValueError(_("the weights must add up to 100 %"))
        super().check()

    def whole(self) -> Law:
        return MixedExponentials(self.weights, self.means)

    @classmethod
    def matching(cls, mean: float, variation: float) -> Self:
        # Two components that each carry half of the mean.
        squared = max(variation**2, 1.1)
        weight = (1 + math.sqrt((squared - 1) / (squared + 1))) / 2
        return cls(weights=(weight, 1 - weight), means=(mean / (2 * weight), mean / (2 - 2 * weight)))


class FromSample(Severity):
    """A severity that rests on a sample of claims."""

    values: Numbers

    def check(self) -> None:
        values = self.values.ascending
        if len(values) == 0 or values[0] < 0 or not SMALLEST_AMOUNT <= values[-1] <= LARGEST_NUMBER:
            raise ValueError(_("the sample must hold a positive amount and no negative one"))

    @classmethod
    def of(cls, values: Numbers) -> Self:
        return cls(values=values)

    @classmethod
    def succeeding(cls, previous: Section, project: Any) -> Self | None:
        if isinstance(previous, FromSample):
            return cls.of(previous.values)
        register = project.data.claims
        return cls.of(claim_sample(register)) if register and observe(register).counts is None else None


class Empirical(FromSample):
    """The sample itself, each claim as likely as the others."""

    heading: ClassVar[str] = N_("The sample itself")
    law: Literal["empirical"] = "empirical"

    def build(self) -> Law:
        return SampleLaw(self.values)


class Predictive(FromSample):
    """The sample, with the tail that its largest claims suggest. It ends at the largest possible claim."""

    heading: ClassVar[str] = N_("Sample with predictive tail")
    law: Literal["predictive"] = "predictive"

    @property
    def body(self) -> Law:
        return Empirical(values=self.values).distribution

    @property
    def assumed_largest(self) -> float:
        return LIMIT_OVER_LARGEST * float(self.values.ascending[-1])

    def build(self) -> Law:
        return with_tail(self.body, tail_posterior(self.values, self.assumed_largest).mean)

    def up_to(self, largest: float | None) -> Law:
        largest = largest or self.assumed_largest
        return capped(with_tail(self.body, tail_posterior(self.values, largest).mean), largest)


class Chebyshev(FromSample):
    """A density fitted to the sample as a series of Chebyshev polynomials."""

    heading: ClassVar[str] = N_("Chebyshev series")
    law: Literal["chebyshev"] = "chebyshev"
    degree: Annotated[
        int | None,
        Parameter(
            N_("Degree"),
            N_("The highest polynomial in the series. A higher degree follows the sample more closely."),
            unit=Unit.COUNT,
            at_least=1,
            at_most=LARGEST_DEGREE,
            when_empty=N_("from the data"),
        ),
    ] = None
    logarithmic: Annotated[
        bool,
        Parameter(
            N_("Series in the logarithm"),
            N_("Expand the density of the claim's logarithm, which suits skewed claims far better than the amount."),
        ),
    ] = True

    def check(self) -> None:
        super().check()
        if self.values.ascending[0] <= 0:
            raise ValueError(_("the series needs positive amounts"))

    def build(self) -> Law:
        return ChebyshevLaw(self.values, self.logarithmic, self.degree)


class ParetoTail(FromSample):
    """The sample up to a threshold, and a generalised Pareto law above it."""

    heading: ClassVar[str] = N_("Sample with Pareto tail")
    law: Literal["pareto_tail"] = "pareto_tail"
    threshold: Annotated[
        float, _amount(N_("Tail starts at"), N_("Above it a generalised Pareto law takes the place of the sample."))
    ]
    shape: Annotated[
        float,
        Parameter(
            N_("Tail index"),
            N_("The larger it is, the heavier the tail. At 1 or more the mean claim would be infinite."),
            at_least=-0.9,
            below=1,
            slider=(-0.3, 0.9),
        ),
    ]
    scale: _Scale

    def check(self) -> None:
        super().check()
        if self.threshold >= self.values.ascending[-1]:
            raise ValueError(_("the tail must start below the largest claim"))

    def build(self) -> Law:
        return SplicedLaw(self.values, self.threshold, GeneralisedPareto(self.shape, self.scale))

    @classmethod
    def of(cls, values: Numbers) -> Self:
        """The Data page's fit, so that the law is the same wherever it is chosen. Without one, the same moments."""
        # On use, as it loads scipy.
        from core.experience.fitting.likelihood import NoFit, sample_with_tail

        with suppress(NoFit, ValueError), np.errstate(all="ignore"):
            return cls(**sample_with_tail(values).parameters)
        threshold = float(values.ascending[int(0.9 * (len(values) - 1))])
        overshoots = values.ascending[values.ascending > threshold] - threshold
        spread = float(overshoots.var()) if len(overshoots) > 1 else 0.0
        shape = max((1 - overshoots.mean() ** 2 / spread) / 2, -0.5) if spread else 0.0
        scale = overshoots.mean() * (1 - shape) if len(overshoots) else threshold
        return cls(values=values, threshold=threshold, shape=shape, scale=scale)


AnySeverity = Annotated[
    Empirical
    | Predictive
    | Exponential
    | Gamma
    | Lognormal
    | Weibull
    | Pareto
    | ExponentialMixture
    | Chebyshev
    | ParetoTail,
    Field(discriminator="law"),
]
