"""The programmes that are tried: a quota share and one layer for a line, and one layer for a peril."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from core.analyses.reinsurance.places import line_at, peril_at, stripped
from core.analyses.reinsurance.quotes import quoted_loading
from core.analyses.reinsurance.settings import Settings
from core.company.book import LineRisk
from core.engines.year import Year
from core.laws.samples import SampleLaw
from core.project.model import Project
from core.project.perils import Peril
from core.project.treaties import Layer, Reinsurance

_MOST_PROGRAMMES = 200
_SHARES = (0.0, 0.2, 0.5, 1.0)
"""Of the largest ceded share."""
_LIMITS = (1, 4, 19)
"""In retentions."""
_ROUND = np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5])
_MOST_HITS_A_YEAR, _FEWEST_HITS_A_YEAR = 30, 0.005
_FEWEST_SEEN = 5
_ATTACHING_YEARS, _EXHAUSTING_YEARS = (3, 5, 10, 15, 25, 40, 60, 100, 150), (200, 350, 500, 1000)
"""The return periods of the events at which a peril's layer starts, and at which it ends."""
_DEAREST = 10.0


def candidates(project: Project, place: int, year: Year) -> list[Reinsurance]:
    """The first has no cover."""
    if peril := peril_at(project, place):
        return [Reinsurance(), *_per_event(project, place, peril, year)]
    return _of_line(project, place, project.settings(Settings).largest_ceded_share, year)


def _per_event(project: Project, place: int, peril: Peril, year: Year) -> Iterator[Reinsurance]:
    """On the present cover's terms. It ends at a modelled event, since what lies beyond them all would be free."""
    line = project.lines[line_at(project, place)]
    main = max(peril.layers, key=lambda each: each.limit or math.inf, default=Layer(attachment=0))
    terms = {name: getattr(main, name) for name in ("reinstatements", "reinstatement_rate", "loading")}
    # The advice must not gain merely by taking the model's price for a quote.
    quoted, usual = (
        quoted_loading(project, year, place),
        line.reinsurer_loading if main.loading is None else main.loading,
    )
    if quoted is not None and quoted > usual:
        terms["loading"] = math.ceil(100 * min(quoted, _DEAREST)) / 100
    kept = 1 - line.reinsurance.ceded_share
    starts, tops = (
        {kept * peril.event(each) for each in years} - {0} for years in (_ATTACHING_YEARS, _EXHAUSTING_YEARS)
    )
    # A table of a few events has none at most return periods.
    starts |= {share * min(tops) for share in (0.1, 0.25, 0.5)} if tops and len(starts - tops) < 3 else set()
    for start in sorted({float(f"{each:.2g}") for each in starts}):
        for limit in sorted({_rounded_up(top - start) for top in tops if top > 1.1 * start}):
            yield Reinsurance(layers=(Layer(attachment=start, limit=limit, **terms),))


def _rounded_up(amount: float) -> float:
    step = 10.0 ** (math.floor(math.log10(amount)) - 1)
    return float(f"{math.ceil(amount / step - 1e-9) * step:.2g}")


def _of_line(project: Project, index: int, largest_share: float, year: Year) -> list[Reinsurance]:
    line = project.lines[index]
    risk, bare = year.book.lines[index], stripped(line.reinsurance)
    top = float(risk.gross.isf(np.array([1e-12]))[0])
    shares, retentions = sorted({round(each * largest_share, 12) for each in _SHARES}), _retentions(risk)

    # Below this a layer would be hit all the time, and a limit makes no sense.
    working = float(risk.gross.isf(np.array([min(_MOST_HITS_A_YEAR / risk.rate, 0.5)]))[0])

    def programmes(chosen: Sequence[float]) -> Iterator[Reinsurance]:
        for share in shares:
            yield bare.model_copy(update={"ceded_share": share})
            for retention in (each for each in chosen if each <= (1 - share) * retentions[-1]):
                yield bare.model_copy(update={"ceded_share": share, "retention": retention})
                limits = _LIMITS if retention >= (1 - share) * working else ()
                for limit in (each * retention for each in limits if (1 + each) * retention < (1 - share) * top):
                    layers = (Layer(attachment=retention, limit=limit),)
                    yield bare.model_copy(update={"ceded_share": share, "layers": layers})

    for count in range(len(retentions), 0, -1):
        places = np.rint(np.linspace(0, len(retentions) - 1, count)).astype(int)
        if len(found := list(programmes([retentions[place] for place in places]))) <= _MOST_PROGRAMMES:
            return found
    return list(programmes(()))


def _retentions(risk: LineRisk) -> list[float]:
    """Round amounts, from the mean claim to a remote one. A sample cannot price what only a few of it reach."""
    whole = getattr(risk.gross, "whole", risk.gross)
    rarest = _FEWEST_HITS_A_YEAR / max(risk.rate, 1.0)
    if type(whole) is SampleLaw:
        rarest = max(rarest, _FEWEST_SEEN / len(whole.values))
    high = float(risk.gross.isf(np.array([min(rarest, 0.3)]))[0])
    low = min(risk.gross.mean, high / 4)
    if low <= 0:
        return []
    powers = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    amounts = [float(f"{each:.3g}") for each in np.outer(powers, _ROUND).ravel()]
    return [each for each in amounts if low <= each < high]
