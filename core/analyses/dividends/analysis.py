import math
from dataclasses import dataclass, field, replace

import numpy as np

from core.analyses.dividends.dynamics import NOTHING, Dynamics, Rule
from core.analyses.dividends.floor import Floor, floor_of, payable_of, survival_at
from core.analyses.dividends.frontier import Frontier, largest_dividend
from core.analyses.dividends.model import Model, model_of
from core.analyses.dividends.recursion import Forever, RuinAndDividends, forever, lundberg_exponent, outcome_of
from core.analyses.dividends.settings import SETTING_KEYS, Best, Settings
from core.analyses.dividends.simulation import Simulated, simulate
from core.analyses.dividends.strategies import Candidate, Family, Pictures, Study, compare, pictures, ranked
from core.base.arrays import Floats
from core.base.pool import map_chunks
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.solver import RiskProcess, adjustment_coefficient
from core.narrative.between_checks import ruin_at_any_moment
from core.presentation.axes import nice_ceiling
from core.project.model import Project


@dataclass(frozen=True)
class Examined:
    """The examined strategy from one starting capital."""

    kind: str
    setting: float
    capital: float
    first_dividend: float
    outcome: RuinAndDividends
    ruin_ever: float
    ruin_ever_error: float
    certain_ruin: bool
    dividends_ever: float
    dividends_ever_error: float
    simulation: Simulated
    rule: Rule = field(metadata=INTERNAL)


@dataclass(frozen=True)
class OtherLaw:
    """The headline figures again, under a normal noise instead of the claims' own law, or the reverse."""

    outcome: RuinAndDividends
    """Of the best strategy or, if there is none, of paying nothing."""
    largest_dividend: float
    least_capital: float


@dataclass(frozen=True)
class Dividends:
    best: Candidate | None
    strategies: list[Candidate]
    """The best of each family, from the one that pays most."""
    payable_now: float | None
    """The best strategy's first dividend, rounded down."""
    survival_after: float | None
    """The company's, with no horizon, once that is paid."""
    floor: Floor | None
    any_moment: bool
    """Ruin is counted in continuous time, and after the horizon too."""
    without_dividends: RuinAndDividends
    largest_dividend: float
    largest_dividend_error: float
    least_capital: float
    least_capital_error: float
    examined: Examined
    capitals: Floats
    ruin: Floats
    ruin_error: Floats
    dividends: Floats
    dividends_error: Floats
    ruin_ever: Floats
    by_capital: list[Examined]
    lundberg_exponent: float | None
    lundberg_bound: float | None
    under_other_law: OtherLaw | None
    model: Model
    capital_to_start: float = field(metadata=INTERNAL)
    """The least that keeps ruin within the tolerance with nothing paid, and its error."""
    capital_to_start_error: float = field(metadata=INTERNAL)
    ruin_at_any_moment: float | None = field(metadata=INTERNAL)
    """Of the company in continuous time, ever, with nothing paid."""
    families: list[Family] = field(metadata=INTERNAL)
    pictures: Pictures = field(metadata=INTERNAL)
    long_run: Forever = field(metadata=INTERNAL)
    long_run_without_dividends: Forever = field(metadata=INTERNAL)

    @property
    def outcomes(self) -> list[RuinAndDividends]:
        """All that the tables show."""
        return [each.outcome for each in self.strategies] + [each.outcome for each in (self.examined, *self.by_capital)]


