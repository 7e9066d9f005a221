"""From the textbook's capital to the company's, adding one part of the company at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from core.base.i18n import N_
from core.base.task import Task
from core.engines.run_off import RunOff
from core.engines.solver import RiskProcess, solve
from core.project.business import Premium
from core.project.company import Company, Investment
from core.project.treaties import Reinsurance

STEPS = {
    "classical": N_("Classical model"),
    "expenses": N_("Expenses"),
    "variation": N_("Varying years"),
    "reserves": N_("Reserves"),
    "reinsurance": N_("Reinsurance"),
    "investment": N_("Investment"),
}


@dataclass(frozen=True)
class Step:
    step: str
    required_capital: float
    """With this part and all before it."""


def walk(company: Company, task: Task) -> tuple[Step, ...]:
    """Only the parts that the company has make a step."""
    steps = []
    # One after another: they share tables, which threads would each work out anew.
    for part, stage in _stripped(company):
        task.check()
        steps.append(Step(part, solve(RiskProcess.of(stage)).capital_for(company.target)))
    return tuple(reversed(steps))


def _stripped(company: Company) -> Iterator[tuple[str, Company]]:
    """From the whole company back to the classical one. Each comes with the part that it is about to lose."""
    if company.investment != Investment():
        yield "investment", company
        company = company.model_copy(update={"investment": Investment()})
    if any(line.reinsurance.cedes for line in company.lines):
        yield "reinsurance", company
        company = _with(company, [{"reinsurance": Reinsurance()} for _line in company.lines])
    if RunOff.of(company):
        yield "reserves", company
        company = company.model_copy(update={"ruin_counts_reserves": False})
    claims = [line.required_claims() for line in company.lines]
    if company.common_variation or any(each.variation for each in claims):
        yield "variation", company
        steady = [{"claims": each.model_copy(update={"variation": 0.0})} for each in claims]
        company = _with(company, steady).model_copy(update={"common_variation": 0.0})
    if company.expense_rate:
        yield "expenses", company
        company = _with(
            company, [{"premium": Premium.model_construct(rate=line.premium_rate)} for line in company.lines]
        )
    yield "classical", company


def _with(company: Company, changes: list[dict[str, Any]]) -> Company:
    return company.with_changed_lines(dict(enumerate(changes)))
