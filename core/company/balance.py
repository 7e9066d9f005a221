"""The two sides of the balance sheet as numbers: the holdings, the curve, and what each line owes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from core.base.arrays import Floats, Integers
from core.base.cache import BoundedCache
from core.project.balance_sheet import ASSET_KINDS, Asset, Curve, credit_step
from core.project.business import Segment

UNRATED = 7
"""Stands in for a credit quality step."""

_KINDS = {kind: code for code, kind in enumerate(ASSET_KINDS)}
_IDLE = ("receivable", "overdue_receivable", "other")


@dataclass(frozen=True)
class SpotCurve:
    """Yearly compounded spot rates, straight between the terms and flat outside them."""

    years: tuple[float, ...] = (1.0,)
    rates: tuple[float, ...] = (0.0,)

    @classmethod
    def of(cls, curve: Curve) -> Self:
        return cls(curve.years, curve.rates) if curve.years else cls()

    def rate(self, terms: Any) -> Any:
        return np.interp(terms, self.years, self.rates)

    def discount(self, terms: Any) -> Any:
        return (1 + self.rate(terms)) ** -terms

    def shifted(self, points: float) -> Self:
        return replace(self, rates=tuple(rate + points for rate in self.rates))


@dataclass(frozen=True, eq=False)
class Particulars:
    """All that is known of each holding but its value, so that a stress or a plan need not work it out again."""

    rows: tuple[Asset, ...]

    def _column(self, values: Any, kind: type = float) -> Any:
        return np.fromiter(values, kind, len(self.rows))

    @cached_property
    def typed_values(self) -> Floats:
        return self._column(row.value for row in self.rows)

    @cached_property
    def kinds(self) -> Integers:
        return self._column((_KINDS[row.kind] for row in self.rows), np.intp)

    @cached_property
    def durations(self) -> Floats:
        return self._column(row.duration or 0.0 for row in self.rows)

    @cached_property
    def steps(self) -> Integers:
        known = {rating: credit_step(rating) for rating in {row.rating for row in self.rows}}
        steps = {rating: UNRATED if step is None else step for rating, step in known.items()}
        return self._column((steps[row.rating] for row in self.rows), np.intp)

    @cached_property
    def yields(self) -> Floats:
        """NaN where the curve's rate serves."""
        typed = np.array([getattr(row, "yield") for row in self.rows], float)
        return np.where(np.isnan(typed) & self.among(*_IDLE), 0.0, typed)

    @cached_property
    def issuers(self) -> tuple[list[str], Integers]:
        return self._grouped([row.issuer for row in self.rows])

    @cached_property
    def currencies(self) -> tuple[list[str], Integers]:
        return self._grouped([row.currency for row in self.rows])

    @cached_property
    def _masks(self) -> dict[tuple[str, ...], np.ndarray]:
        return {}

    def among(self, *kinds: str) -> np.ndarray:
        """True for each row of one of these kinds."""
        if kinds not in self._masks:
            self._masks[kinds] = np.array([kind in kinds for kind in _KINDS])[self.kinds]
        return self._masks[kinds]

    def _grouped(self, labels: list[str]) -> tuple[list[str], Integers]:
        """The names, after an empty one, and each row's place among them. Case and spaces do not matter."""
        names, places, found = [""], {"": 0}, {}
        for label in dict.fromkeys(labels):
            found[label] = places.setdefault(" ".join(label.casefold().split()), len(names))
            if found[label] == len(names):
                names.append(label.strip())
        return names, self._column((found[label] for label in labels), np.intp)


_PARTICULARS: BoundedCache[Particulars] = BoundedCache(300_000, lambda found: max(len(found.rows), 1000))


@dataclass(frozen=True, eq=False)
class Holdings:
    """The assets at their market values. Only cash that was paid out can be below zero."""

    about: Particulars
    values: Floats

    @classmethod
    def of(cls, assets: tuple[Asset, ...]) -> Self:
        # The cache keeps the rows alive, so their identities stay theirs. Hashing them would take longer than the rest.
        about = _PARTICULARS.get(tuple(map(id, assets)), lambda: Particulars(assets))
        return cls(about, about.typed_values)

    def total(self, *kinds: str) -> float:
        """Of these kinds, or of all."""
        return float(self.values @ self.about.among(*kinds) if kinds else self.values.sum())

    def times(self, factors: Floats | float) -> Self:
        return replace(self, values=self.values * factors)

    def rates(self, curve: SpotCurve) -> Floats:
        """What each is expected to earn in a year: its yield, or the curve's rate at its duration or at one year."""
        about = self.about
        return np.where(np.isnan(about.yields), curve.rate(np.where(about.durations, about.durations, 1)), about.yields)

    def revalued(self, before: Floats, after: Floats) -> Self:
        """With the bonds valued at other rates, given for each row."""
        terms = self.about.durations * self.about.among("government_bond", "bond")
        return self.times(((1 + before) / (1 + after)) ** terms)


@dataclass(frozen=True)
class Business:
    """A line's premiums for a year and its undiscounted reserves, as the balance sheet and the formula take them."""

    name: str
    segment: Segment
    gross_premium: float
    net_premium: float
    """Less the quota share and the premiums of all covers, before expenses."""
    last_premium: float
    """Gross."""
    premium_provision: float
    reserve: float
    ceded_reserve: float
    payments: tuple[float, ...]
    has_layer: bool

    @property
    def last_net_premium(self) -> float:
        """Net in the same proportion as next year's."""
        return self.last_premium * (self.net_premium / self.gross_premium if self.gross_premium else 1.0)

    def gross(self) -> Self:
        """Without any treaty."""
        whole = self.reserve + self.ceded_reserve
        return replace(self, net_premium=self.gross_premium, reserve=whole, ceded_reserve=0.0, has_layer=False)