def run(project: Project, task: Task) -> Dividends:
    settings, capital, model = project.settings(Settings), project.capital, model_of(project, task.silent())
    floor = floor_of(project, task.silent()) if settings.keeps_floor else None
    if floor:
        model = model.leaving(floor.capital)
    dynamics, periods, risk = model.dynamics, settings.periods, settings.risk
    study = Study(dynamics, periods, settings.lookahead, task)
    families = compare(dynamics, study.over_lookahead, periods, capital, risk, task.part(0, 0.5))
    strategies = ranked(families, dynamics.floor)
    best = strategies[0] if strategies else None
    payable = payable_of(capital, best.first_dividend) if best and floor else 0.0
    kind, setting = _examined_strategy(settings, best)

    to_start = _least_capital(study.over_horizon, 0.0, risk, floor)
    span = _span(settings, capital, to_start[0], dynamics.grain)
    capitals = settings.capitals or tuple(span * step / 5 for step in range(1, 6))
    starts, examined = list(dict.fromkeys((capital, *capitals))), {}
    rules = [study.rule(kind, setting, start) for start in starts]
    # One solution with no horizon serves all the starts that share a rule, and it is that of the largest.
    widest = {rule: rule for _start, rule in sorted(zip(starts, rules, strict=True), key=lambda pair: pair[0])}
    ever = {rule: forever(dynamics, own, np.array(starts), task) for rule, own in widest.items()}

    def examine(place: int) -> Examined:
        rule = rules[place]
        return _examine(study, settings, (kind, setting), rule, ever[rule], starts[place], place, task.silent())

    for row in map_chunks(examine, range(len(starts)), task):
        examined[row.capital] = row
        task.progress(0.5 + 0.35 * len(examined) / len(starts))
    rows = [examined[start] for start in capitals]

    drawn = pictures(study, kind, setting, settings.family, risk, span, task.part(0.85, 1))
    misses_dips = model.sd.source == "company" and not settings.keeps_floor
    exponent = _lundberg_exponent(project, model)
    least_capital, least_capital_error = _least_capital(study.over_horizon, settings.wanted_dividend, risk, floor)
    largest = _largest_dividend(dynamics, settings, capital, task) if floor else families[0].largest_safe
    return Dividends(
        best=best,
        strategies=strategies,
        payable_now=payable if floor else None,
        survival_after=survival_at(project, capital - payable) if floor else None,
        floor=floor,
        any_moment=settings.counts_any_moment,
        without_dividends=families[0].curve[0],
        largest_dividend=largest,
        largest_dividend_error=_dividend_error(study, largest, capital, risk, task),
        least_capital=least_capital,
        least_capital_error=least_capital_error,
        examined=examined[capital],
        capitals=np.array(capitals),
        ruin=np.array([row.outcome.ruin for row in rows]),
        ruin_error=np.array([row.outcome.ruin_error for row in rows]),
        dividends=np.array([row.outcome.dividends for row in rows]),
        dividends_error=np.array([row.outcome.dividends_error for row in rows]),
        ruin_ever=np.array([row.ruin_ever for row in rows]),
        by_capital=rows,
        lundberg_exponent=exponent,
        lundberg_bound=None if exponent is None else 0.0 if math.isinf(exponent) else math.exp(-exponent * capital),
        under_other_law=_under(model.other, best, settings, capital, floor, task) if model.other else None,
        model=model,
        capital_to_start=to_start[0],
        capital_to_start_error=to_start[1],
        ruin_at_any_moment=ruin_at_any_moment(project) if misses_dips else None,
        families=families,
        pictures=drawn,
        long_run=forever(dynamics, examined[capital].rule, drawn.capitals, task),
        long_run_without_dividends=forever(dynamics, NOTHING, drawn.capitals, task),
    )


def estimated_seconds(project: Project) -> float:
    """A company's tabulated claims cost more than a typed noise, and its risky assets add a second shock."""
    settings = project.settings(Settings)
    simulated = settings.paths * settings.periods * (1 + (len(settings.capitals) or 5))
    work = 1.0 if not settings.noise_from_company else 4.0 if project.investment.risky_share else 2.0
    return work * (0.4 + 0.02 * max(settings.periods, settings.lookahead) + 2e-8 * simulated)


def _under(
    dynamics: Dynamics, best: Candidate | None, settings: Settings, capital: float, floor: Floor | None, task: Task
) -> OtherLaw:
    periods, risk = settings.periods, settings.risk
    return OtherLaw(
        outcome_of(dynamics, best.rule if best else NOTHING, periods, capital),
        _largest_dividend(dynamics, settings, capital, task),
        _least_capital(Frontier(dynamics, periods, task), settings.wanted_dividend, risk, floor)[0],
    )


