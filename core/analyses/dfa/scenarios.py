"""Runs a chunk of scenarios through the plan and its three studies, and keeps only what the result needs."""

from dataclasses import dataclass

import numpy as np

from core.analyses.dfa.accounts import Flows, Rules, break_even_tariffs, empty_ledger, keep_accounts
from core.analyses.dfa.economy import simulate_economy
from core.analyses.dfa.estimates import Moments
from core.analyses.dfa.operations import Operations
from core.base.arrays import Floats, Integers
from core.kernels.streams import generator

_ECONOMY = 0
_FAN_PATHS = 20_000
_TARIFFS_KEPT = 20_000_000


@dataclass(frozen=True)
class Plan:
    book: Operations
    rules: Rules
    allocations: Floats
    """Rows of (bonds, stocks): all cash, then the grid, and the plan's own last."""

    @property
    def chunk_size(self) -> int:
        """Small where each scenario is long work, so that Stop is prompt."""
        return 250 if self.book.seconds * self.book.settings.horizon > 4e-4 else 1250

    @property
    def chunks(self) -> range:
        return range(-(-self.book.settings.paths // self.chunk_size))


@dataclass
class Tally:
    """Whole paths are kept for the first scenarios only, which bounds memory."""

    flows: Moments
    """In the order of `result.RANDOM_FLOWS`; by month, and then their total."""
    loss_ratios: Moments
    tariffs: Moments
    tariff_suffices: Integers
    extra_income: Moments
    insolvent: Integers
    """These two are by allocation."""
    closing: list[Floats]
    tariff_samples: list[Floats]
    fan_samples: list[Floats]
    """Of the rate, inflation, the index and net assets."""

    def absorb(self, other: "Tally") -> None:
        self.flows.absorb(other.flows)
        self.loss_ratios.absorb(other.loss_ratios)
        self.tariffs.absorb(other.tariffs)
        self.extra_income.absorb(other.extra_income)
        self.tariff_suffices += other.tariff_suffices
        self.insolvent += other.insolvent
        self.closing += other.closing
        self.tariff_samples += other.tariff_samples
        self.fan_samples += other.fan_samples


def simulate_chunk(plan: Plan, chunk: int) -> Tally:
    book, settings, first = plan.book, plan.book.settings, chunk * plan.chunk_size
    paths = min(plan.chunk_size, settings.paths - first)
    economy = simulate_economy(settings, paths, generator(settings.seed, chunk, _ECONOMY))

    costs, total = book.costs(economy.prices, chunk), np.zeros_like(economy.prices)
    loss_ratios, tariffs = np.empty((2, len(book.lines), paths))
    for place, line in enumerate(book.lines):
        each_contract, written = costs.by_line[place], book.written(line)
        total += line.contracts * each_contract
        loss_ratios[place] = each_contract.sum(axis=0) / (line.tariff * written.sum())
        tariffs[place] = break_even_tariffs(each_contract, (1 - line.expenses) * written, plan.rules)

    underwriting = (book.premiums.sum(axis=0) - book.expenses)[:, None] - total - costs.run_off
    flows = Flows(underwriting, economy.bond_returns, economy.stock_returns, costs.dips)
    ledger = empty_ledger(flows)
    closing, insolvent = np.empty((len(plan.allocations), paths)), np.empty(len(plan.allocations), np.int64)
    for place, (bonds, stocks) in enumerate(plan.allocations):
        keep_accounts(flows, plan.rules, bonds, stocks, ledger)
        closing[place], insolvent[place] = ledger.net_assets[-1], np.count_nonzero(ledger.lowest < 0)

    net_assets = np.vstack([np.full(paths, plan.rules.opening), ledger.net_assets])
    claims, change = total - costs.reinsurance, np.diff(net_assets, axis=0)
    monthly = np.stack([costs.reinsurance, claims, costs.run_off, ledger.income, ledger.tax, change])
    current_tariffs = np.array([[line.tariff] for line in book.lines])
    fans = economy.rate, economy.inflation, economy.index, net_assets
    return Tally(
        flows=Moments(np.concatenate([monthly, monthly.sum(axis=1, keepdims=True)], axis=1)),
        loss_ratios=Moments(loss_ratios, joint=True),
        tariffs=Moments(tariffs),
        tariff_suffices=(tariffs <= current_tariffs).sum(axis=1),
        extra_income=Moments(closing - closing[0]),
        insolvent=insolvent,
        closing=[closing[-1].copy()],
        tariff_samples=[tariffs] if first * len(book.lines) < _TARIFFS_KEPT else [],
        fan_samples=[np.stack(fans)] if first < _FAN_PATHS else [],
    )