def _largest_dividend(dynamics: Dynamics, settings: Settings, capital: float, task: Task) -> float:
    """Ruin stays within the risk even if it is never cut, and its first payment leaves the floor."""
    amount = largest_dividend(dynamics, settings.periods, capital, settings.risk, task)
    return min(amount, max(capital - dynamics.floor, 0.0)) if dynamics.floor else amount


def _least_capital(frontier: Frontier, dividend: float, risk: float, floor: Floor | None) -> tuple[float, float]:
    found = frontier.least_capital(dividend, risk)
    return max(found, (floor.capital + dividend, floor.error)) if floor and floor.capital else found


def _lundberg_exponent(project: Project, model: Model) -> float | None:
    """A table of the company's profit ends long before the rare losses that decide it."""
    if model.law != "claims" or model.dynamics.run_off:
        return lundberg_exponent(model.dynamics)
    if model.dynamics.volatility or min(model.dynamics.rate, model.dynamics.beta) < 0:
        return None
    return adjustment_coefficient(replace(RiskProcess.of(project), drift=0.0, volatility=0.0))


def _dividend_error(study: Study, amount: float, capital: float, risk: float, task: Task) -> float:
    """The error of a constant dividend's ruin, turned into money by the slope of ruin in the dividend."""
    dynamics, periods = study.dynamics, study.periods
    if dynamics.floor and amount >= capital - dynamics.floor:
        return 0.0
    here = outcome_of(dynamics, Rule.constant(amount), periods, capital)
    if amount and here.ruin_error > 0.02 * risk:
        # The mesh blurs ruin in proportion to its step, so one twice as fine shows half of the error.
        blur = 2.5 * abs(largest_dividend(dynamics, periods, capital, risk, task, fineness=2) - amount)
    else:
        blur = 0.0
    step = 0.02 * max(float(dynamics.spread(capital)), dynamics.grain) / math.sqrt(periods)
    while step < amount:
        rise = outcome_of(dynamics, Rule.constant(amount + step), periods, capital).ruin - here.ruin
        if rise > here.ruin_error:
            return max(step * here.ruin_error / rise, blur)
        step *= 4
    return max(min(step, amount) / 4, blur)


def _examined_strategy(settings: Settings, best: Candidate | None) -> tuple[str, float]:
    strategy = settings.strategy
    if isinstance(strategy, Best):
        return (best.kind, best.setting) if best else ("constant", 0.0)
    setting = getattr(strategy, SETTING_KEYS[strategy.kind])
    return strategy.kind, settings.risk if setting is None else setting


def _span(settings: Settings, capital: float, to_start: float, grain: float) -> float:
    """Where the charts over capital end."""
    if any(settings.capitals):
        return max(*settings.capitals, capital)
    return nice_ceiling(max(1.5 * capital, 1.5 * to_start if math.isfinite(to_start) else 0.0, 3 * grain))


def _examine(
    study: Study,
    settings: Settings,
    strategy: tuple[str, float],
    rule: Rule,
    ever: Forever,
    capital: float,
    place: int,
    task: Task,
) -> Examined:
    kind, setting = strategy
    outcome = study.outcome(rule, capital)
    return Examined(
        kind=kind,
        setting=setting,
        capital=capital,
        first_dividend=rule.pay_at(capital),
        outcome=outcome,
        ruin_ever=max(float(ever.ruin[place]), outcome.ruin),
        ruin_ever_error=float(ever.ruin_error[place]),
        certain_ruin=ever.certain,
        dividends_ever=float(ever.dividends[place]),
        dividends_ever_error=float(ever.dividends_error[place]),
        simulation=simulate(study.dynamics, rule, study.periods, capital, settings.paths, settings.seed, place, task),
        rule=rule,
    )
